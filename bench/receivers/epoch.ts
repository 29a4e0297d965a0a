import type { ReceiverEpoch, Snapshot } from '../../instruments/roles/index.js';
import type { SampleFormat } from '../../src/signal/capture.js';

export interface ScaledSnapshot extends Snapshot {
  /** Known for a scope. */
  voltsPerUnit?: number;
}

export interface SampledEpoch extends ReceiverEpoch {
  snapshot?: ScaledSnapshot;
}

export function formatOf({ sampleRate, complex, zeroFrequency, samples }: Snapshot): SampleFormat {
  return { sampleRate, complex, zeroFrequency, fullScale: samples instanceof Int16Array ? 32767 : undefined };
}
