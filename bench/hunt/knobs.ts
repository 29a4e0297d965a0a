// For each knob: how a setting is drawn, which settings are simpler, and what it is called.
import type { Random } from '../../src/numerics/random.js';
import { BAND_END, BAND_START } from '../../src/signal/plan.js';
import { ALL, type Before, type Case, type KnobName, PLAIN, type Place } from './case.js';
import { chance, logUniform, pick, rounded, signed, significant, some } from './draws.js';

interface Knob<T> {
  title: string;
  /** How often it is turned, against the others. Default: 1. */
  weight?: number;
  draw(random: Random): T;
  /** Settings short of the plain one, the simplest first. */
  simpler?(value: T): T[];
  /** Its class of settings, for coverage and for telling like findings. */
  bin(value: T): string;
  words(value: T): string;
}

const names = (ids: readonly number[]): string => ids.map((id) => `TM${id}`).join(', ');
const lessOne = <T>(items: readonly T[]): T[][] => items.map((_, i) => items.toSpliced(i, 1));
const eachAlone = <T>(items: readonly T[]): T[][] =>
  items.length > 1 ? [...items.map((one) => [one]), ...lessOne(items)] : [];
const rounder = (value: number): number[] => [1, 2].map((digits) => significant(value, digits));
/** Round numbers on the way from the plain setting. */
const nearer = (value: number, plain: number): number[] =>
  [0.1, 0.5, 1]
    .flatMap((share) => rounder(plain + share * (value - plain)))
    .filter((one) => Math.abs(one - plain) <= 1.1 * Math.abs(value - plain));

function band(value: number, edges: readonly number[], unit: string): string {
  const above = edges.findIndex((edge) => value < edge);
  if (above === 0) return `below ${edges[0]} ${unit}`;
  return above < 0 ? `${edges.at(-1)} ${unit} or more` : `${edges[above - 1]} to ${edges[above]} ${unit}`;
}

const drawHeard = (random: Random): number[] => some(random, ALL, pick(random, [2, 3, 4, 4, 5, 5, 5, 6, 6, 7, 7]));
const drawLevel = (random: Random): number =>
  rounded(chance(random, 0.75) ? random.uniform(-94, -53) : random.uniform(-106, -42), 1);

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

function drawBefore(random: Random): Before {
  return pick<Before>(random, [
    { kind: 'other site' },
    { kind: 'outage', seconds: logUniform(random, 1, 300) },
    { kind: 'pause', seconds: logUniform(random, 2, 8000) },
    { kind: 'other transmitters', heard: ALL },
    { kind: 'other transmitters', heard: drawHeard(random) },
    { kind: 'other level', level: drawLevel(random) },
    { kind: 'other place', metres: logUniform(random, 0.5, 20) },
  ]);
}

function beforeWords(before: Before): string {
  if ('seconds' in before) return `after ${before.kind === 'pause' ? 'a pause' : 'an outage'} of ${before.seconds} s`;
  if ('heard' in before) return `after hearing ${names(before.heard)}`;
  if ('level' in before) return `after a level of ${before.level} dBm`;
  return 'metres' in before ? `after a move of ${before.metres} m` : 'after another site';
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

const driftKnob = (title: string, weight: number, most: number): Knob<number> => ({
  title,
  weight,
  draw: (random) => signed(random, logUniform(random, 1e-8, most)),
  simpler: rounder,
  bin: (drift) => (drift ? band(1e6 * Math.abs(drift), [0.1, 0.5], 'ppm') : 'none'),
  words: (drift) => `${title.toLowerCase()} by ${significant(1e6 * drift, 3)} ppm`,
});

export const KNOBS: { [Name in KnobName]: Knob<Case[Name]> } = {
  before: {
    title: 'What came before',
    draw: drawBefore,
    simpler: (before) =>
      'seconds' in before ? nearer(before.seconds, 1).map((seconds) => ({ ...before, seconds })) : [],
    bin: ({ kind }) => kind,
    words: beforeWords,
  },
  tone: {
    title: 'Tone',
    weight: 0.15,
    draw: (random) => ({
      frequency: significant(random.uniform(BAND_START, BAND_END), 6),
      above: rounded(random.uniform(-10, 20)),
    }),
    bin: (tone) => (tone ? 'present' : 'none'),
    words: (tone) => `a tone at ${(tone?.frequency ?? 0) / 1e6} MHz`,
  },
  echoes: {
    title: 'Echoes',
    weight: 0.4,
    draw: (random) =>
      some(random, ALL, pick(random, [1, 1, 2, 4, 8])).map((id) => ({
        id,
        delay: logUniform(random, 5, 450),
        gain: logUniform(random, 0.1, 2),
        phase: rounded(random.uniform(0, 2 * Math.PI), 1),
      })),
    simpler: (echoes) =>
      echoes.length === 1
        ? [[{ ...echoes[0], delay: significant(echoes[0].delay, 2), gain: significant(echoes[0].gain, 1), phase: 0 }]]
        : eachAlone(echoes),
    bin: (echoes) =>
      echoes.length === 0
        ? 'none'
        : echoes.some(({ gain }) => gain > 1)
          ? 'above the direct path'
          : 'below the direct path',
    words: (echoes) => echoes.map(({ id, delay, gain }) => `an echo of ${gain} at ${delay} m on TM${id}`).join(', '),
  },
  gains: {
    title: 'Spread of levels',
    draw: (random) => {
      const [count, most] = pick(random, [
        [1, 28],
        [1, 28],
        [3, 12],
        [8, 10],
      ]);
      return some(random, ALL, count).map((id) => ({ id, gain: rounded(random.uniform(-most, most), 1) }));
    },
    simpler: (gains) =>
      gains.length === 1 ? nearer(gains[0].gain, 0).map((gain) => [{ ...gains[0], gain }]) : eachAlone(gains),
    bin: (gains) =>
      gains.length ? band(Math.max(...gains.map(({ gain }) => Math.abs(gain))), [10, 20], 'dB') : 'none',
    words: (gains) =>
      gains.map(({ id, gain }) => `TM${id} ${Math.abs(gain)} dB ${gain < 0 ? 'down' : 'up'}`).join(', '),
  },
  level: {
    title: 'Level',
    weight: 1.5,
    draw: drawLevel,
    simpler: (level) => [rounded(level)],
    bin: (level) => band(level, [-95, -90, -85, -80, -75, -70, -65, -60, -55], 'dBm'),
    words: (level) => `at ${level} dBm`,
  },
  drift: driftKnob('All clocks detuned', 0.5, 2e-6),
  chainDrift: driftKnob('Second chain detuned', 1, 1e-6),
  secondChain: {
    title: 'Second chain',
    draw: (random) => some(random, ALL, pick(random, [1, 2, 3, 4, 4, 5, 6, 7])),
    simpler: (ids) => [ALL.slice(4), ALL.slice(-ids.length), ...lessOne(ids)],
    bin: ({ length }) => (length ? `${length} of 8` : 'none'),
    words: (ids) => `${names(ids)} on a second chain`,
  },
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
    simpler: (z) => nearer(z, 0),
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
  listsSilent: {
    title: 'Silent transmitters',
    draw: () => false,
    bin: (listed) => (listed ? 'in the site' : 'not in the site'),
    words: () => 'no others in the site',
  },
  heard: {
    title: 'Transmitters heard',
    weight: 1.5,
    draw: drawHeard,
    simpler: (heard) =>
      ALL.filter((id) => !heard.includes(id)).map((added) => ALL.filter((id) => id === added || heard.includes(id))),
    bin: ({ length }) => String(length),
    words: (heard) => `only ${heard.length} transmitters heard (${names(heard)})`,
  },
  epochs: {
    title: 'Epochs',
    weight: 0.03,
    draw: (random) => pick(random, [60, 60, 60, 60, 60, 240]),
    simpler: (epochs) => [20, 60].filter((fewer) => fewer < epochs),
    bin: String,
    words: (epochs) => `over ${epochs} epochs`,
  },
};

export const binOf = <Name extends KnobName>(one: Case, name: Name): string => KNOBS[name].bin(one[name]);
export const wordsOf = <Name extends KnobName>(one: Case, name: Name): string => KNOBS[name].words(one[name]);

export function simplerIn<Name extends KnobName>(one: Case, name: Name): Case[] {
  return (KNOBS[name].simpler?.(one[name]) ?? []).map((value) => ({ ...one, [name]: value }));
}
