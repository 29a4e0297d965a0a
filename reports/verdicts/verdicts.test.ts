import { describe, expect, it } from 'vitest';
import { Random } from '../../src/numerics/random.js';
import { shareBounds } from './binomial.js';
import { combineVerdicts, runVerdict } from './combine.js';
import { conformity } from './decision.js';
import { Measurement, measured, unavailable } from './measurement.js';
import { meanOf, percentileOf, rmsOf, shareOf } from './sampling.js';

describe('binomial bounds', () => {
  // From scipy.stats.beta.ppf at 0.05 and 0.95.
  it.each([
    [800, 800, 0.99626234, 1],
    [770, 800, 0.94947822, 0.97288093],
    [0, 20, 0, 0.13910834],
    [9, 10, 0.6058367, 0.9948838],
    [19000, 20000, 0.94739127, 0.95251137],
  ])('of %i in %i match SciPy', (hits, trials, low, high) => {
    expect(shareBounds(hits, trials)).toEqual({ low: expect.closeTo(low, 7), high: expect.closeTo(high, 7) });
  });
});

describe('intervals of unit Gaussian samples', () => {
  const random = new Random('coverage');
  const samples = Array.from({ length: 2000 }, () => Array.from({ length: 200 }, () => random.normal()));
  const share = (holds) => samples.filter(holds).length / samples.length;

  it.each([
    ['mean', (values) => meanOf(values.slice(0, 5), 'm'), 0],
    ['rms', (values) => rmsOf(values, 'm'), 1],
  ])('hold the true %s 95 times in 100', (_, statistic, truth) => {
    const covered = share((values) => statistic(values).low <= truth && truth <= statistic(values).high);
    expect(covered).toBeGreaterThan(0.93);
    expect(covered).toBeLessThan(0.97);
  });

  it('bound the 95th percentile on each side', () => {
    expect(share((values) => percentileOf(values, 95, 'm').high >= 1.6449)).toBeGreaterThan(0.94);
    expect(share((values) => percentileOf(values, 95, 'm').low <= 1.6449)).toBeGreaterThan(0.94);
  });

  it('need 59 values for an upper bound on the 95th percentile', () => {
    expect(percentileOf(samples[0].slice(0, 58), 95, 'm').high).toBe(Infinity);
    expect(percentileOf(samples[0].slice(0, 59), 95, 'm').high).toBe(Math.max(...samples[0].slice(0, 59)));
  });
});

describe('measurements', () => {
  it('add uncertainties in quadrature, each side with its opposite', () => {
    const difference = new Measurement(10, 'm', { below: 3, above: 5 }).minus(
      new Measurement(4, 'm', { below: 12, above: 4 }),
    );
    expect([difference.value, difference.below, difference.above]).toEqual([6, 5, 13]);
  });

  it('refuse to mix units', () => {
    expect(() => measured(1, 'm').minus(measured(1, 's'))).toThrow("Cannot subtract 's' from 'm'");
  });

  it('stay unavailable through arithmetic', () => {
    expect(unavailable('no ranges').percentOff(measured(3, 'm')).widenedBy(1).unavailable).toBe('no ranges');
  });
});

describe('decision rules', () => {
  it.each([
    [0.3, 'inside', 'inside'],
    [0.45, 'too-near', 'inside'],
    [-0.55, 'too-near', 'outside'],
    [0.7, 'outside', 'outside'],
    [Number.NaN, 'outside', 'outside'],
  ])('judge %f ± 0.1 against ±0.5', (value, guarded, simple) => {
    const limit = { min: -0.5, max: 0.5 };
    expect(conformity(measured(value, 'm', 0.1), limit, 'guarded')).toBe(guarded);
    expect(conformity(measured(value, 'm', 0.1), limit, 'simple')).toBe(simple);
  });

  it('do not accept 95 % on 20 good epochs', () => {
    expect(conformity(shareOf(Array(20).fill(true)), { min: 95 }, 'guarded')).toBe('too-near');
    expect(conformity(shareOf(Array(59).fill(true)), { min: 95 }, 'guarded')).toBe('inside');
  });
});

describe('verdicts', () => {
  const run = (verdicts, teardown = []) => ({
    scenarios: verdicts.map((verdict) => ({ verdict })),
    firmware: {},
    preflight: [],
    teardown,
  });

  it('rank an error above a fail', () => {
    expect(combineVerdicts(['pass', 'fail', 'error', 'skipped'])).toBe('error');
  });

  it('do not pass a run that checked nothing', () => {
    expect(runVerdict(run(['skipped']))).toBe('inconclusive');
    expect(runVerdict(run(['skipped', 'pass']))).toBe('pass');
  });

  it('make a failed teardown an error', () => {
    expect(runVerdict(run(['pass'], [{ severity: 'error' }]))).toBe('error');
  });
});
