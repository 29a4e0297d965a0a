// From sound ranges to the fix: whether there is one, where, and how high.

import { horizontalDistance, type Point } from '../../../src/geodesy/types.js';
import { median, quantile, sum } from '../../../src/numerics/statistics.js';
import { WRAP_LENGTH } from '../../../src/signal/plan.js';
import { FEWEST_FOR_A_FIX } from '../judge/demand.js';
import { saysContradiction, statusCounts } from '../measures/evidence.js';
import { LONGEST_LAG, mayMixChains } from './clocks.js';
import { showsWraps } from './ranges.js';
import { fixed, fixIsWorse, mostly, type Suspect, toleranceOf, type Witnessed } from './witnessed.js';

type Plane = Pick<Point, 'x' | 'y'>;
type Pair = { given: Point; due: Point; epoch: Witnessed };

const RIGHT = 'Its ranges are right.';
/** m by which a height may differ from one that was to be held, and from the barometer's. */
const HEIGHT = { held: 0.2, barometer: 1 };

/** The share of the epochs below which a miss is too rare for a lag. */
const RARE = 0.25;

const hasFix = ({ firmware }: Witnessed): boolean => firmware.fix?.position !== undefined;

function pairsOf(epochs: readonly Witnessed[]): Pair[] {
  return epochs.flatMap((epoch) => {
    const [given, due] = [epoch.firmware.fix?.position, epoch.resolved?.fix?.position];
    return given && due ? [{ given, due, epoch }] : [];
  });
}

function heightIsWorse(epoch: Witnessed): boolean {
  const { firmware, resolved, setup, lacks } = epoch;
  const [given, due, truth] = [firmware.fix?.position?.z, resolved?.fix?.position?.z, firmware.truth.position?.z];
  if (given === undefined || due === undefined || truth === undefined || lacks.firmware.height) return false;
  if (setup?.height !== undefined) return Math.abs(given - setup.height) > HEIGHT.held;
  return firmware.pressures !== undefined && Math.abs(given - truth) > HEIGHT.barometer + 2 * Math.abs(due - truth);
}

function isBaseless(epoch: Witnessed): boolean {
  const isStarved = epoch.resolved !== undefined && epoch.firmware.ranges.length < FEWEST_FOR_A_FIX;
  return isStarved && typeof epoch.findings.falseFixes === 'object';
}

/** It is far off with a fix that neither its own ranges nor the samples give. */
function isGuessed({ resolved, bench, findings, demand }: Witnessed): boolean {
  const isUndecided = resolved !== undefined && !resolved.fix?.position && !bench.fix?.position;
  return isUndecided && demand.onAir.length >= FEWEST_FOR_A_FIX && typeof findings.hazardousFixes === 'object';
}

/** A wrong wrap or clock term that it does not show would look the same. */
function mayBeHidden(epoch: Witnessed): boolean {
  const ranges = epoch.firmware.truth.signals.map(({ range }) => range);
  const spansWraps = Math.max(...ranges) - Math.min(...ranges) > WRAP_LENGTH / 2;
  return mayMixChains(epoch) || (!showsWraps(epoch) && (spansWraps || saysContradiction(epoch.firmware)));
}

/** Ways in which a fix is made from the right one. Each is fitted to the pairs, and says what it found. */
const DISTORTIONS: ((pairs: readonly Pair[]) => { made: (due: Point) => Plane; text: string })[] = [
  () => ({ made: ({ x, y }) => ({ x: y, y: x }), text: 'have x and y swapped' }),
  () => {
    const span = 2 ** 16 / 100;
    const kept = (value: number): number => value - span * Math.round(value / span);
    return {
      made: ({ x, y }) => ({ x: kept(x), y: kept(y) }),
      text: 'overflow at ±327 m, as 16 bits of centimetres do',
    };
  },
  (pairs) => {
    const product = (pick: (pair: Pair) => Point): number =>
      sum(pairs.map((pair) => pick(pair).x * pair.due.x + pick(pair).y * pair.due.y));
    const scale = product(({ given }) => given) / product(({ due }) => due);
    // At one place near the origin, almost any shift can be told as a scale.
    const factor = Math.abs(scale - 1) < 0.05 ? scale : Number.NaN;
    const text = `lie ${(100 * Math.abs(scale - 1)).toFixed(2)} % too ${scale > 1 ? 'far from' : 'near to'} the origin`;
    return { made: ({ x, y }) => ({ x: factor * x, y: factor * y }), text };
  },
  (pairs) => {
    const [east, north] = (['x', 'y'] as const).map((axis) =>
      median(pairs.map(({ given, due }) => given[axis] - due[axis])),
    );
    const ways = [
      Math.abs(east) > 0.1 * Math.abs(north) && `${fixed(east)} ${east < 0 ? 'west' : 'east'}`,
      Math.abs(north) > 0.1 * Math.abs(east) && `${fixed(north)} ${north < 0 ? 'south' : 'north'}`,
    ];
    const text = `are ${ways.filter(Boolean).join(' and ')} of what those ranges give`;
    return { made: ({ x, y }) => ({ x: x + east, y: y + north }), text };
  },
];

function placePattern(blamed: readonly Witnessed[], all: readonly Witnessed[]): string | undefined {
  const [pairs, given] = [pairsOf(blamed), pairsOf(all)];
  const often = pairs.length < 0.9 * given.length ? ` in ${pairs.length} of ${given.length} epochs` : '';
  const places = (pick: (pair: Pair) => Point): number =>
    new Set(pairs.map((pair) => `${pick(pair).x} ${pick(pair).y}`)).size;
  const settled = blamed.some(({ steadyFor }) => steadyFor > LONGEST_LAG);
  if (pairs.length >= 10 && places(({ given }) => given) <= 0.1 * places(({ due }) => due)) {
    const onGrid = mostly(pairs, ({ given: { x, y } }) => Number.isInteger(2 * x) && Number.isInteger(2 * y));
    if (onGrid) return `${RIGHT} Its fixes are rounded to a coarse grid.`;
    const spread = quantile(
      pairs.map(({ due }) => horizontalDistance(due, pairs[0].due)),
      1,
    );
    if (settled || spread > 2) return `${RIGHT} Its fix stands still and does not follow them.`;
  }
  for (const { made, text } of DISTORTIONS.map((fit) => fit(pairs))) {
    const fits = ({ given, due, epoch }: Pair): boolean =>
      horizontalDistance(given, { ...due, ...made(due) }) < toleranceOf(epoch) / 2;
    if (mostly(pairs, fits) && settled) return `${RIGHT} Its fixes ${text}${often}.`;
  }
  // A lag would show in most of the epochs in motion.
  const isRare = pairs.length < RARE * given.filter(({ epoch }) => epoch.steadyFor <= LONGEST_LAG).length;
  if (!mostly(blamed, (epoch) => (isRare || epoch.steadyFor > LONGEST_LAG) && !mayBeHidden(epoch))) return undefined;
  const typical = median(pairs.map(({ given, due }) => horizontalDistance(given, due)));
  return `${RIGHT} Its fixes are typically ${fixed(typical)} from what those ranges give${often}.`;
}

function heightPattern(blamed: readonly Witnessed[]): string | undefined {
  const pairs = pairsOf(blamed);
  const excess = median(pairs.map(({ given, due }) => given.z - due.z));
  if (mostly(pairs, ({ given, due }) => Math.abs(given.z + due.z) < HEIGHT.held))
    return `${RIGHT} Its height has the wrong sign.`;
  if (mostly(pairs, ({ given, due }) => Math.abs(given.z - due.z - excess) < HEIGHT.held))
    return `${RIGHT} Its height is ${fixed(excess)} too ${excess > 0 ? 'high' : 'low'}.`;
  const typical = median(pairs.map(({ given, due }) => Math.abs(given.z - due.z)));
  const source = blamed.some(({ firmware }) => firmware.pressures) ? "the barometer's" : 'the one that it was told';
  return `Its height is typically ${fixed(typical)} from ${source}.`;
}

function absencePattern(blamed: readonly Witnessed[], all: readonly Witnessed[]): string | undefined {
  const fixes = all.filter(hasFix);
  // Neither a wrap nor a clock makes a firmware stay silent, wait, or miss its height.
  const isOwnDoing = blamed.every(
    ({ firmware: { fix } }) => fix === undefined || /^acquiring$|height/.test(fix.status),
  );
  if (!isOwnDoing && blamed.some(mayBeHidden) && !fixes.some(mayBeHidden)) return undefined;
  if (blamed.some(({ firmware }) => saysContradiction(firmware)) && blamed.some(mayBeHidden)) return undefined;
  const enough = `${RIGHT.slice(0, -1)}, and enough for a fix`;
  const counts = (epochs: readonly Witnessed[]): number[] => epochs.map(({ firmware }) => firmware.ranges.length);
  const [most, fewest] = [quantile(counts(blamed), 1), quantile(counts(fixes), 0)];
  if (most < fewest) return `${enough}, but it gives none with ${most} transmitters or fewer.`;
  const [first, last] = [blamed[0], fixes.at(-1)].map((epoch) => epoch?.firmware.time ?? Number.NaN);
  if (last < first) return `${enough}, but it gives none from ${first.toFixed(1)} s on.`;
  return `${enough}. ${statusCounts(all.filter((epoch) => hasFix(epoch) || blamed.includes(epoch)).map(({ firmware }) => firmware))}`;
}

export const solver: Suspect = {
  blame: (epoch) => fixIsWorse(epoch) || heightIsWorse(epoch) || isBaseless(epoch) || isGuessed(epoch),
  pattern(blamed, all) {
    const kinds: [Witnessed[], typeof placePattern][] = [
      [blamed.filter(heightIsWorse), heightPattern],
      [blamed.filter((epoch) => !hasFix(epoch)), absencePattern],
      [blamed.filter((epoch) => hasFix(epoch) && fixIsWorse(epoch)), placePattern],
      [blamed.filter(isBaseless), baselessPattern],
      [blamed.filter(isGuessed), ({ length }) => `It gives a fix where its ranges decide none, in ${length} epochs.`],
    ];
    const [[epochs, pattern]] = kinds.sort(([a], [b]) => b.length - a.length);
    return pattern(epochs, all);
  },
};

function baselessPattern(blamed: readonly Witnessed[]): string {
  const starved = `when it has fewer than ${FEWEST_FOR_A_FIX} ranges, in ${blamed.length} epochs`;
  return mostly(blamed, ({ setAside }) => setAside === 'coasting')
    ? `It coasts further off than its accuracy says ${starved}.`
    : `It goes on giving a fix for longer than it may coast ${starved}.`;
}
