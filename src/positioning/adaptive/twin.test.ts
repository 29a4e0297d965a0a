import { expect, it } from 'vitest';
import { HEIGHT, ringSite, simulate, solveAll, standing } from '../../../test/support/tracks.js';

const clock = (time) => 90 * time;
const siteOf = (places) => ({
  transmitters: places.map(([x, y, z], i) => ({ id: `TM${i + 1}`, x, y, z, chain: 'A' })),
});

it.each([
  [
    '5 m away',
    [
      [-1706, 291, 2],
      [59, 416, 18],
      [-1640, 352, 34],
    ],
  ],
  [
    'in a long valley',
    [
      [-2004, 1138, 2],
      [-1501, 327, 18],
      [-32, 734, 34],
    ],
  ],
])("keeps the truth within a fix's ellipse when it has a twin beyond the mast: %s", (_, far) => {
  const site = siteOf([[0, 0, HEIGHT + 0.9], ...far]);
  const fixes = [1, 2, 3, 4, 5].flatMap((seed) => {
    const epochs = simulate({
      site,
      path: standing(-0.4, 0.25),
      count: 60,
      noise: 0.07,
      statesSigma: true,
      clock,
      seed,
    });
    return solveAll(site, epochs, { start: { x: 5, y: -4, z: HEIGHT } }).filter(({ position }) => position);
  });
  expect(fixes.length).toBeGreaterThan(150);
  expect(fixes.filter(({ error, ellipse }) => error > ellipse.major).length).toBeLessThan(0.1 * fixes.length);
});

it('stays sharp beside a mast where the others surround it', () => {
  const { transmitters } = ringSite([100, 100, 100, 100]);
  const site = siteOf([[0, 0, 4], ...transmitters.map(({ x, y, z }) => [x, y, z])]);
  const epochs = simulate({ site, path: standing(1, 0.5), count: 60, statesSigma: true, clock });
  expect(
    Math.max(
      ...solveAll(site, epochs)
        .slice(20)
        .map(({ ellipse }) => ellipse.major),
    ),
  ).toBeLessThan(0.2);
});
