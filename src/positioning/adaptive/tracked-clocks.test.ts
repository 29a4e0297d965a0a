import { expect, it } from 'vitest';
import {
  CHAIN_DRIFT,
  errorsOf,
  HEIGHT,
  placeField,
  ringSite,
  simulate,
  solveAll,
  standing,
  wandering,
} from '../../../test/support/tracks.js';
import { horizontalDistance } from '../../geodesy/types.js';
import { Random } from '../../numerics/random.js';
import { fitLine, mean, quantile, rootMeanSquare, unwrap } from '../../numerics/statistics.js';
import { WRAP_LENGTH } from '../../signal/plan.js';
import { createSolver } from '../solver.js';

const site = ringSite(undefined, 'AAAABBBB');
const path = standing(7, -4);
const bothWays = (epochs, on = site) =>
  ['tracked', 'per-epoch'].map((clocks) => errorsOf(solveAll(on, epochs, { clocks })));

it('two tracked chains are nearly as good as one for a walk through multipath', () => {
  const ratios = [0, 1, 2, 3].map((seed) => {
    const random = new Random(seed, 'walk');
    const [walk, field] = [wandering(random), placeField(random, 1.5)];
    const p95 = (on, clocks) => {
      const epochs = simulate({
        site: on,
        path: walk,
        count: 500,
        interval: 0.5,
        noise: 0.2,
        error: (i, at) => 2 * field(i, at),
        seed,
      });
      return quantile(errorsOf(solveAll(on, epochs, { clocks }).slice(120)), 0.95);
    };
    const one = p95(ringSite(), 'tracked');
    return { tracked: p95(site, 'tracked') / one, perEpoch: p95(site, 'per-epoch') / one };
  });
  expect(mean(ratios.map(({ tracked }) => tracked))).toBeLessThan(1.25);
  expect(mean(ratios.map(({ perEpoch }) => perEpoch))).toBeGreaterThan(1.6);
});

it('the clocks show the drift through wraps and irregular gaps', () => {
  const random = new Random(1);
  const epochs = simulate({ site, path, count: 4000 }).filter((_, i) => i % 400 < 10 || random.uniform() < 0.02);
  const fixes = solveAll(site, epochs);
  const offsets = unwrap(
    fixes.map(({ clocks }) => clocks.B - clocks.A),
    WRAP_LENGTH,
  );
  expect(
    fitLine(
      fixes.map(({ time }) => time),
      offsets,
    ).slope,
  ).toBeCloseTo(CHAIN_DRIFT, 2);
});

it.each([
  ['AAAABBBB', 3],
  ['AAAABBBB', -700],
  ['AABBCCDD', 50],
])('chains %s: a step of %i m does no harm, and tracking goes on', (chains, step) => {
  const on = ringSite(undefined, chains);
  const error = (i, _, time) => (chains[i] === 'B' && time >= 5 ? step : 0);
  const [tracked, perEpoch] = bothWays(simulate({ site: on, path, count: 250, error }), on);
  expect(Math.max(...tracked)).toBeLessThan(0.3);
  expect(rootMeanSquare(tracked.slice(150))).toBeLessThan(0.8 * rootMeanSquare(perEpoch.slice(150)));
});

it.each([
  ['wanders like a plain crystal', (random, state) => state.offset + 0.05 * state.drift + random.normal(0, 0.05)],
  ['jumps in every epoch', (random) => random.uniform(0, 1500)],
])('tracking costs nothing if the offset %s', (_, next) => {
  const random = new Random(2);
  const state = { offset: 0, drift: 0 };
  const error = (i) => {
    if (i === 0) Object.assign(state, { offset: next(random, state), drift: state.drift + random.normal(0, 0.03) });
    return i < 4 ? 0 : state.offset;
  };
  const [tracked, perEpoch] = bothWays(simulate({ site, path, count: 300, noise: 0.02, error }));
  expect(rootMeanSquare(tracked)).toBeLessThan(1.15 * rootMeanSquare(perEpoch));
});

it('a tracked offset gives a fix from three transmitters of two chains', () => {
  const error = (i, _, time) => (time > 2 && ![0, 3, 5].includes(i) ? Number.NaN : 0);
  const [tracked, perEpoch] = bothWays(simulate({ site, path, count: 50, error }));
  expect(Math.max(...tracked)).toBeLessThan(0.3);
  expect(perEpoch.at(-1)).toBe(Infinity);
});

it('a stay at a surveyed point helps a receiver that then stands in multipath', () => {
  const finalError = (seed, calibrates) => {
    const field = placeField(new Random(seed), 3);
    const moved = (time) => (time < 30 ? standing(0, 0) : standing(15, 10))(time);
    const solver = createSolver(site, { height: HEIGHT });
    const epochs = simulate({ site, path: moved, count: 60, interval: 1, error: (i, at) => 2 * field(i, at), seed });
    const fixes = epochs.map((epoch) =>
      calibrates && epoch.time < 30 ? solver.calibrate(epoch, epoch.truth) : solver.solve(epoch),
    );
    return horizontalDistance(fixes.at(-1).position, epochs.at(-1).truth);
  };
  const [calibrated, not] = [true, false].map((calibrates) =>
    rootMeanSquare(Array.from({ length: 16 }, (_, seed) => finalError(seed, calibrates))),
  );
  expect(calibrated).toBeLessThan(0.85 * not);
});

it.each([0.1, 0.4])('a drift of %d m/s, too slow for three epochs to show, costs no fix after a pause', (drift) => {
  const five = { transmitters: ringSite(undefined, 'BAABAAAA').transmitters.filter((_, i) => ![1, 4, 5].includes(i)) };
  const error = (i, _, time) => (five.transmitters[i].chain === 'A' ? (drift - CHAIN_DRIFT) * time : 0);
  const given = { site: five, path, count: 150, noise: 0.007, statesSigma: true, error, clock: (time) => 90 * time };
  for (const seed of [1, 2, 3, 4]) {
    const epochs = simulate({ ...given, seed }).filter((_, i) => i < 3 || i >= 140);
    expect(Math.max(...errorsOf(solveAll(five, epochs)))).toBeLessThan(0.1);
  }
});

it.each([1, 4])(
  "a receiver's clock that drifts by %d m/s, which barely shows at first, costs no more than a fast one",
  (slow) => {
    const errorsAt = (drift) =>
      Array.from({ length: 20 }, (_, seed) => {
        const given = { site: ringSite(), path: standing(62, 52), count: 30, statesSigma: true, seed };
        return errorsOf(solveAll(given.site, simulate({ ...given, clock: (time) => drift * time })));
      }).flat();
    expect(rootMeanSquare(errorsAt(slow))).toBeLessThan(1.1 * rootMeanSquare(errorsAt(90)));
  },
);

it('four transmitters of two chains give a close fix right under a mast', () => {
  const arc = [3, 5, 6, 7].map((i) => {
    const [x, y] = [Math.cos, Math.sin].map((part) => 85 * part((Math.PI * i) / 7));
    return { id: String(i), x, y, z: HEIGHT + 4, chain: i % 2 && i > 3 ? 'B' : 'A' };
  });
  const given = { site: { transmitters: arc }, path: standing(-85, 0), count: 10, noise: 0.007, statesSigma: true };
  const epochs = simulate({ ...given, clock: (time) => 90 * time });
  const fixes = solveAll(given.site, epochs, { start: { x: -70, y: -11, z: HEIGHT } });
  expect(Math.max(...errorsOf(fixes))).toBeLessThan(0.1);
});
