// The knobs of the layout, the receiver's place in it, and what it is told of that.
import type { Random } from '../../src/numerics/random.js';
import { ALL, PLAIN, type Place } from './case.js';
import { chance, logUniform, pick, rounded, signed, significant } from './draws.js';
import { band, type Knobs, nearer, rounder } from './knob.js';

function drawPlace(random: Random): Place {
  const id = pick(random, ALL);
  const free = (reach: number): Place => ({
    kind: 'free',
    reach: rounded(reach, 2),
    bearing: chance(random, 0.25) ? 45 * (id - 1) : rounded(random.uniform(0, 360)),
  });
  return pick<Place>(random, [
    free(Math.sqrt(random.uniform())),
    free(Math.sqrt(random.uniform())),
    free(pick(random, [0, 0, 0.5, 1])),
    free(random.uniform(1, 1.4)),
    free(random.uniform(1, 2.5)),
    { kind: 'mast', id, off: 0 },
    { kind: 'mast', id, off: logUniform(random, 0.1, 10) },
    { kind: 'wrap', id, wraps: pick(random, [0.5, 1]) },
  ]);
}

function placeBin(place: Place): string {
  if (place.kind !== 'free') return place.kind === 'mast' ? 'under a mast' : 'on a wrap';
  return place.reach === 0 ? 'at the centre' : place.reach < 1 ? 'inside' : 'outside';
}

function placeWords(place: Place): string {
  if (place.kind === 'mast') return place.off ? `${place.off} m from the mast of TM${place.id}` : `under TM${place.id}`;
  if (place.kind === 'wrap') return `where two distances differ by ${place.wraps === 1 ? 'a' : 'half a'} wrap`;
  return place.reach === 0 ? 'at the centre' : `${place.reach} radii from the centre`;
}

export const GEOMETRY_KNOBS: Knobs<'start' | 'height' | 'origin' | 'z' | 'masts' | 'shape' | 'size' | 'place'> = {
  start: {
    title: 'Start position',
    weight: 0.7,
    draw: (random) => pick(random, [null, null, 0, logUniform(random, 1, 50), logUniform(random, 15, 50)]),
    simpler: (off) => (off ? rounder(off) : []),
    bin: (off) => (off === null ? 'none' : off === 0 ? 'exact' : `${band(off, [15], 'm')} off`),
    words: (off) => (off === null ? 'no start position' : `a start position ${off} m off`),
  },
  height: {
    title: 'Height',
    weight: 0.7,
    draw: (random) => pick(random, ['barometer', 'free'] as const),
    bin: (height) => height,
    words: (height) => (height === 'free' ? 'no height given' : 'height by barometer'),
  },
  origin: {
    title: 'From the origin',
    draw: (random) => {
      const [far, any] = [signed(random, logUniform(random, 50, 8e6)), signed(random, logUniform(random, 50, 8e6))];
      return pick(random, [
        { east: far, north: 0 },
        { east: 0, north: far },
        { east: far, north: any },
      ]);
    },
    simpler: ({ east, north }) => [
      { east, north: 0 },
      { east: 0, north },
      ...[0.01, 0.1, 0.5, 1].map((share) => ({
        east: significant(share * east, 1),
        north: significant(share * north, 1),
      })),
    ],
    bin: ({ east, north }) =>
      east || north ? band(Math.hypot(east, north) / 1000, [1, 10, 100, 1000], 'km') : 'at it',
    words: ({ east, north }) => `the layout ${east} m east and ${north} m north of the origin`,
  },
  z: {
    title: 'Antenna height',
    draw: (random) =>
      rounded(
        pick(random, [
          0,
          4,
          random.uniform(-15, 0),
          random.uniform(0, 12),
          random.uniform(0, 12),
          random.uniform(12, 120),
        ]),
        1,
      ),
    simpler: (z) => nearer(z, 0).map((one) => rounded(one, 1)),
    bin: (z) => band(z, [0, 4, 12], 'm'),
    words: (z) => `the antenna at z = ${z} m`,
  },
  masts: {
    title: 'Mast heights',
    draw: (random) => pick(random, ['mixed', 'mixed', 0, rounded(logUniform(random, 2, 80))] as const),
    bin: (masts) => (masts === 'mixed' ? masts : band(masts, [2, 10], 'm')),
    words: (masts) => (masts === 'mixed' ? 'masts of mixed heights' : `masts of ${masts} m`),
  },
  shape: {
    title: 'Layout',
    draw: (random) => pick(random, ['square', 'arc', 'corridor', random.uint32(), random.uint32()] as const),
    bin: (shape) => (typeof shape === 'number' ? 'scattered' : shape),
    words: (shape) => (typeof shape === 'number' ? 'a scattered layout' : `the ${shape} layout`),
  },
  size: {
    title: 'Layout radius',
    weight: 1.3,
    draw: (random) => (chance(random, 0.6) ? logUniform(random, 5, 400) : logUniform(random, 400, 2000)),
    simpler: (size) => nearer(size, PLAIN.size),
    bin: (size) => band(size, [20, 100, 400, 800], 'm'),
    words: (size) => `a layout of radius ${size} m`,
  },
  place: {
    title: 'Place',
    weight: 2,
    draw: drawPlace,
    simpler: (place) => {
      if (place.kind === 'mast')
        return [
          { ...place, off: 0 },
          { ...place, id: 1 },
        ];
      if (place.kind === 'wrap') return [];
      return [{ ...place, bearing: 0 }, ...rounder(place.reach).map((reach) => ({ ...place, reach }))];
    },
    bin: placeBin,
    words: placeWords,
  },
};
