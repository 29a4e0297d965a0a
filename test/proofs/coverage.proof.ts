// How often the intervals hold the true value when epochs are correlated. The table in docs/evidence.md comes from here.
import { expect, it } from 'vitest';
import { meanOf, percentileOf, rmsOf, shareWithin, slopeOf } from '../../reports/verdicts/sampling.js';
import { Random } from '../../src/numerics/random.js';
import { mean, standardDeviation } from '../../src/numerics/statistics.js';
import { autoregressive, placeBound } from '../support/series.js';

const TRIALS = 1000;
/** The 95th percentile of the length of two unit normal errors. */
const RAYLEIGH_95 = Math.sqrt(-2 * Math.log(0.05));

const holds = ({ low, high }, truth) => low <= truth && truth <= high;

it.each([
  ['independent, 70 epochs', (random) => autoregressive(random, 70, 0)],
  ['ρ = 0.5, 70 epochs', (random) => autoregressive(random, 70, 0.5)],
  ['ρ = 0.82, 70 epochs', (random) => autoregressive(random, 70, 0.82)],
  ['ρ = 0.82, 280 epochs', (random) => autoregressive(random, 280, 0.82)],
  ['ρ = 0.95, 800 epochs', (random) => autoregressive(random, 800, 0.95)],
  ['20 places of 10 epochs', (random) => placeBound(random, 200, 10)],
])('intervals hold for %s', (name, draw) => {
  const random = new Random('coverage', name);
  const trials = Array.from({ length: TRIALS }, () => {
    const [x, y] = [draw(random), draw(random)];
    const sizes = x.map((east, i) => Math.hypot(east, y[i]));
    const [percentile, share] = [percentileOf(sizes, 95, 'm'), shareWithin(sizes, RAYLEIGH_95)];
    return {
      uncorrected: Math.abs(mean(x)) <= (2 * standardDeviation(x)) / Math.sqrt(x.length),
      mean: holds(meanOf(x, 'm'), 0),
      slope: holds(slopeOf([...x.keys()], x, 'm'), 0),
      rms: holds(rmsOf(sizes, 'm'), Math.SQRT2),
      percentileBelow: percentile.low <= RAYLEIGH_95,
      percentileAbove: percentile.high >= RAYLEIGH_95,
      shareBelow: share.low <= 95,
      shareAbove: share.high >= 95,
    };
  });
  const coverages = Object.keys(trials[0]).map((key) => [key, trials.filter((trial) => trial[key]).length / TRIALS]);
  console.log(name, JSON.stringify(Object.fromEntries(coverages)));
  const { uncorrected, rms, ...others } = Object.fromEntries(coverages);
  if (!name.startsWith('independent')) expect(uncorrected).toBeLessThan(0.8);
  // An rms rests on skewed squares, and its interval is a little short even for independent values.
  expect(rms).toBeGreaterThan(0.88);
  for (const [key, coverage] of Object.entries(others)) expect(coverage, key).toBeGreaterThan(0.91);
});
