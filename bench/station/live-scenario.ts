// What the live view does on the rig, for as long as it is left on. It checks nothing and keeps nothing.

import type { Point } from '../../src/geodesy/types.js';
import { mean } from '../../src/numerics/statistics.js';
import { pressureAt } from '../../src/positioning/barometer.js';
import type { Site } from '../../src/positioning/site.js';
import { indoorChannel } from '../../src/propagation/indoor.js';
import type { RigFacts } from '../rigs/facts.js';
import { type Scenario, type ScenarioContext, scenario } from '../scenario/scenario.js';
import { carrierSet, inChains, ring, sceneAt } from '../scenario/tracks/scene.js';
import { walkThrough } from '../scenario/tracks/walk.js';

/** m between the places that the generators play, and the epochs at each. */
const [STRIDE, EPOCHS_AT_PLACE] = [0.6, 8];
const EPOCHS_WHEN_LISTENING = 40;
/** dBm at each transmitter's antenna, in a building. */
const ANTENNA_LEVEL = 10;
/** Pa at the reference barometer, and the noise of a reading. */
const BAROMETER = { reference: 95_000, noise: 2 };
/** Two clocks and a position leave too few ranges to spare with less. */
const FEWEST_TO_SPLIT = 8;
/** For a rig with no site file. */
const STAND_IN = ring(Array(8).fill(60));

/** `between` is awaited after each short capture. */
export function liveScenario(facts: RigFacts, between: () => Promise<void>): Scenario {
  return scenario({
    name: 'live',
    purpose: 'Shows the receiver at work.',
    needs: ['receiver'],
    checks: {},
    async run(context) {
      if (context.rig.transmitters) return walk(context, playable(facts), between);
      await context.rig.receiver.configure(facts.site && { site: facts.site });
      for (;;) {
        await context.rig.receiver.capture(EPOCHS_WHEN_LISTENING);
        await between();
      }
    },
  });
}

async function walk(
  { rig, random }: Pick<ScenarioContext<'receiver'>, 'rig' | 'random'>,
  site: Site & { barometerHeight: number },
  between: () => Promise<void>,
): Promise<void> {
  const points = site.points?.length ? site.points : [middleOf(site)];
  const options = site.floors?.length ? { level: ANTENNA_LEVEL, channel: indoorChannel(site, 1).paths } : {};
  const { reference, noise } = BAROMETER;
  await rig.receiver.configure({ site, start: points[0] });
  for (const place of thereAndBack(points)) {
    const receiver = random.normal(pressureAt(place.z - site.barometerHeight, reference), noise);
    await rig.receiver.setPressures({ receiver, reference });
    await rig.transmitters?.emit(sceneAt(site, place, options));
    await rig.receiver.capture(EPOCHS_AT_PLACE);
    await between();
  }
}

/** The site in chains that the generators can play: its own if they fit, else one, or two halves. */
function playable({ site: given = STAND_IN, chains, receiver }: RigFacts): Site & { barometerHeight: number } {
  const own = new Set(given.transmitters.map(({ chain }) => chain)).size;
  const numbers = given.transmitters.map(carrierSet);
  const half = Math.ceil(numbers.length / 2);
  const canSplit = chains.length > 1 && numbers.length >= FEWEST_TO_SPLIT;
  const keep = own <= chains.length && (own > 1 || !canSplit || !receiver.takesSite);
  const site = keep ? given : inChains(given, canSplit ? [numbers.slice(0, half), numbers.slice(half)] : [numbers]);
  return { ...site, barometerHeight: site.barometerHeight ?? 0 };
}

function middleOf({ transmitters }: Site): Point {
  const [x, y, z] = (['x', 'y', 'z'] as const).map((axis) => mean(transmitters.map((one) => one[axis])));
  return { x, y, z };
}

/** Through the points and back again, without end. */
function* thereAndBack(points: readonly Point[]): Generator<Point> {
  const round = walkThrough([...points, ...points.slice(0, -1).reverse()], STRIDE).map(({ position }) => position);
  yield round[0];
  for (;;) yield* round.length > 1 ? round.slice(1) : round;
}
