import { createHash } from 'node:crypto';
import type { Warn } from '../../errors.js';
import { epochSamples } from '../capture/capture.js';
import { type RecordingKind, readRecording } from '../capture/recordings.js';
import { readAt, withFile } from '../input/bytes.js';
import { counted } from '../input/text.js';
import type { CaptureOptions } from '../samples/capture-options.js';
import { channelNames, frameBytes, type Recording } from '../samples/recording.js';
import { SampleReader } from '../samples/sample-reader.js';
import { sampleTypeName } from '../samples/sample-type.js';
import { readWaveform } from '../scope/read.js';
import { type Channel, extremes } from '../scope/waveform.js';
import { readSigmf } from '../sigmf/read.js';

const BLOCK_SAMPLES = 1 << 16;
const HASH_BYTES = 1 << 22;

/** What a file does not say is null, so that JSON keeps the field. */
export interface ChannelSummary extends Pick<Channel, 'name' | 'unit' | 'form'> {
  samples: number;
  /** s */
  interval: number | null;
  min: number | null;
  max: number | null;
}

export interface WaveformSummary {
  kind: 'waveform';
  instrument?: string;
  channels: ChannelSummary[];
}

export interface RecordingSummary {
  kind: 'sigmf' | RecordingKind;
  datatype: string;
  sampleRate: number | null;
  /** The radio frequency at 0 Hz. */
  frequency: number | null;
  description?: string;
  samples: number;
  segments: number;
  epochs: number | null;
  /** From the first sample to the end of the last, s. */
  duration: number | null;
  checksum: 'matches' | 'differs' | 'none';
  channels: ChannelSummary[];
}

export function summariseWaveform(path: string, options: CaptureOptions, warn: Warn): WaveformSummary {
  const { instrument, channels } = readWaveform(path, options, warn);
  if (channels.some(({ interval, form }) => interval === undefined && form !== 'spectrum')) {
    warn(`${path}: the file has no time axis; give --sample-rate`);
  }
  return {
    kind: 'waveform',
    instrument,
    channels: channels.map(({ name, values, interval = null, unit, form }) => {
      const { min = null, max = null } = extremes(values);
      return { name, samples: values.length, interval, min, max, unit, form };
    }),
  };
}

function checksumOf({ dataPath, extent, sha512 }: Recording): RecordingSummary['checksum'] {
  if (sha512 === undefined || extent.length === 0) return 'none';
  const hash = createHash('sha512');
  withFile(dataPath, (file) => {
    for (let done = 0; done < extent.length; done += HASH_BYTES) {
      hash.update(readAt(file, extent.start + done, Math.min(HASH_BYTES, extent.length - done)));
    }
  });
  return hash.digest('hex') === sha512.toLowerCase() ? 'matches' : 'differs';
}

/** Each channel's least and greatest value, over I and Q alike. All channels are read as one, in a single pass. */
function channelExtremes(recording: Recording): { min: Float64Array; max: Float64Array } {
  const { channels, type, segments } = recording;
  const parts = type.complex ? 2 : 1;
  const [min, max] = [Infinity, -Infinity].map((start) => new Float64Array(channels).fill(start));
  const frames = Math.ceil(BLOCK_SAMPLES / channels);
  const reader = new SampleReader({ ...recording, channels: 1 }, frames * channels);
  const values = new Float64Array(frames * channels * parts);
  try {
    for (const { position, samples } of segments) {
      for (let done = 0; done < samples; done += frames) {
        const count = Math.min(frames, samples - done) * channels;
        reader.read(position + done * frameBytes(recording), count, 0, values);
        for (let i = 0; i < count * parts; i++) {
          const channel = channels === 1 ? 0 : Math.floor(i / parts) % channels;
          if (values[i] < min[channel]) min[channel] = values[i];
          if (values[i] > max[channel]) max[channel] = values[i];
        }
      }
    }
  } finally {
    reader.close();
  }
  return { min, max };
}

function summariseRecording(kind: RecordingSummary['kind'], recording: Recording, warn: Warn): RecordingSummary {
  const { dataPath, sampleRate, segments, shortfall } = recording;
  const samples = segments.reduce((total, segment) => total + segment.samples, 0);
  const period = sampleRate && epochSamples(sampleRate);
  const epochs = period ? segments.reduce((total, segment) => total + Math.floor(segment.samples / period), 0) : null;
  const last = segments.findLast((segment) => segment.samples > 0);
  const checksum = checksumOf(recording);
  if (checksum === 'differs') warn(`${dataPath}: the samples do not match the SHA-512 in their metadata`);
  if (shortfall) warn(`${dataPath}: the capture is truncated: ${shortfall}; it has ${counted(samples, 'sample')}`);
  const range = samples > 0 ? channelExtremes(recording) : undefined;
  return {
    kind,
    datatype: sampleTypeName(recording.type),
    sampleRate: sampleRate ?? null,
    frequency: recording.frequency ?? null,
    description: recording.description,
    samples,
    segments: segments.length,
    epochs,
    duration: sampleRate && last ? (last.index + last.samples) / sampleRate : null,
    checksum,
    channels: channelNames(recording).map((name, i) => ({
      name,
      samples,
      interval: sampleRate ? 1 / sampleRate : null,
      min: range?.min[i] ?? null,
      max: range?.max[i] ?? null,
    })),
  };
}

export function summariseSigmf(path: string, options: CaptureOptions, warn: Warn): RecordingSummary {
  const recording = readSigmf(path, options, warn);
  if (recording.hasData) return summariseRecording('sigmf', recording, warn);
  warn(`${path}: its data file ${recording.dataPath} is missing; this is the metadata alone`);
  return summariseRecording('sigmf', { ...recording, shortfall: undefined }, warn);
}

export const summariserOf =
  (kind: RecordingKind) =>
  (path: string, options: CaptureOptions, warn: Warn): RecordingSummary =>
    summariseRecording(kind, readRecording(kind, path, options, warn), warn);
