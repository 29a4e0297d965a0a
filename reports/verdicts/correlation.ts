// How much a series repeats itself. Multipath and a smoothing firmware both make an epoch resemble the one before.
import { mean, quantile, sum } from '../../src/numerics/statistics.js';

/** A shorter series cannot show a correlation. */
const SHORTEST = 10;
/** Standard errors by which the correlation of neighbours must exceed 0. Independent values do so once in 40. */
const SIGNIFICANT = 2;
/** A correlation that outlasts this many lags is followed in the means of blocks, which keeps the work linear. */
const [MOST_LAGS, BLOCK] = [200, 20];
/** A series that is worth this many independent values shows its correlation in full. */
const LONG = 100;
/** The share of a sample whose coming and going stands for that of its tail, where there are too few values to tell. */
const TAIL = 0.2;

function blockMeans(values: readonly number[], size: number): readonly number[] {
  if (size <= 1) return values;
  return Array.from({ length: Math.floor(values.length / size) }, (_, i) =>
    mean(values.slice(i * size, (i + 1) * size)),
  );
}

/** The autocovariance at a lag. */
function covariancesOf(series: readonly number[]): (lag: number) => number {
  const centre = mean(series);
  return (lag) => {
    let total = 0;
    for (let i = lag; i < series.length; i++) total += (series[i] - centre) * (series[i - lag] - centre);
    return total / series.length;
  };
}

function inflationOfSeries(series: readonly number[]): number {
  const count = series.length;
  const covariance = covariancesOf(series);
  const variance = covariance(0);
  const neighbours = covariance(1) / variance;
  if (count < SHORTEST || !(neighbours + 1 / count > SIGNIFICANT / Math.sqrt(count))) return 1;

  // Geyer's initial positive sequence: add the lags in pairs for as long as a pair is positive.
  const pairs: number[] = [];
  for (let lag = 0; lag < count / 2; lag += 2) {
    if (lag >= MOST_LAGS) {
      const blocks = blockMeans(series, BLOCK);
      return ((BLOCK * covariancesOf(blocks)(0)) / variance) * inflationOfSeries(blocks);
    }
    const pair = Math.min((covariance(lag) + covariance(lag + 1)) / variance, pairs.at(-1) ?? Infinity);
    if (pair <= 0) break;
    pairs.push(pair);
  }
  const summed = 2 * sum(pairs) - 1;
  if (count > LONG * summed) return Math.max(summed, 1);
  // A short series hides its slow part in its own mean, so a first-order model with Kendall's correction is the floor.
  const corrected = Math.min(neighbours + (1 + 3 * neighbours) / count, 1 - 1 / count);
  return Math.max(summed, (1 + corrected) / (1 - corrected));
}

/**
 * τ = 1 + 2 Σ ρ(k), by which correlation multiplies the variance of a mean: n values are worth n / τ independent ones.
 * It is 1 unless the series shows a correlation. `perEpoch` successive values belong to one epoch.
 */
export function inflationOf(values: readonly number[], perEpoch = 1): number {
  return inflationOfSeries(blockMeans(values, Math.round(perEpoch)));
}

/** The same for the share of values beyond a percentile. */
export function tailInflationOf(values: readonly number[], share: number, perEpoch = 1): number {
  const threshold = quantile(values, Math.min(Math.max(share, TAIL), 1 - TAIL));
  return inflationOf(
    values.map((value) => Number(value >= threshold)),
    perEpoch,
  );
}
