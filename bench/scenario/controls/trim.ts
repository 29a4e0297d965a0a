// Moving the first two generators' running waveforms against each other, by their I/Q delay.
import { SPEED_OF_LIGHT } from '../../../src/signal/plan.js';
import type { RigFacts } from '../../rigs/facts.js';
import { generatorOf } from './playback.js';
import type { Stage } from './stage.js';
import { PATCHED_CHAIN } from './state/patch-panel.js';

export const PAIR = [0, PATCHED_CHAIN];
/** m */
const RESOLUTION = 0.001;

export function canTrim(facts: RigFacts): boolean {
  return PAIR.some((chain) => facts.generatorAbilities?.[chain].delay);
}

/** Undoes whatever delays were set, in this scenario or an earlier one. */
export function clearTrim(stage: Stage): Promise<void> {
  return setDelays(stage, [0, 0]);
}

/** Makes the second generator earlier by `metres`. False, with nothing changed, if the delays do not reach. */
export async function trim(stage: Stage, metres: number): Promise<boolean> {
  const clamp = (chain: number, seconds: number): number => {
    const { min, max } = stage.facts.generatorAbilities?.[chain].delay ?? { min: 0, max: 0 };
    return Math.min(Math.max(seconds, min), max);
  };
  const wanted = (stage.skew.trim ?? 0) - metres / SPEED_OF_LIGHT;
  const second = clamp(PATCHED_CHAIN, wanted);
  const first = clamp(0, second - wanted);
  if (Math.abs(second - first - wanted) * SPEED_OF_LIGHT > RESOLUTION) return false;
  await setDelays(stage, [first, second]);
  return true;
}

async function setDelays(stage: Stage, seconds: readonly number[]): Promise<void> {
  const chains = PAIR.filter((chain) => stage.facts.generatorAbilities?.[chain].delay);
  if (chains.length === 0) return;
  await stage.journal.perform('Trim the skew', async (live) => {
    for (const chain of chains) await (await generatorOf(live, chain)).setDelay?.(seconds[chain]);
  });
  stage.skew.trimmed(seconds[1] - seconds[0]);
}
