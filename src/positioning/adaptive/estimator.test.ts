import { describe, expect, it } from 'vitest';
import {
  errorsOf,
  HEIGHT,
  longBaselineSite,
  ringSite,
  simulate,
  solveAll,
  standing,
  wandering,
} from '../../../test/support/tracks.js';
import { distance } from '../../geodesy/types.js';
import { Random } from '../../numerics/random.js';
import { mean, quantile } from '../../numerics/statistics.js';

const path = standing(7, -4);
const worst = (fixes) => Math.max(...errorsOf(fixes));
const worstGiven = (fixes) => worst(fixes.filter(({ position }) => position));
const leftOut = ({ ranges }) => ranges.flatMap(({ used }, i) => (used ? [] : [i]));

describe('transmitters 200 to 4800 m away', () => {
  const layouts = (count, chains, solve) =>
    Array.from({ length: count }, (_, seed) => {
      const random = new Random(seed, chains);
      return solve(longBaselineSite(random, chains), random, seed);
    }).flat();

  it.each(['AAAAAAAA', 'AAAABBBB'])('need no start with chains %s', (chains) => {
    const fixes = layouts(12, chains, (site, random, seed) =>
      solveAll(site, simulate({ site, path: wandering(random, 150), count: 4, noise: 0.1, seed })),
    );
    expect(worst(fixes)).toBeLessThan(1);
  });

  it('are ambiguous if there are only four, until a start is given', () => {
    const solve = (options) =>
      layouts(5, 'AAAA', (site, _, seed) => solveAll(site, simulate({ site, path, count: 1, seed }), options));
    const blind = solve({});
    expect(blind.filter(({ status }) => status === 'ambiguous').length).toBeGreaterThanOrEqual(3);
    expect(worstGiven(blind)).toBeLessThan(2);
    expect(worst(solve({ start: { x: 30, y: 10, z: 0 } }))).toBeLessThan(2);
  });

  it('need no start either if four ranges were never wrapped', () => {
    const site = ringSite([400, 2500, 4000, 1200]);
    const ranges = site.transmitters.map((transmitter) => ({
      transmitter: transmitter.id,
      range: distance(transmitter, path(0)),
    }));
    expect(worst(solveAll(site, [{ time: 0, ranges, truth: path(0) }]))).toBeLessThan(0.01);
  });

  it('recover from a wrong start, from an outage with a long move, and from a false position', () => {
    const far = { x: 1200, y: -900, z: HEIGHT };
    const travels = (time) => (time === 3 || time > 6 ? far : path(time));
    const fixes = layouts(3, 'AAAAAAAA', (site, _, seed) => {
      const error = (_i, _at, time) => (time === 6 ? Number.NaN : 0);
      return solveAll(site, simulate({ site, path: travels, count: 9, interval: 1, error, seed }), {
        start: { x: -2000, y: 1500, z: 0 },
      });
    });
    expect(worst(fixes.filter(({ time }) => time !== 6))).toBeLessThan(1);
  });
});

describe('a chosen rule or wrap length shows its defect', () => {
  const site = ringSite([100, 250, 400, 550, 700, 850, 1000, 1150]);
  const epochs = simulate({ site, path: standing(0, 0), count: 30, noise: 0.02 });
  const start = epochs[0].truth;
  const rangeError = ({ ranges }) =>
    Math.max(...ranges.map(({ range }, i) => Math.abs(range - ranges[0].range - 150 * i)));

  it('the original rule gives wrong wraps and no fix for them', () => {
    const wrong = solveAll(site, epochs, { start, ambiguity: 'original' }).filter((fix) => rangeError(fix) > 1000);
    expect(wrong.length).toBeGreaterThan(3);
    expect(wrong.filter(({ position }) => position)).toEqual([]);
    expect(Math.max(...solveAll(site, epochs, { start, ambiguity: 'thesis' }).map(rangeError))).toBeLessThan(0.3);
  });

  it("the thesis's rule fails where the transmitters are equally near", () => {
    const ring = ringSite();
    const fixes = solveAll(ring, simulate({ site: ring, path: standing(0, 0), count: 10 }), {
      start,
      ambiguity: 'thesis',
    });
    expect(fixes.filter(({ position }) => !position).length).toBeGreaterThan(5);
  });

  it('1536 m puts 1.06 m on each wrapped range', () => {
    expect(quantile(solveAll(site, epochs, { start, wrapLength: 1536 }).map(rangeError), 0.75)).toBeGreaterThan(0.9);
  });
});

it.each([
  [[6, 7], 25, 0.05],
  [[5, 6, 7], -25, 0.05],
  [[5, 6, 7], 25, 2],
  [[0, 3, 5], -25, 2],
])(
  'transmitters %j that drift off at %i m/s are left out until they are back (epochs %f s apart)',
  (lost, speed, interval) => {
    const site = ringSite();
    const error = (i, _, time) =>
      lost.includes(i) && time > 10 * interval && time < 80 * interval ? speed * (time - 10 * interval) : 0;
    const fixes = solveAll(site, simulate({ site, path, count: 100, interval, statesSigma: true, error }));
    expect(worstGiven(fixes)).toBeLessThan(0.3);
    expect(fixes.slice(14, 80).map(leftOut)).toEqual(Array(66).fill(lost));
    expect(fixes.slice(82).flatMap(leftOut)).toEqual([]);
  },
);

it.each([1, 0.5])('random ranges from a share of %f of the transmitters give no confident fix', (heard) => {
  const random = new Random(heard);
  const site = ringSite();
  const error = (_i, _at, time) =>
    time < 10 || time >= 70 ? 0 : random.uniform() < heard ? random.uniform(0, 1535) : Number.NaN;
  const fixes = solveAll(site, simulate({ site, path, count: 75, interval: 1, statesSigma: true, error }));
  expect(fixes.slice(10, 70).filter(({ position, error, ellipse }) => position && error > ellipse.major)).toEqual([]);
  expect(worst(fixes.slice(70))).toBeLessThan(0.3);
});

it('the ellipse grows and shrinks with the errors, though the stated sigma does not', () => {
  const random = new Random(3);
  const site = ringSite();
  const error = (_i, _at, time) => (time >= 50 && time < 100 ? random.normal(0, 2) : 0);
  const fixes = solveAll(site, simulate({ site, path, count: 150, interval: 1, statesSigma: true, error }));
  const [before, during, after] = [30, 80, 130].map((from) =>
    mean(fixes.slice(from, from + 20).map(({ ellipse }) => ellipse.major)),
  );
  expect(during / before).toBeGreaterThan(25);
  expect(after / before).toBeLessThan(2);
});

it.each([0.4, 6])('with most paths blocked and late by %f m, fixes beat least squares by a fifth', (delay) => {
  const random = new Random(delay);
  const site = ringSite([10, 14, 9, 15, 11, 13, 12, 10].map((radius) => radius * (1 + delay)));
  const error = () => (random.uniform() < 0.7 ? random.exponential(delay) : 0);
  const epochs = simulate({ site, path: wandering(random, 6), count: 300, interval: 0.5, noise: delay / 10, error });
  const [adaptive, plain] = [{}, { profile: 'classic', ambiguity: 'rounding' }].map((options) =>
    errorsOf(solveAll(site, epochs, options)),
  );
  expect(quantile(adaptive, 0.5)).toBeLessThan(0.8 * quantile(plain, 0.5));
  expect(quantile(adaptive, 0.95)).toBeLessThan(quantile(plain, 0.95));
});

it('good ranges place a receiver far outside the transmitters without bias', () => {
  const site = ringSite();
  const fixes = solveAll(site, simulate({ site, path: standing(200, 20), count: 200, noise: 0.02 }));
  expect(Math.abs(mean(fixes.map(({ position }) => position.x)) - 200)).toBeLessThan(0.15);
});

it("learns no errors from the site's extent when there is no range to spare", () => {
  const places = [
    [-20.5, 4.3, 28],
    [-4.1, 4.3, 40],
    [4.1, -4.3, 2],
  ];
  const site = {
    transmitters: places.map(([x, y, z], i) => ({ id: `TM${i + 1}`, x, y, z: z - 36.3 + HEIGHT, chain: 'A' })),
  };
  // A second solution lies within the extent, 25 m south of this place outside it.
  const outside = { site, path: standing(-2.2, 20.8), count: 30, statesSigma: true, clock: (time) => 90 * time };
  const start = { x: 3.4, y: 16.6, z: HEIGHT };
  const fixes = [1, 2, 3, 4].flatMap((seed) => solveAll(site, simulate({ ...outside, seed }), { start }));
  expect(fixes.filter(({ position }) => position).length).toBeGreaterThan(0.9 * fixes.length);
  expect(worstGiven(fixes)).toBeLessThan(2);
});

it('a receiver that is still there after an hour gets its fix from four transmitters of a wide site', () => {
  const places = [
    [0, 1937, 8],
    [-969, 1937, 40],
    [0, 0, 12],
    [969, 0, 34],
  ];
  const site = { transmitters: places.map(([x, y, z], i) => ({ id: `TM${i + 1}`, x, y, z, chain: 'A' })) };
  const given = { site, path: standing(0.1, 0.15), count: 8, noise: 0.07, statesSigma: true };
  const afterPause = Array.from({ length: 20 }, (_, seed) => {
    const epochs = simulate({ ...given, seed }).map((epoch, i) => ({
      ...epoch,
      time: epoch.time + (i < 3 ? 0 : 3600),
    }));
    return solveAll(site, epochs, { start: { x: 6, y: -5, z: HEIGHT } }).slice(3);
  }).flat();
  expect(afterPause.filter(({ error }) => error < 1).length).toBeGreaterThan(0.95 * afterPause.length);
});
