import { describe, expect, it } from 'vitest';
import { Random } from '../../src/numerics/random.js';
import { autoregressive } from '../../test/support/series.js';
import { inflationOf } from './correlation.js';
import { Measurement, measured } from './measurement.js';
import { meanOf, percentileOf, shareWithin } from './sampling.js';

const random = new Random('correlation');

it.each([
  [0, 5000],
  [0.8, 5000],
  [0.995, 200_000],
])('finds τ = (1 + ρ) / (1 − ρ) for ρ = %f', (rho, count) => {
  const ratio = inflationOf(autoregressive(random, count, rho)) / ((1 + rho) / (1 - rho));
  expect(Math.abs(Math.log(ratio))).toBeLessThan(0.25);
});

it("does not take an epoch's several values for a correlation in time", () => {
  const values = autoregressive(random, 300, 0).flatMap((value) => Array(7).fill(value));
  expect([inflationOf(values) > 5, inflationOf(values, 7)]).toEqual([true, 1]);
});

describe('70 smoothed errors', () => {
  const sizes = autoregressive(random, 70, 0.9).map(Math.abs);
  const largest = Math.max(...sizes);

  it('prove a limit that is far off, and not one that they only just keep', () => {
    expect(shareWithin(sizes, 10 * largest).low).toBeGreaterThan(95);
    expect(shareWithin(sizes, 1.05 * largest).low).toBeLessThan(95);
    expect(percentileOf(sizes, 95, 'm').high / largest).toSatisfy((factor) => factor > 1 && factor < 4);
  });

  it('never prove more than as many independent ones', () => {
    expect(shareWithin(sizes.slice(0, 40), 100 * largest).low).toBeLessThan(95);
    expect(percentileOf(sizes.slice(0, 40), 95, 'm').high).toBe(Infinity);
  });
});

describe('a budget', () => {
  it('keeps each component through arithmetic, in the unit of the result', () => {
    const result = meanOf(autoregressive(random, 200, 0.8), 'm')
      .minus(measured(1, 'm', 0.3, 'Cable'))
      .times(-100, 'cm');
    expect(result.budget).toMatchObject([
      { source: 'Scatter of 200 values', type: 'A', freedom: 199 },
      { source: expect.stringMatching(/^Correlation/), type: 'A' },
      { source: 'Cable', type: 'B', standard: 15, above: 30 },
    ]);
    expect(Math.hypot(...result.budget.map(({ above }) => above))).toBeCloseTo(result.above, 9);
  });

  it('is replaced when a scenario overrides the bounds', () => {
    const overridden = new Measurement(1, 'm', { ...measured(1, 'm', 0.3, 'Cable'), below: 1, above: 1 });
    expect(overridden.budget).toMatchObject([{ source: 'Stated for the set-up', above: 1 }]);
  });
});
