import fc from 'fast-check';
import { diag, inv, multiply, transpose } from 'mathjs';
import { describe, expect, it } from 'vitest';
import {
  coverageOf,
  errorsOf,
  HEIGHT,
  ringSite,
  simulate,
  solveAll,
  standing,
  wandering,
} from '../../test/support/tracks.js';
import { distance } from '../geodesy/types.js';
import { Random } from '../numerics/random.js';
import { quantile, rootMeanSquare } from '../numerics/statistics.js';
import { WRAP_LENGTH } from '../signal/plan.js';
import { barometricHeight, createSolver, predictAccuracy, pressureAt } from './index.js';

const AT = { x: 7, y: -4, z: HEIGHT };
const path = standing(AT.x, AT.y);
const CLASSIC = { profile: 'classic', start: AT };
const atHeights = (heights, site = ringSite()) => ({
  transmitters: site.transmitters.map((transmitter, i) => ({ ...transmitter, z: heights[i % heights.length] })),
});
const largestGap = (a, b) => Math.max(...a.map((fix, i) => distance(fix.position, b[i].position)));
const mapRanges = (epochs, change) => epochs.map((epoch, i) => ({ ...epoch, ranges: change(epoch.ranges, i) }));

describe.each(['AAAAAAAA', 'AAAABBBB', 'AAABBBCC', 'ABCDABCD'])('chains %s', (chains) => {
  const site = atHeights([0, 30, 12], ringSite(undefined, chains));

  it.each([
    ['adaptive', {}],
    ['classic', CLASSIC],
    ['classic tdoa', { ...CLASSIC, method: 'tdoa' }],
  ])('%s gives position and clocks from exact ranges, with and without a height', (_, options) => {
    const epochs = simulate({ site, path, count: 3, noise: 0 });
    for (const height of [HEIGHT, undefined]) {
      for (const [i, fix] of solveAll(site, epochs, { ...options, height }).entries()) {
        expect(distance(fix.position, AT)).toBeLessThan(1e-3);
        for (const [chain, clock] of Object.entries(epochs[i].clocks)) {
          const wraps = (fix.clocks[chain] - clock) / WRAP_LENGTH;
          expect(wraps).toBeCloseTo(Math.round(wraps), 5);
        }
      }
    }
  });

  it('TDoA with the full covariance equals ToA, whatever the weights', () => {
    const epochs = mapRanges(simulate({ site, path, count: 12, noise: 0.3 }), (ranges) =>
      ranges.map((range, i) => ({ ...range, sigma: 0.1 * (1 + i) })),
    );
    expect(largestGap(solveAll(site, epochs), solveAll(site, epochs, { method: 'tdoa' }))).toBeLessThan(1e-4);
  });
});

describe('the fix does not change', () => {
  const site = ringSite(undefined, 'AAAABBBB');
  const epochs = simulate({ site, path: wandering(new Random(1)), count: 10, noise: 0.2 });
  const plain = solveAll(site, epochs);
  const holds = (arbitrary, change) =>
    fc.assert(
      fc.property(arbitrary, (value) => {
        expect(
          largestGap(
            plain,
            solveAll(
              site,
              mapRanges(epochs, (ranges) => change(ranges, value)),
            ),
          ),
        ).toBeLessThan(1e-5);
      }),
      { numRuns: 12 },
    );

  it('with a clock offset on a chain', () =>
    holds(fc.double({ min: -1e5, max: 1e5, noNaN: true }), (ranges, offset) =>
      ranges.map((range, i) => ({ ...range, range: range.range + (i < 4 ? offset : 0) })),
    ));

  it('with whole wraps on any ranges', () =>
    holds(fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 8, maxLength: 8 }), (ranges, wraps) =>
      ranges.map((range, i) => ({ ...range, range: range.range + wraps[i] * WRAP_LENGTH })),
    ));

  it('with the ranges or the transmitters in another order', () => {
    const orders = fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6, 7], { minLength: 8 });
    holds(orders, (ranges, order) => order.map((i) => ranges[i]));
    for (const order of fc.sample(orders, 5)) {
      expect(
        largestGap(plain, solveAll({ transmitters: order.map((i) => site.transmitters[i]) }, epochs)),
      ).toBeLessThan(1e-4);
    }
  });
});

describe('quality', () => {
  const site = ringSite([20, 45, 60, 90, 70, 30, 55, 80]);
  const design = site.transmitters.map((t) => [(AT.x - t.x) / distance(t, AT), (AT.y - t.y) / distance(t, AT), 1]);

  it('covariance and DOP are those of (AᵀPA)⁻¹', () => {
    const sigma = site.transmitters.map((_, i) => 0.1 + 0.05 * i);
    const weighted = inv(multiply(multiply(transpose(design), diag(sigma.map((value) => value ** -2))), design));
    const plain = inv(multiply(transpose(design), design));
    const { covariance, hdop } = predictAccuracy(site, AT, { sigma, heightKnown: true });
    expect([covariance.xx, covariance.xy, covariance.yy]).toEqual(
      [weighted[0][0], weighted[0][1], weighted[1][1]].map((value) => expect.closeTo(value, 10)),
    );
    expect(hdop).toBeCloseTo(Math.sqrt(plain[0][0] + plain[1][1]), 10);
  });

  it('an error of the detectable size tests at 4.13 and shifts the fix as stated', () => {
    const [exact] = simulate({ site, path, count: 1, noise: 0 });
    const withError = (error) =>
      createSolver(site, { ...CLASSIC, height: HEIGHT }).solve({
        time: 0,
        ranges: exact.ranges.map((range, i) => ({ ...range, range: range.range + (i === 2 ? error : 0) })),
      });
    const { ranges, position } = withError(0.01);
    const { redundancy, testStatistic, detectableError, positionShift } = ranges[2].reliability;
    expect(ranges.reduce((total, { reliability }) => total + reliability.redundancy, 0)).toBeCloseTo(8 - 3, 6);
    expect(ranges[2].residual).toBeCloseTo(0.01 * redundancy, 5);
    expect((testStatistic * detectableError) / 0.01).toBeCloseTo(4.13, 2);
    expect(positionShift / detectableError).toBeCloseTo(distance(position, AT) / 0.01, 3);
    expect(Math.max(...ranges.map(({ reliability }) => Math.abs(reliability.testStatistic)))).toBe(testStatistic);
  });

  it.each([
    ['one chain, no sigma', 'AAAAAAAA', { noise: 1 }, {}],
    ['two tracked chains, sigma stated', 'AAAABBBB', { noise: 0.02, statesSigma: true }, {}],
    ['four tracked chains', 'ABCDABCD', { noise: 0.3 }, {}],
    ['classic', 'AAAAAAAA', { noise: 0.3 }, { ...CLASSIC, ambiguity: 'rounding' }],
  ])('the ellipse holds 93 to 97 of 100 fixes: %s', (label, chains, errors, options) => {
    const site = ringSite(undefined, chains);
    const epochs = simulate({ site, path: wandering(new Random(label)), count: 2500, seed: label, ...errors });
    expect(Math.abs(coverageOf(solveAll(site, epochs, options)) - 0.95)).toBeLessThan(0.02);
  });
});

describe('classic', () => {
  const site = ringSite();

  it('weighs by SNR', () => {
    const epochs = mapRanges(simulate({ site, path, count: 1, noise: 0, error: (i) => (i === 1 ? 3 : 0) }), (ranges) =>
      ranges.map((range, i) => ({ ...range, snr: i === 1 ? 0 : 30 })),
    );
    const unweighted = mapRanges(epochs, (ranges) => ranges.map(({ snr: _, ...range }) => range));
    expect(solveAll(site, epochs, CLASSIC)[0].error).toBeLessThan(0.005);
    const [plain] = solveAll(site, unweighted, CLASSIC);
    expect(plain.error).toBeGreaterThan(0.5);
    expect(plain.ranges.every(({ used }) => used)).toBe(true);
  });

  it('understates the ellipse with the diagonal TDoA weights', () => {
    const epochs = simulate({ site, path, count: 500 });
    expect(coverageOf(solveAll(site, epochs, { ...CLASSIC, method: 'tdoa' }))).toBeLessThan(0.85);
  });

  it('has no tracked clocks', () => {
    expect(() => createSolver(site, { profile: 'classic', clocks: 'tracked' })).toThrow(/adaptive profile/);
  });
});

it.each([{}, CLASSIC, { ...CLASSIC, method: 'tdoa' }])(
  'nine epochs in one adjustment cut the noise to a third: %o',
  (options) => {
    const site = ringSite(undefined, 'AAAABBBB');
    const epochs = simulate({ site, path, count: 450, noise: 0.1 });
    const perEpoch = { height: HEIGHT, clocks: 'per-epoch', ...options };
    const solver = createSolver(site, perEpoch);
    const blocks = Array.from({ length: 50 }, (_, i) => solver.solveTogether(epochs.slice(9 * i, 9 * i + 9)));
    expect(blocks[0].map(({ time, position }) => [time, position])).toEqual(
      epochs.slice(0, 9).map(({ time }) => [time, blocks[0][0].position]),
    );
    const gain =
      rootMeanSquare(errorsOf(solveAll(site, epochs, perEpoch))) /
      rootMeanSquare(blocks.map(([fix]) => distance(fix.position, AT)));
    expect(gain).toBeGreaterThan(2.4);
    expect(gain).toBeLessThan(3.8);
  },
);

describe('the barometer', () => {
  it('agrees with the standard atmosphere, which has 100129.4 Pa at 100 m and 287.825 K halfway', () => {
    expect(barometricHeight({ receiver: 100129.4, reference: 101325, temperature: 287.825 })).toBeCloseTo(100, 1);
    expect(pressureAt(100, 101325, 287.825)).toBeCloseTo(100129.4, 0);
  });

  it.each([{}, { ...CLASSIC, ambiguity: 'rounding' }])(
    'gives the floor where the transmitters are coplanar: %o',
    (options) => {
      const site = { ...ringSite(), barometerHeight: 2 };
      const stairs = (time) => ({ x: time / 2 - 15, y: 3, z: 1.5 + 3.5 * Math.floor(time / 20) });
      const epochs = simulate({ site, path: stairs, count: 30, interval: 2 }).map((epoch) => ({
        ...epoch,
        pressures: { receiver: pressureAt(epoch.truth.z - 2, 96000), reference: 96000 },
      }));
      const fixes = solveAll(site, epochs, { ...options, height: undefined });
      expect(Math.max(...fixes.map(({ position, truth }) => distance(position, truth)))).toBeLessThan(0.2);
    },
  );
});

describe('a refusal names its reason', () => {
  const statusesOf = (site, simulation = {}, options = {}) =>
    new Set(solveAll(site, simulate({ site, path, count: 5, ...simulation }), options).map(({ status }) => status));
  const line = (zigzag) => ({
    transmitters: Array.from({ length: 7 }, (_, i) => ({
      id: `${i + 1}`,
      x: 10 * i,
      y: (i % 2) * zigzag,
      z: 4,
      chain: 'A',
    })),
  });

  it.each([{}, CLASSIC])('too few transmitters, or none: %o', (options) => {
    expect(statusesOf(ringSite([60, 60, 60, 60], 'AABC'), {}, options)).toEqual(new Set(['too-few-transmitters']));
    expect(statusesOf(ringSite(), { error: () => Number.NaN }, options)).toEqual(new Set(['too-few-transmitters']));
  });

  it('collinear transmitters, whose wraps are still resolved', () => {
    const site = line(0);
    const epochs = simulate({
      site,
      path: (time) => ({ x: -1445 - 20 * time, y: 0, z: HEIGHT }),
      count: 90,
      interval: 0.1,
    });
    const fixes = solveAll(site, epochs, { start: epochs[0].truth });
    for (const { status, ranges } of fixes) {
      expect(status).toBe('collinear');
      expect(ranges.map(({ range }, i) => Math.abs(range - ranges[0].range - 10 * i) < 0.5)).toEqual(
        Array(7).fill(true),
      );
    }
    expect(fixes.some(({ ranges }) => ranges.some(({ wraps }) => wraps !== 0))).toBe(true);
  });

  it('a mirror image beyond a near line, or beyond a ceiling', () => {
    expect(statusesOf(line(0.08), { path: standing(22, 9), noise: 0.1 })).toEqual(new Set(['mirror']));
    const side = { start: { x: 21, y: 8, z: 0 } };
    expect(statusesOf(line(0.08), { path: standing(22, 9), noise: 0.1 }, side)).toEqual(new Set(['ok']));
    const ceiling = atHeights([9], ringSite([20, 6, 18, 9, 22, 12, 15, 8]));
    expect(statusesOf(ceiling, {}, { height: undefined })).toEqual(new Set(['mirror']));
  });

  it('an unobservable height', () => {
    expect(statusesOf(atHeights([4, 4.3, 3.8]), {}, { height: undefined })).toEqual(new Set(['height-unobservable']));
  });

  it('divergence, when the ranges are those of a plane wave', () => {
    for (const options of [{}, { ...CLASSIC, ambiguity: 'rounding' }]) {
      expect(statusesOf(ringSite(), { path: standing(1e7, 0) }, options)).toEqual(new Set(['diverged']));
    }
  });

  it('an unknown or repeated transmitter is an error', () => {
    const solve = (...ids) =>
      createSolver(ringSite()).solve({ time: 0, ranges: ids.map((transmitter) => ({ transmitter, range: 1 })) });
    expect(solve('3', 'tm04').ranges.map(({ transmitter }) => transmitter)).toEqual(['TM3', 'TM4']);
    expect(() => solve('9')).toThrow(/"9".*only TM1/);
    expect(() => solve('3', 'TM3')).toThrow(/two ranges from transmitter TM3/);
  });
});

it('follows a receiver that jumps about, without lag', () => {
  const random = new Random(2);
  const site = ringSite(undefined, 'AAAABBBB');
  const jumping = () => ({ x: random.uniform(-40, 40), y: random.uniform(-40, 40), z: HEIGHT });
  expect(quantile(errorsOf(solveAll(site, simulate({ site, path: jumping, count: 150 }))), 1)).toBeLessThan(0.3);
});
