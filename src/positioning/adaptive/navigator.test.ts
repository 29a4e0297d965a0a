import { describe, expect, it } from 'vitest';
import {
  coverageOf,
  errorsOf,
  HEIGHT,
  ringSite,
  shuttling,
  simulate,
  solveAll,
  standing,
  wandering,
} from '../../../test/support/tracks.js';
import { Random } from '../../numerics/random.js';
import { quantile, rootMeanSquare } from '../../numerics/statistics.js';
import { inBursts } from '../recording.js';

const site = ringSite();
const KALMAN = { filter: 'kalman' };
const drifting = (time) => 300 + 90 * time;
const given = (fixes) => fixes.filter(({ position }) => position);
const statusesOf = (fixes) => new Set(fixes.map(({ status }) => status));

describe("the receiver's clock", () => {
  const outside = { site, path: standing(100, 20), count: 150 };

  it('cuts the error outside the transmitters once it has proved steady', () => {
    const epochs = simulate({ ...outside, clock: drifting });
    const [tracked, free] = ['tracked', 'per-epoch'].map((clocks) =>
      rootMeanSquare(errorsOf(solveAll(site, epochs, { clocks }).slice(50))),
    );
    expect(tracked).toBeLessThan(0.8 * free);
  });

  it.each([3, -400])('may step by %i m', (step) => {
    const fixes = solveAll(site, simulate({ ...outside, clock: (time) => drifting(time) + (time < 4 ? 0 : step) }));
    expect(Math.max(...errorsOf(fixes))).toBeLessThan(1.2);
  });

  it('may step by a few times the noise, and no group of six ranges is blamed for it', () => {
    const error = (i) => (i === 1 || i === 5 ? Number.NaN : 0);
    const clock = (time) => drifting(time) + 0.6 * Math.floor(time / 2);
    const fixes = solveAll(site, simulate({ site, path: standing(8, -5), count: 600, error, clock }));
    expect(statusesOf(fixes)).toEqual(new Set(['ok']));
    expect(fixes.filter(({ ranges }) => ranges.filter(({ used }) => !used).length > 1)).toEqual([]);
  });
});

describe('the filter', () => {
  it('coasts on two ranges for five seconds, and then gives up', () => {
    const error = (i, _, time) => (time > 10 && ![0, 2].includes(i) ? Number.NaN : 0);
    const epochs = simulate({
      site,
      path: wandering(new Random(1)),
      count: 80,
      interval: 0.25,
      error,
      clock: drifting,
    });
    const fixes = solveAll(site, epochs, KALMAN);
    expect(Math.max(...errorsOf(fixes.filter(({ time }) => time <= 15)))).toBeLessThan(0.4);
    expect(statusesOf(fixes.filter(({ time }) => time > 15))).toEqual(new Set(['too-few-transmitters']));
  });

  it('keeps up with a vehicle that stops at once, on two drifting chains', () => {
    const two = ringSite(undefined, 'AAAABBBB');
    const fixes = solveAll(two, simulate({ site: two, path: shuttling, count: 260, clock: drifting }), KALMAN);
    expect(Math.max(...errorsOf(fixes))).toBeLessThan(0.2);
    expect(coverageOf(fixes)).toBeGreaterThan(0.9);
  });

  it('does not average errors that stay with the place', () => {
    const random = new Random(4);
    const coverages = Array.from({ length: 8 }, (_, seed) => {
      const biases = site.transmitters.map(() => random.normal(0, 0.5));
      const epochs = simulate({ site, path: standing(7, -4), count: 60, error: (i) => biases[i], seed });
      return coverageOf(solveAll(site, epochs, KALMAN).slice(30));
    });
    expect(coverages.filter((coverage) => coverage > 0.9).length).toBeGreaterThanOrEqual(7);
  });
});

describe('ranges measured one after another', () => {
  const interval = 0.05;
  const error = (i, _, time) => (Math.round(time / interval) % 8 === i ? 0 : Number.NaN);
  const inTurn = { site, path: wandering(new Random(2)), interval, error };

  it('each get a fix from the second round on, though the clock drifts by 36 m in a round', () => {
    const fixes = solveAll(site, simulate({ ...inTurn, count: 400, clock: drifting })).slice(16);
    expect(quantile(errorsOf(fixes), 0.95)).toBeLessThan(0.15);
    expect(statusesOf(fixes)).toEqual(new Set(['ok']));
    expect(coverageOf(fixes)).toBeGreaterThan(0.9);
  });

  it('give no fix if the clock jumps between them', () => {
    expect(given(solveAll(site, simulate({ ...inTurn, count: 80 })))).toEqual([]);
  });

  it('are one epoch if they come in a burst, and are rid of the drift within it', async () => {
    const path = standing(7, -4);
    const singles = simulate({ site, path, count: 2008, interval: 0.002, noise: 0.01, clock: drifting })
      .map((epoch, i) => ({ time: epoch.time, ranges: epoch.ranges.slice(i % 500, (i % 500) + 1) }))
      .filter(({ ranges }) => ranges.length > 0);
    const epochs = [];
    for await (const epoch of inBursts(singles)) epochs.push({ ...epoch, truth: path(0) });
    expect(epochs.map(({ time, ranges }) => [time, ranges.length])).toEqual([0, 1, 2, 3, 4].map((time) => [time, 8]));
    expect(Math.max(...errorsOf(solveAll(site, epochs).slice(1)))).toBeLessThan(0.05);
  });
});

describe('outside a small site', () => {
  const small = ringSite([7, 7, 7, 7]);
  const around = (x) => {
    const path = (time) => ({ x: x + 2 * Math.sin(time / 3), y: 4 + 2 * Math.cos(time / 4), z: HEIGHT });
    return simulate({ site: small, path, count: 80, interval: 0.2, noise: 0.03 });
  };

  it('good ranges overrule the extent', () => {
    const fixes = solveAll(small, around(12));
    expect(quantile(errorsOf(fixes), 0.5)).toBeLessThan(0.5);
    expect(fixes.slice(40).filter(({ confined }) => confined)).toEqual([]);
    expect(coverageOf(fixes)).toBeGreaterThan(0.9);
  });

  it('a fix that a stated area decides says so', () => {
    const area = { min: { x: -5, y: -5 }, max: { x: 65, y: 10 } };
    const fixes = given(solveAll({ ...small, area }, around(60).slice(0, 10)));
    expect(new Set(fixes.map(({ confined }) => confined))).toEqual(new Set([true]));
  });

  it.each([{}, KALMAN])('a distance that the ranges cannot give is refused: %o', (options) => {
    expect(statusesOf(solveAll(small, around(60), options))).toEqual(new Set(['unbounded']));
  });
});
