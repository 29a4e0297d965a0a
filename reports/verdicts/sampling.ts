// Statistics of a sample, each with the uncertainty that its size leaves. Samples count as independent.

import { fitLine, mean, quantile, standardDeviation } from '../../src/numerics/statistics.js';
import { quantileRanks, shareBounds } from './binomial.js';
import { confidence } from './confidence.js';
import { Measurement } from './measurement.js';

/** Student's t for 95 %, by degrees of freedom from 1; past the table its expansion in 1/ν is good to 0.1 %. */
const STUDENT = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306];

function studentFactor(freedom: number): number {
  const usual = STUDENT[freedom - 1] ?? 1.96 + 2.372 / freedom + 3.1 / freedom ** 2;
  const z = confidence().quantile;
  if (z === undefined) return usual;
  // t ≈ √(ν (exp(z² (ν − 1.5) / (ν − 1)²) − 1)), which is within 3 % from ν = 3 on.
  return freedom < 3 ? Infinity : Math.sqrt(freedom * Math.expm1((z * z * (freedom - 1.5)) / (freedom - 1) ** 2));
}

function withStandardError(
  value: number,
  unit: string,
  standardError: number,
  count: number,
  freedom: number,
): Measurement {
  if (freedom < 1) return new Measurement(value, unit, { below: Infinity, above: Infinity, count });
  const expanded = standardError * studentFactor(freedom);
  return new Measurement(value, unit, { below: expanded, above: expanded, standardError, count });
}

export function meanOf(values: readonly number[], unit: string): Measurement {
  const count = values.length;
  return withStandardError(mean(values), unit, standardDeviation(values) / Math.sqrt(count), count, count - 1);
}

/** Root mean square; its error follows from that of the mean square. */
export function rmsOf(values: readonly number[], unit: string): Measurement {
  const square = meanOf(
    values.map((value) => value * value),
    unit,
  );
  const rms = Math.sqrt(square.value);
  return new Measurement(rms, unit, {
    below: rms - Math.sqrt(Math.max(0, square.low)),
    above: Math.sqrt(square.high) - rms,
    standardError: square.standardError && square.standardError / (2 * rms),
    count: values.length,
  });
}

/** Slope of the least-squares line; `unit` is that of y over x. */
export function slopeOf(x: readonly number[], y: readonly number[], unit: string): Measurement {
  const { slope, slopeSigma } = fitLine(x, y);
  return withStandardError(slope, unit, slopeSigma, x.length, x.length - 2);
}

/** The share of true outcomes in per cent, with exact binomial bounds. */
export function shareOf(outcomes: readonly boolean[]): Measurement {
  const count = outcomes.length;
  if (count === 0) return new Measurement(Number.NaN, '%', { count });
  const hits = outcomes.filter(Boolean).length;
  const share = hits / count;
  const { low, high } = shareBounds(hits, count);
  // Agresti-Coull, which does not vanish at 0 or 100 %.
  const eased = (hits + 2) / (count + 4);
  const standardError = Math.sqrt((eased * (1 - eased)) / (count + 4));
  return new Measurement(share, '', { below: share - low, above: high - share, standardError, count }).times(100, '%');
}

/** A percentile (1..99) with distribution-free bounds. Enter a miss as Infinity. The 95th needs 59 values for an upper bound. */
export function percentileOf(values: readonly number[], percent: number, unit: string): Measurement {
  if (!(percent > 0 && percent < 100)) throw new RangeError(`A percentile lies between 0 and 100, not at ${percent}.`);
  const count = values.length;
  const value = values.some(Number.isNaN) ? Number.NaN : quantile(values, percent / 100);
  if (!Number.isFinite(value)) return new Measurement(value, unit, { count });
  const sorted = Float64Array.from(values).sort();
  const ranks = quantileRanks(count, percent / 100);
  const below = value - (sorted[ranks.low] ?? -Infinity);
  const above = (sorted[ranks.high] ?? Infinity) - value;
  // Each bound lies 1.645 standard errors away. They rest on a few values and can lie close by chance, so the error is
  // taken to be no less than for the sizes of normal errors: about 0.9 / √n of the value, or more.
  const least = (0.9 * Math.abs(value)) / Math.sqrt(count);
  const standardError = Number.isFinite(below + above) ? Math.max((below + above) / 3.29, least) : undefined;
  return new Measurement(value, unit, { below, above, standardError, count });
}

/** How many outcomes are true. It is exact: it speaks of this sample alone. */
export function countOf(outcomes: readonly boolean[]): Measurement {
  const count = outcomes.length;
  return new Measurement(count === 0 ? Number.NaN : outcomes.filter(Boolean).length, '', { count });
}
