import { isDeepStrictEqual } from 'node:util';
import { fft, inverseFft, multiply, phasors } from '../../../src/numerics/fft.js';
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
  private readonly cache = new Map<string, { view: View; points: Float32Array }>();

  constructor(
    readonly iq: Float32Array,
    private readonly errors: ModulatorErrors = { leak: 0, image: 0 },
  ) {
    this.length = iq.length / 2;
    this.windowSpan = this.length <= LONGEST_WHOLE ? Number.POSITIVE_INFINITY : WINDOW - 4 * FADE;
    let energy = 0;
    for (let i = 0; i < iq.length; i++) energy += iq[i] * iq[i];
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
    if (kept && isSame(kept.view, view)) return kept.points;
    const values = new Float64Array(this.iq.length);
    for (let i = 0; i < values.length; i++) values[i] = this.modulated(i);
    const points = oversample(values, view);
    this.cache.set(view.passband.name, { view, points });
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

/** For views through one passband. */
function isSame(a: View, b: View): boolean {
  return a.frequency === b.frequency && a.sampleRate === b.sampleRate && isDeepStrictEqual(a.response, b.response);
}

/** A walk uploads hundreds of waveforms that are all seen in the same few ways. */
const keptGains = new Map<string, Float64Array>();
const MOST_KEPT = 8;

/** The complex gain of each bin of a transform. */
function binGains(length: number, view: View): Float64Array {
  const key = JSON.stringify([length, view]);
  let gains = keptGains.get(key);
  if (gains) return gains;
  gains = new Float64Array(2 * length);
  for (let bin = 0; bin < length; bin++) {
    const radio = view.frequency + (lineOf(bin, length) * view.sampleRate) / length;
    const gain = view.passband.gain(radio);
    gains.set(
      responseAt(view.response, radio).map((part) => gain * part),
      2 * bin,
    );
  }
  if (keptGains.size >= MOST_KEPT) keptGains.clear();
  keptGains.set(key, gains);
  return gains;
}

/** For one length of period: the turn of each bin over one point, and room to work in. */
let workspace: { turns: Float64Array; spectrum: Float64Array; samples: Float64Array } | undefined;

/**
 * Filters one period line by line, and interpolates it. Each set of every eighth point is one inverse transform of the
 * spectrum, advanced by a point. That is quicker than one transform of a padded spectrum, which outgrows the cache.
 */
function oversample(values: Float64Array, view: View): Float32Array {
  const length = values.length / 2;
  const count = length * OVERSAMPLING;
  if (workspace?.turns.length !== values.length) {
    const turns = phasors(length, (bin) => lineOf(bin, length) / count);
    workspace = { turns, spectrum: new Float64Array(values.length), samples: new Float64Array(values.length) };
  }
  const { turns, spectrum, samples } = workspace;
  multiply(fft(values, spectrum), binGains(length, view), spectrum);
  const points = new Float32Array(2 * count + 6);
  for (let offset = 0; offset < OVERSAMPLING; offset++) {
    inverseFft(spectrum, samples);
    for (let i = 0, at = 2 + 2 * offset; i < samples.length; i += 2, at += 2 * OVERSAMPLING) {
      points[at] = samples[i];
      points[at + 1] = samples[i + 1];
    }
    multiply(spectrum, turns, spectrum);
  }
  points.copyWithin(0, 2 * count, 2 * count + 2).copyWithin(2 * count + 2, 2, 6);
  return points;
}

function lineOf(bin: number, length: number): number {
  return 2 * bin < length ? bin : bin - length;
}
