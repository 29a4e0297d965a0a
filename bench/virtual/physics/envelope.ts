import { fft, inverseFft } from '../../../src/numerics/fft.js';
import { type Response, responseAt } from './response.js';

/** Points per uploaded sample. Cubic interpolation between them errs by less than −70 dB at 0.4 of the sample rate. */
export const OVERSAMPLING = 8;

/** Longer uploads are transformed a window at a time, which bounds time and memory. */
const LONGEST_WHOLE = 2 ** 15;
const WINDOW = 2 ** 13;
/** Samples at each end of a window that fade out, and as many again that are not used. */
const FADE = 512;

/** A filter without delay. Filters of one name are the same. */
export interface Passband {
  name: string;
  /** Amplitude ratio at a radio frequency. */
  gain(frequency: number): number;
}

/** How an envelope is played and seen. */
export interface View {
  passband: Passband;
  response: Response;
  /** The carrier, Hz. */
  frequency: number;
  sampleRate: number;
}

/** What an I/Q modulator adds, as amplitudes against the signal's rms. */
export interface ModulatorErrors {
  leak: number;
  image: number;
}

/** An uploaded waveform as a continuous, periodic signal of mean power 1. */
export class Envelope {
  /** In complex samples. */
  readonly length: number;
  /** How many samples a window is good for. */
  readonly windowSpan: number;
  private readonly scale: number;
  private readonly cache = new Map<string, { key: string; points: Float32Array }>();

  constructor(
    readonly iq: Float32Array,
    private readonly errors: ModulatorErrors = { leak: 0, image: 0 },
  ) {
    this.length = iq.length / 2;
    this.windowSpan = this.length <= LONGEST_WHOLE ? Number.POSITIVE_INFINITY : WINDOW - 4 * FADE;
    let energy = 0;
    for (const value of iq) energy += value * value;
    this.scale = energy > 0 ? Math.sqrt(this.length / energy) : 0;
  }

  /**
   * The filtered signal from a position on, as oversampled I, Q pairs with one spare before and two after.
   * `start` is where the position lies, in points.
   */
  window(position: number, view: View): { points: Float32Array; start: number } {
    const within = position - this.length * Math.floor(position / this.length);
    if (this.length <= LONGEST_WHOLE) return { points: this.whole(view), start: within * OVERSAMPLING };
    const first = Math.floor(within) - 2 * FADE;
    return { points: oversample(this.excerpt(first), view), start: (within - first) * OVERSAMPLING };
  }

  private whole(view: View): Float32Array {
    const kept = this.cache.get(view.passband.name);
    const key = JSON.stringify(view);
    if (kept?.key === key) return kept.points;
    const values = new Float64Array(this.iq.length);
    for (let i = 0; i < values.length; i++) values[i] = this.modulated(i);
    const points = oversample(values, view);
    this.cache.set(view.passband.name, { key, points });
    return points;
  }

  /** One I or Q of s + image · s* + leak, where s has a mean power of 1. */
  private modulated(index: number): number {
    const { leak, image } = this.errors;
    const value = this.scale * this.iq[index];
    return index % 2 === 0 ? value * (1 + image) + leak : value * (1 - image);
  }

  private excerpt(first: number): Float64Array {
    const values = new Float64Array(2 * WINDOW);
    for (let n = 0; n < WINDOW; n++) {
      const fromEdge = Math.min(n, WINDOW - n, FADE);
      const fade = Math.sin((Math.PI / 2) * (fromEdge / FADE)) ** 2;
      const source = 2 * ((first + n + this.length) % this.length);
      values[2 * n] = fade * this.modulated(source);
      values[2 * n + 1] = fade * this.modulated(source + 1);
    }
    return values;
  }
}

/** A walk uploads hundreds of waveforms that are all seen in the same few ways. */
const keptGains = new Map<string, Float64Array>();
const MOST_KEPT = 8;

/** The complex gain of each bin of a transform, with the factor that oversampling needs. */
function binGains(length: number, view: View): Float64Array {
  const key = JSON.stringify([length, view]);
  let gains = keptGains.get(key);
  if (gains) return gains;
  gains = new Float64Array(2 * length);
  for (let bin = 0; bin < length; bin++) {
    const radio = view.frequency + ((2 * bin < length ? bin : bin - length) * view.sampleRate) / length;
    const gain = OVERSAMPLING * view.passband.gain(radio);
    gains.set(
      responseAt(view.response, radio).map((part) => gain * part),
      2 * bin,
    );
  }
  if (keptGains.size >= MOST_KEPT) keptGains.clear();
  keptGains.set(key, gains);
  return gains;
}

/** Filters one period line by line, and interpolates it by padding its spectrum with zeros. */
function oversample(values: Float64Array, view: View): Float32Array {
  const length = values.length / 2;
  const count = length * OVERSAMPLING;
  const spectrum = fft(values);
  const gains = binGains(length, view);
  const padded = new Float64Array(2 * count);
  for (let bin = 0; bin < length; bin++) {
    const line = 2 * bin < length ? bin : bin - length;
    const re = gains[2 * bin];
    const im = gains[2 * bin + 1];
    const target = 2 * ((line + count) % count);
    padded[target] = re * spectrum[2 * bin] - im * spectrum[2 * bin + 1];
    padded[target + 1] = re * spectrum[2 * bin + 1] + im * spectrum[2 * bin];
  }
  const period = inverseFft(padded);
  const points = new Float32Array(period.length + 6);
  points.set(period.subarray(-2));
  points.set(period, 2);
  points.set(period.subarray(0, 4), period.length + 2);
  return points;
}
