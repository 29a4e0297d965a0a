// Two generators on one reference start some nanoseconds apart, and differently each time. This takes that out.
// The skew is measured with no drum in line, so what a drum adds is never trimmed away.
import type { Measurement } from '../../../reports/verdicts/measurement.js';
import { SPEED_OF_LIGHT } from '../../../src/signal/plan.js';
import { Skipped } from '../../live/live-rig.js';
import type { RigFacts } from '../../rigs/facts.js';
import { formatQuantity } from '../../support/units.js';
import { totalLevel } from '../tracks/scene.js';
import { canListen, listen, NO_LISTENER } from './listening.js';
import type { Emission } from './outputs.js';
import { canResume, send } from './playback.js';
import { skewIn } from './skew.js';
import type { Stage } from './stage.js';
import { setDrums } from './switching.js';
import { canTrim, clearTrim, PAIR, trim } from './trim.js';

/** The skew that may be left in m, and the most starts. Without a delay setting, only another start changes it. */
const BY_DELAY = { tolerance: 0.02, starts: 6 };
const BY_CHANCE = { tolerance: 0.15, starts: 60 };
const MOST_TRIMS = 3;
/** m, expanded and assumed: ripple and reflections bend the bench's measurement and the receiver's differently. */
const ALLOWANCE = 0.05;

/** The expanded uncertainty of an alignment on a clean signal, as it is known beforehand, m. */
export function alignmentBound(facts: RigFacts): number {
  return (canTrim(facts) ? BY_DELAY : BY_CHANCE).tolerance + ALLOWANCE;
}

export function whyUnalignable(facts: RigFacts): string | undefined {
  return canListen(facts) ? undefined : `the skew between the generators' starts cannot be measured: ${NO_LISTENER}`;
}

/** Starts the generators, aligns them, and then puts the drums in. `emission` must heed the skew's lead. */
export async function startAligned(stage: Stage, emission: () => Emission): Promise<void> {
  const { facts } = stage;
  const obstacle = whyUnalignable(facts);
  if (obstacle) throw new Skipped(obstacle);
  const { tolerance, starts } = canTrim(facts) ? BY_DELAY : BY_CHANCE;
  let skew: Measurement | undefined;
  for (let start = 0; start < starts; start++) {
    const started = emission();
    const attenuation = attenuationMeanwhile(stage, started);
    await setDrums(stage, 0);
    await clearTrim(stage);
    await send(stage, { ...started, attenuation }, () => false);
    skew = await measureSkew(stage);
    stage.skew.started(skew.value);
    skew = await trimmed(stage, skew, tolerance);
    if (isWithin(skew, tolerance)) {
      const chains = started.outputs.map(({ chain }) => chain);
      const stayOn = chains.filter((chain) => !canResume(stage, chain));
      await setDrums(stage, stage.patch.drumsRequested, stayOn);
      await send(stage, started, () => true);
      stage.skew.alignedWithin(Math.abs(skew.value) + Math.hypot(skew.above, ALLOWANCE));
      return;
    }
    stage.skew.leadByUsualSkew();
  }
  const [first, second] = PAIR.map((chain) => facts.chains[chain].generator);
  const apart = formatQuantity(Math.abs(skew?.value ?? 0) / SPEED_OF_LIGHT, 's');
  const problem = `${first} and ${second} are still ${apart} apart after ${starts} starts`;
  if (!canTrim(facts)) throw new Skipped(`${problem}: their starts jitter too much, and neither has a delay setting`);
  throw new Error(`${problem} and trims: their start jitter exceeds the I/Q delay, or they do not share one 10 MHz`);
}

function isWithin({ value, above }: Measurement, tolerance: number): boolean {
  return Math.abs(value) <= Math.max(tolerance, above);
}

/** The receiver is not shown the misaligned signal, unless it is the one to measure it. */
function attenuationMeanwhile(stage: Stage, { outputs, attenuation }: Emission): number {
  const { scope, attenuation: range, receiver } = stage.facts;
  const meanwhile = scope && range ? range.max : attenuation;
  const total = totalLevel(outputs.map(({ chain, level }) => level - stage.patch.pathLoss(chain, 0) - meanwhile));
  if (total <= receiver.maxInput) return meanwhile;
  throw new Skipped(
    `aligning the generators without the drums would put ${formatQuantity(total, 'dBm')} on the receiver`,
  );
}

async function measureSkew(stage: Stage): Promise<Measurement> {
  const skew = skewIn(await listen(stage));
  if (skew) return skew;
  throw new Skipped("the skew between the generators' starts cannot be measured: the scene is too weak");
}

/** The skew that is left, as measured, once the generators' delays have taken up what they can. */
async function trimmed(stage: Stage, found: Measurement, tolerance: number): Promise<Measurement> {
  let skew = found;
  for (let trims = 0; trims < MOST_TRIMS && !isWithin(skew, tolerance) && (await trim(stage, skew.value)); trims++)
    skew = await measureSkew(stage);
  return skew;
}
