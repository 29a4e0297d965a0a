import { InputError, type Warn } from '../../errors.js';
import { LIMITS } from '../input/limits.js';
import { quoted } from '../input/text.js';
import { NumberBuffer, type NumberType } from '../samples/sample-type.js';
import { plainNumber } from '../table/numbers.js';
import { type Channel, roundInterval, type Waveform } from './waveform.js';

const LONGEST_PREAMBLE = 8192;
const CURVE = /(?:^|[;:\s])CURVE? +/i;
/** The signed (RI), unsigned (RP) and floating-point (FP) formats, by their width in bytes. */
const NUMBER_TYPES: Record<string, NumberType> = {
  RI1: 'i8',
  RI2: 'i16',
  RI4: 'i32',
  RP1: 'u8',
  RP2: 'u16',
  RP4: 'u32',
  FP4: 'f32',
  FP8: 'f64',
};

export function isIsf(start: Buffer): boolean {
  return /^\s*:?WFM(?:P|O)[A-Z]*:/i.test(start.toString('latin1', 0, 64));
}

/** The settings ahead of a curve. Keywords come long or short, so they are looked up by their short form. */
class Preamble {
  private readonly settings: [string, string][];

  constructor(
    text: string,
    private readonly file: string,
  ) {
    const commands = text.match(/(?:"[^"]*"|[^;"])+/g) ?? [];
    this.settings = commands.map((command) => {
      const [header, ...value] = command.trim().split(' ');
      return [header.toUpperCase().split(':').at(-1) ?? '', value.join(' ').trim().replaceAll('"', '')];
    });
  }

  error(cause: string): InputError {
    return InputError.at(this.file, undefined, cause);
  }

  text(keyword: string): string | undefined {
    return this.settings.findLast(([name]) => name.startsWith(keyword))?.[1];
  }

  word(keyword: string): string {
    return this.text(keyword)?.toUpperCase() ?? '';
  }

  number(keyword: string, fallback?: number): number {
    const text = this.text(keyword);
    const value = text === undefined ? fallback : plainNumber(text);
    if (value !== undefined) return value;
    throw this.error(`the preamble's ${keyword} is ${text === undefined ? 'missing' : quoted(text)}`);
  }
}

interface Curve {
  levels: ArrayLike<number>;
  /** Bytes that it takes in the file. */
  length: number;
}

/** An IEEE 488.2 block: #, the number of digits, the length, the bytes. */
function binaryCurve(bytes: Buffer, preamble: Preamble): Curve {
  const digits = Number(bytes.toString('latin1', 1, 2));
  const stated = digits === 0 ? bytes.length - 2 : Number(bytes.toString('latin1', 2, 2 + digits));
  if (!(Number.isInteger(stated) && stated >= 0 && digits >= 0)) throw preamble.error('the curve has no valid length');
  const width = preamble.number('BYT_N');
  const type = NUMBER_TYPES[`${preamble.word('BN_F') || 'RI'}${width}`];
  if (!type) throw preamble.error(`unknown number format ${quoted(preamble.word('BN_F'))} of ${width} bytes`);
  const data = bytes.subarray(2 + digits, 2 + digits + stated);
  const buffer = new NumberBuffer(type, preamble.word('BYT_O') !== 'LSB', Math.floor(data.length / width));
  data.copy(buffer.bytes);
  buffer.reorder();
  return { levels: buffer.numbers, length: 2 + digits + stated };
}

function asciiCurve(bytes: Buffer, preamble: Preamble): Curve {
  const [text] = bytes.toString('latin1').split(/[;:]/, 1);
  const levels = text.split(',').map((cell) => {
    const level = plainNumber(cell.trim());
    if (level === undefined) throw preamble.error(`the curve has ${quoted(cell)}, which is not a number`);
    return level;
  });
  return { levels, length: text.length };
}

function channelOf(preamble: Preamble, levels: ArrayLike<number>, number: number): Channel {
  const [scale, offset, zero] = [preamble.number('YMU'), preamble.number('YOF', 0), preamble.number('YZE', 0)];
  const increment = preamble.number('XIN');
  if (increment <= 0) throw preamble.error(`the preamble's XIN is ${increment}`);
  const values = new Float64Array(levels.length);
  for (let i = 0; i < values.length; i++) values[i] = (levels[i] - offset) * scale + zero;
  const isSpectrum = preamble.word('XUN') === 'HZ';
  return {
    name: preamble.text('WFI')?.split(',')[0].trim() || `CH${number}`,
    values,
    interval: isSpectrum ? undefined : roundInterval(increment),
    unit: preamble.text('YUN')?.replace(/^volts$/i, 'V'),
    form: isSpectrum ? 'spectrum' : preamble.word('PT_F').startsWith('ENV') ? 'envelope' : undefined,
  };
}

/** Parses Tektronix's internal format: the replies to `WFMPre?` and `CURVe?`, once for each channel. */
export function parseIsf(bytes: Buffer, path: string, warn?: Warn): Waveform {
  const channels: Channel[] = [];
  for (let rest = bytes; channels.length < LIMITS.channels; ) {
    const start = rest.toString('latin1', 0, LONGEST_PREAMBLE);
    const match = CURVE.exec(start);
    if (!match && channels.length === 0) throw InputError.at(path, undefined, 'no :CURVE; not a whole ISF file');
    if (!match) {
      if (/[^\s;\0]/.test(start)) warn?.(`${path}: left out ${rest.length} bytes after the last curve`);
      return { channels };
    }
    const preamble = new Preamble(start.slice(0, match.index), path);
    const data = rest.subarray(match.index + match[0].length);
    const { levels, length } = data[0] === '#'.charCodeAt(0) ? binaryCurve(data, preamble) : asciiCurve(data, preamble);
    const stated = preamble.number('NR_P', 0);
    if (length > data.length || levels.length < stated) {
      warn?.(`${path}: the file is truncated; read ${levels.length} of ${stated} points`);
    }
    channels.push(channelOf(preamble, levels, channels.length + 1));
    rest = data.subarray(length);
  }
  throw InputError.at(path, undefined, `more than the limit of ${LIMITS.channels} channels`);
}
