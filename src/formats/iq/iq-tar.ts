import { posix } from 'node:path';
import { InputError } from '../../errors.js';
import { type OpenFile, readAt, withFile } from '../input/bytes.js';
import { LIMITS } from '../input/limits.js';
import { type Member, tarMembers } from '../input/tar.js';
import { decodeText, quoted } from '../input/text.js';
import type { CaptureOptions } from '../samples/capture-options.js';
import { frameBytes, oneSegment, type Recording } from '../samples/recording.js';
import type { NumberType } from '../samples/sample-type.js';

/** The parameters come first; a preview of any length follows them. */
const XML_BYTES = 1 << 20;
const NUMBERS = new Map<string, NumberType>([
  ['int8', 'i8'],
  ['int16', 'i16'],
  ['int32', 'i32'],
  ['float32', 'f32'],
  ['float64', 'f64'],
]);
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function parametersIn(file: OpenFile, members: Member[]): string | undefined {
  return members
    .filter(({ name }) => /\.xml$/i.test(name))
    .map(({ start, length }) => decodeText(readAt(file, start, Math.min(length, XML_BYTES))))
    .find((xml) => xml.includes('<RS_IQ_TAR_FileFormat'));
}

/** Whether a tar archive is Rohde & Schwarz's. */
export function isIqTar(path: string): boolean {
  return withFile(path, (file) => parametersIn(file, tarMembers(file, path)) !== undefined);
}

/** The text of each element of a name. Those that matter here hold nothing else. */
function textsOf(xml: string, name: string): string[] {
  return [...xml.matchAll(new RegExp(`<${name}(?:\\s[^<>]*)?>([^<]*)</`, 'g'))].map(([, text]) =>
    text.trim().replace(/&(amp|lt|gt|quot|apos);/g, (_, entity) => ENTITIES[entity]),
  );
}

/** An R&S .iq.tar: XML parameters and one file of little-endian samples, with the channels interleaved. */
export function iqTarRecording(path: string, options: CaptureOptions): Recording {
  const fail = (cause: string): InputError => InputError.at(path, undefined, `the iq.tar archive ${cause}`);
  const { members, xml, size } = withFile(path, (file) => {
    const members = tarMembers(file, path);
    return { members, xml: parametersIn(file, members), size: file.size };
  });
  if (xml === undefined) throw fail('has no XML file of parameters');
  const text = (name: string): string => textsOf(xml, name)[0] ?? '';
  const positive = (name: string, fallback?: number): number => {
    const value = text(name) === '' ? fallback : Number(text(name));
    if (value !== undefined && value > 0 && value < Infinity) return value;
    throw fail(`gives ${quoted(text(name))} as its ${name}`);
  };
  const [format, number] = [text('Format'), NUMBERS.get(text('DataType'))];
  if (!number || !['complex', 'real'].includes(format)) {
    throw fail(`holds ${quoted(`${format} ${text('DataType')}`)} samples; export them as complex (I and Q)`);
  }
  const data = members.find(({ name }) => posix.basename(name) === text('DataFilename'));
  if (!data) throw fail(`lacks its data file ${quoted(text('DataFilename'))}`);
  const channels = Math.ceil(positive('NumberOfChannels', 1));
  if (channels > LIMITS.channels) throw fail(`has more than the limit of ${LIMITS.channels} channels`);
  const layout = { type: { complex: format === 'complex', number, bigEndian: false }, channels };
  const extent = { start: data.start, length: Math.max(0, Math.min(data.length, size - data.start)) };
  return {
    dataPath: path,
    ...layout,
    channelNames: textsOf(xml, 'ChannelName'),
    scale: positive('ScalingFactor', 1),
    sampleRate: options.sampleRate ?? positive('Clock'),
    // Programs that do not know the frequency write 0.
    frequency: options.frequency ?? (Number(text('CenterFrequency')) || undefined),
    description: [text('Name'), text('Comment')].filter(Boolean).join(': ') || undefined,
    ...oneSegment(extent, frameBytes(layout), Math.floor(positive('Samples'))),
  };
}
