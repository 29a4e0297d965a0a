// What the live view does on the rig, for as long as it is left on. It checks nothing and keeps nothing.

import type { Point } from '../../src/geodesy/types.js';
import { mean } from '../../src/numerics/statistics.js';
import { pressureAt } from '../../src/positioning/barometer.js';
import type { Site } from '../../src/positioning/site.js';
import type { Pressures } from '../../src/positioning/types.js';
import { indoorChannel } from '../../src/propagation/indoor.js';
import type { RigFacts } from '../rigs/facts.js';
import { type Scenario, type ScenarioContext, scenario } from '../scenario/scenario.js';
import { along } from '../scenario/tracks/route.js';
import { carrierSet, inChains, ring, sceneAt } from '../scenario/tracks/scene.js';
import { durationOf, section, travel, withRests } from '../scenario/tracks/trajectory.js';

/** s: each scene is held for a step, and the walk is loaded a leg at a time, so that it starts soon. */
const [STEP, LEG] = [0.1, 20];
/** For a rig that cannot play a route. */
const STEPPING = { stride: 0.6, epochs: 8 };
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
      if (context.rig.routes) return walk(context, playable(facts), between);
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
  const pressuresOf = ({ z }: Point): Pressures => ({
    receiver: random.normal(pressureAt(z - site.barometerHeight, reference), noise),
    reference,
  });
  // Through the points and back again, without end.
  const way = travel([...points, ...points.slice(0, -1).reverse()]);
  const round = durationOf(way) > 0 ? way : withRests(way, 0, LEG);
  for (let from = 0; ; from = from + LEG < durationOf(round) ? from + LEG : 0) {
    const leg = section(round, from, Math.min(from + LEG, durationOf(round)));
    const route = along(leg, (place) => sceneAt(site, place, options), { pressuresOf, step: STEP });
    await rig.routes?.play(route, { stepping: STEPPING, between });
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
