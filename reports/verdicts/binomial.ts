import { confidence } from './confidence.js';

/** P(X ≤ k) for each k from 0 to `last`, where X is binomial. */
function cumulative(trials: number, chance: number, last = trials): Float64Array {
  const sums = new Float64Array(last + 1);
  const logOdds = Math.log(chance) - Math.log1p(-chance);
  let logTerm = trials * Math.log1p(-chance);
  let total = 0;
  for (let k = 0; k <= last; k++) {
    total += Math.exp(logTerm);
    sums[k] = total;
    logTerm += Math.log((trials - k) / (k + 1)) + logOdds;
  }
  return sums;
}

function upperBound(hits: number, trials: number): number {
  if (hits === trials) return 1;
  let [low, high] = [hits / trials, 1];
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (cumulative(trials, middle, hits)[hits] > confidence().risk) low = middle;
    else high = middle;
  }
  return high;
}

/** Exact (Clopper-Pearson) bounds on a share, each at the present confidence. */
export function shareBounds(hits: number, trials: number): { low: number; high: number } {
  return { low: 1 - upperBound(trials - hits, trials), high: upperBound(hits, trials) };
}

/**
 * Indices into a sorted sample between which the true quantile lies, each at the present confidence, whatever the distribution.
 * −1 or `count` means that the sample is too small to give that bound.
 */
export function quantileRanks(count: number, share: number): { low: number; high: number } {
  const sums = cumulative(count, share);
  return {
    low: sums.findLastIndex((sum) => sum <= confidence().risk),
    high: sums.findIndex((sum) => sum >= 1 - confidence().risk),
  };
}
