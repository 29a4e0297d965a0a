// Statistics of a series, each with the uncertainty that its size leaves. Values must come in the order in which they
// were taken, since a series whose neighbours resemble each other is worth fewer values than it has.

import { fitLine, mean, quantile, standardDeviation } from '../../src/numerics/statistics.js';
import { quantileRanks, shareBounds } from './binomial.js';
import { confidence } from './confidence.js';
import { inflationOf, tailInflationOf } from './correlation.js';
import { Measurement, widenedTo } from './measurement.js';

interface Bounds {
  below: number;
  above: number;
  standardError?: number;
  freedom?: number;
}

/** Student's t for 95 %, by degrees of freedom from 1; past the table its expansion in 1/ν is good to 0.1 %. */
const STUDENT = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306];
/** However alike its values are, a series counts for this many. With fewer, no bound would say anything. */
const FEWEST_INDEPENDENT = 5;
const FEWEST_FREEDOM = 3;

function studentFactor(freedom: number): number {
  const usual = STUDENT[freedom - 1] ?? 1.96 + 2.372 / freedom + 3.1 / freedom ** 2;
  const z = confidence().quantile;
  if (z === undefined) return usual;
  // t ≈ √(ν (exp(z² (ν − 1.5) / (ν − 1)²) − 1)), which is within 3 % from ν = 3 on.
  return freedom < 3 ? Infinity : Math.sqrt(freedom * Math.expm1((z * z * (freedom - 1.5)) / (freedom - 1) ** 2));
}

/** A statistic of `count` values that are worth `worth` independent ones. `boundsFor` gives its bounds for either. */
function sampled(
  { value, unit, count, worth }: { value: number; unit: string; count: number; worth: number },
  distribution: string,
  boundsFor: (independent: number) => Bounds,
): Measurement {
  const { standardError, freedom, ...sides } = boundsFor(count);
  const own = { source: `Scatter of ${count} values`, type: 'A', distribution, standard: standardError } as const;
  const uncorrelated = new Measurement(value, unit, {
    ...sides,
    standardError,
    count,
    budget: [{ ...own, freedom, ...sides }],
  });
  if (!(worth < count)) return uncorrelated;
  const wider = boundsFor(worth);
  const source = `Correlation of successive values, which are worth ${Math.round(worth)} independent ones`;
  return widenedTo(uncorrelated, wider, { source, type: 'A', distribution, freedom: wider.freedom });
}

function worthOf(count: number, inflation: number): number {
  return Math.min(count, Math.max(Math.round(count / inflation), FEWEST_INDEPENDENT));
}

/** For a fit of `fitted` parameters whose standard error would be `sigma` if the values were independent. */
function studentBounds(sigma: number, count: number, fitted: number, independent: number): Bounds {
  if (count <= fitted) return { below: Infinity, above: Infinity };
  // The fit takes up one independent value for each parameter. The correlation is itself estimated, which halves ν.
  const spare = independent - fitted;
  const freedom = independent < count ? Math.max(Math.floor(spare / 2), FEWEST_FREEDOM) : spare;
  const standardError = sigma * Math.sqrt((count - fitted) / Math.max(spare, 1));
  const expanded = standardError * studentFactor(freedom);
  return { below: expanded, above: expanded, standardError, freedom };
}

function meanBounds(values: readonly number[], independent: number): Bounds {
  return studentBounds(standardDeviation(values) / Math.sqrt(values.length), values.length, 1, independent);
}

export function meanOf(values: readonly number[], unit: string): Measurement {
  const count = values.length;
  const statistic = { value: mean(values), unit, count, worth: count / inflationOf(values) };
  return sampled(statistic, "Student's t", (independent) => meanBounds(values, independent));
}

/** Root mean square; its error follows from that of the mean square. `perEpoch` successive values belong to one epoch. */
export function rmsOf(values: readonly number[], unit: string, perEpoch = 1): Measurement {
  const squares = values.map((value) => value * value);
  const [count, square] = [values.length, mean(squares)];
  const rms = Math.sqrt(square);
  const statistic = { value: rms, unit, count, worth: count / inflationOf(squares, perEpoch) };
  return sampled(statistic, "Student's t of the squares", (independent) => {
    const { below, above, standardError, freedom } = meanBounds(squares, independent);
    return {
      below: rms - Math.sqrt(Math.max(0, square - below)),
      above: Math.sqrt(square + above) - rms,
      standardError: standardError && standardError / (2 * rms),
      freedom,
    };
  });
}

/** Slope of the least-squares line; `unit` is that of y over x. */
export function slopeOf(x: readonly number[], y: readonly number[], unit: string): Measurement {
  const { slope, intercept, slopeSigma } = fitLine(x, y);
  const count = x.length;
  const worth = count / inflationOf(y.map((value, i) => value - intercept - slope * x[i]));
  return sampled({ value: slope, unit, count, worth }, "Student's t", (independent) =>
    studentBounds(slopeSigma, count, 2, independent),
  );
}

/** The exact bounds of a share seen in this many trials, interpolated where that is no whole number of hits. */
function boundsOfShare(share: number, trials: number): Bounds {
  const hits = Number((share * trials).toFixed(6));
  const part = hits - Math.floor(hits);
  const fewer = shareBounds(Math.floor(hits), trials);
  const more = part > 0 ? shareBounds(Math.ceil(hits), trials) : fewer;
  const [low, high] = (['low', 'high'] as const).map((end) => fewer[end] + part * (more[end] - fewer[end]));
  // Agresti-Coull, which does not vanish at 0 or 100 %.
  const eased = (hits + 2) / (trials + 4);
  return { below: share - low, above: high - share, standardError: Math.sqrt((eased * (1 - eased)) / (trials + 4)) };
}

function inPerCent(
  outcomes: readonly boolean[],
  inflation: number,
  leastShare?: (trials: number) => number,
): Measurement {
  const count = outcomes.length;
  if (count === 0) return new Measurement(Number.NaN, '%', { count });
  const share = outcomes.filter(Boolean).length / count;
  const statistic = { value: share, unit: '', count, worth: worthOf(count, inflation) };
  return sampled(statistic, 'binomial', (trials) => {
    const bounds = boundsOfShare(share, trials);
    return leastShare && trials < count
      ? { ...bounds, below: Math.min(bounds.below, share - leastShare(trials)) }
      : bounds;
  }).times(100, '%');
}

/** The share of true outcomes in per cent, with binomial bounds. Only runs of equal outcomes can show a correlation. */
export function shareOf(outcomes: readonly boolean[]): Measurement {
  return inPerCent(outcomes, inflationOf(outcomes.map(Number)));
}

/**
 * The chance of exceeding the largest of this many independent values is at most exp(−depth). Where a correlated series
 * is too short for bounds that assume nothing, its tail is taken to fall at least exponentially from there, as that of
 * normal errors does: P(X > x) ≤ exp(−depth · x / largest).
 */
function tailDepth(independent: number): number {
  return -Math.log(1 - confidence().risk ** (1 / independent));
}

/** The share of errors that are at most `bound`, in per cent. Their sizes show a correlation even if none misses. */
export function shareWithin(sizes: readonly number[], bound: number): Measurement {
  const outcomes = sizes.map((size) => size <= bound);
  const inflation = Math.max(inflationOf(outcomes.map(Number)), tailInflationOf(sizes, mean(outcomes.map(Number))));
  const largest = quantile(sizes, 1);
  const fromTail = (trials: number): number => 1 - Math.exp((-tailDepth(trials) * bound) / largest);
  return inPerCent(outcomes, inflation, largest < bound ? fromTail : undefined);
}

/**
 * A percentile (1..99) with distribution-free bounds. Enter a miss as Infinity. The 95th needs 59 values for an upper
 * bound. `perEpoch` successive values belong to one epoch.
 */
export function percentileOf(values: readonly number[], percent: number, unit: string, perEpoch = 1): Measurement {
  if (!(percent > 0 && percent < 100)) throw new RangeError(`A percentile lies between 0 and 100, not at ${percent}.`);
  const [count, share] = [values.length, percent / 100];
  const value = values.some(Number.isNaN) ? Number.NaN : quantile(values, share);
  if (!Number.isFinite(value)) return new Measurement(value, unit, { count });
  const sorted = Float64Array.from(values).sort();
  const worth = worthOf(count, tailInflationOf(values, share, perEpoch));
  // Misses are no part of the tail. They use up as much of the share beyond the percentile as they may have.
  const largest = sorted.findLast(Number.isFinite) ?? value;
  const missed = largest < sorted[count - 1] ? shareOf(values.map((one) => one === Infinity)).high / 100 : 0;
  const depth = -Math.log(Math.max(1 - share - missed, 0));
  return sampled({ value, unit, count, worth }, 'order statistics', (independent) => {
    const ranks = quantileRanks(independent, share);
    const stride = count / independent;
    const origin = Math.min(sorted[0], 0);
    const fromTail = origin + ((largest - origin) * depth) / tailDepth(independent);
    const below = value - (sorted[Math.floor(ranks.low * stride)] ?? -Infinity);
    const high =
      ranks.high < independent ? sorted[Math.min(Math.ceil((ranks.high + 1) * stride), count) - 1] : undefined;
    const above = (high !== undefined && high < Infinity ? high : independent < count ? fromTail : Infinity) - value;
    // Each bound lies 1.645 standard errors away. They rest on a few values and can lie close by chance, so the error is
    // taken to be no less than for the sizes of normal errors: about 0.9 / √n of the value, or more.
    const least = (0.9 * Math.abs(value)) / Math.sqrt(independent);
    const standardError = Number.isFinite(below + above) ? Math.max((below + above) / 3.29, least) : undefined;
    return { below, above, standardError };
  });
}

/** How many outcomes are true. It is exact: it speaks of this sample alone. */
export function countOf(outcomes: readonly boolean[]): Measurement {
  const count = outcomes.length;
  return new Measurement(count === 0 ? Number.NaN : outcomes.filter(Boolean).length, '', { count });
}
