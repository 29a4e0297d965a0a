import type { Snapshot } from '../../instruments/roles/index.js';
import { InputError } from '../../src/errors.js';
import { fft, inverseFft } from '../../src/numerics/fft.js';
import { BAND_LINES, BAND_START, LINE_SPACING, SNAPSHOT_LENGTH, SNAPSHOT_RATE } from '../../src/signal/plan.js';

/** The rms code that samples of no known scale are brought to, which leaves 24 dB for peaks. */
const RMS_CODE = 2000;

/** One period as the ILT receiver's converter would have given it. Its own samples stay as they are. */
export function asReceiverSamples(snapshot: Snapshot): Int16Array {
  const { samples, sampleRate, complex, zeroFrequency } = snapshot;
  const isOwnFormat = sampleRate === SNAPSHOT_RATE && !complex && zeroFrequency === BAND_START;
  const isCode = (value: number): boolean => Number.isInteger(value) && Math.abs(value + 0.5) < 32768;
  if (isOwnFormat && samples.every(isCode)) return Int16Array.from(samples);
  const values = isOwnFormat ? Float64Array.from(samples) : mixedDown(snapshot);
  const rms = Math.sqrt(values.reduce((total, value) => total + value * value, 0) / values.length) || 1;
  return Int16Array.from(
    values,
    (value) => 4 * Math.max(-8192, Math.min(8191, Math.round((RMS_CODE * value) / rms / 4))),
  );
}

/** Moves each line of the band to where the receiver has it, and leaves out all else. */
function mixedDown({ samples, sampleRate, complex, zeroFrequency }: Snapshot): Float64Array {
  const count = complex ? samples.length / 2 : samples.length;
  const first = (BAND_START - zeroFrequency) / LINE_SPACING;
  const wanted = Float64Array.from({ length: 2 * count }, (_, i) =>
    complex ? samples[i] : i % 2 ? 0 : samples[i / 2],
  );
  if (Math.abs(count * LINE_SPACING - sampleRate) > 1)
    throw new InputError(`at ${sampleRate} samples a second a signal period is no whole number of samples`);
  // Turns the band's start to 0 Hz, since it need not lie on a line of this recording.
  for (let i = 0; i < count; i++) {
    const angle = (-2 * Math.PI * first * i) / count;
    const [re, im, cos, sin] = [wanted[2 * i], wanted[2 * i + 1], Math.cos(angle), Math.sin(angle)];
    [wanted[2 * i], wanted[2 * i + 1]] = [re * cos - im * sin, re * sin + im * cos];
  }
  const lines = new Float64Array(2 * SNAPSHOT_LENGTH);
  lines.set(fft(wanted).subarray(0, 2 * Math.min(BAND_LINES, count)));
  return inverseFft(lines).filter((_, i) => i % 2 === 0);
}
