import { InputError } from '../../errors.js';
import { fitLine, mean, unwrap } from '../../numerics/statistics.js';

export interface Complex {
  re: number;
  im: number;
}

export interface NetworkPoint {
  /** Hz */
  frequency: number;
  s11: Complex;
  s21: Complex;
  s12: Complex;
  s22: Complex;
}

/** The scattering parameters of a two-port, by rising frequency. */
export interface Network {
  /** The file that it came from, for messages. */
  source: string;
  /** Reference impedance, Ω. */
  impedance: number;
  points: NetworkPoint[];
}

/** Places in a band at which the loss is averaged. */
const LOSS_STEPS = 64;

const lossOf = ({ s21 }: NetworkPoint): number => -20 * Math.log10(Math.hypot(s21.re, s21.im));

/** τ = −dφ/dω in s, from a straight line through the unwrapped phase of S21. Undefined without two frequencies. */
export function groupDelay(points: NetworkPoint[]): number | undefined {
  const live = points.filter(({ s21 }) => s21.re !== 0 || s21.im !== 0);
  const frequencies = live.map(({ frequency }) => frequency);
  if (frequencies.at(0) === frequencies.at(-1)) return undefined;
  const turns = live.map(({ s21 }) => Math.atan2(s21.im, s21.re) / (2 * Math.PI));
  return -fitLine(frequencies, unwrap(turns, 1)).slope;
}

/** Whether the phase runs backwards by more than noise would: the sign of a sweep too coarse for a long cable. */
export function isAliased(points: NetworkPoint[], delay: number): boolean {
  const step = (points[points.length - 1].frequency - points[0].frequency) / (points.length - 1);
  return delay * step < -0.01;
}

function lossAt(points: NetworkPoint[], frequency: number): number {
  const next = points.findIndex((point) => point.frequency >= frequency);
  const [below, above] = [points[Math.max(0, next - 1)], points[next]];
  if (above.frequency === frequency) return lossOf(above);
  const share = (frequency - below.frequency) / (above.frequency - below.frequency);
  return lossOf(below) + share * (lossOf(above) - lossOf(below));
}

/** A cable's delay (s) and mean insertion loss (dB, positive) between two frequencies in Hz. */
export function cableInBand({ source, points }: Network, from: number, to: number): { delay: number; loss: number } {
  const band = `${from / 1e6} to ${to / 1e6} MHz`;
  const first = points.findLastIndex(({ frequency }) => frequency <= from);
  const last = points.findIndex(({ frequency }) => frequency >= to);
  if (first < 0 || last < 0) {
    const span = `${points[0].frequency / 1e6} to ${points[points.length - 1].frequency / 1e6} MHz`;
    throw InputError.at(source, undefined, `the sweep, ${span}, does not cover ${band}`);
  }
  // The nearest point on each side counts too, so a coarse sweep still has two.
  const inBand = points.slice(first, last + 1);
  const delay = groupDelay(inBand);
  if (delay === undefined) throw InputError.at(source, undefined, `S21 has no phase slope from ${band}`);
  if (isAliased(inBand, delay)) {
    throw InputError.at(source, undefined, `the delay from ${band} comes out negative; sweep in finer steps`);
  }
  const places = Array.from({ length: LOSS_STEPS }, (_, i) => from + ((i + 0.5) / LOSS_STEPS) * (to - from));
  return { delay, loss: mean(places.map((frequency) => lossAt(inBand, frequency))) };
}
