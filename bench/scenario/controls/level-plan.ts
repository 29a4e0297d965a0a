// From the levels wanted at the receiver to the settings of generators and attenuator.

import type { RigFacts } from '../../rigs/facts.js';
import { formatQuantity } from '../../support/units.js';
import { totalLevel } from '../tracks/scene.js';

/** dBm at which the strongest generator should run: clear of its limits, and easy to see on the scope. */
const PREFERRED_LEVEL = -5;
/** dB; coarse, so that the attenuator seldom moves. */
const ATTENUATION_STEP = 10;

export interface WantedLevel {
  chain: number;
  /** dBm at the receiver */
  level: number;
  /** dB, with the attenuator at 0 */
  loss: number;
}

export interface LevelPlan {
  attenuation: number;
  /** dBm, in the order of the wanted levels. */
  levels: number[];
}

/** Throws, before anything is sent, if the receiver would get too much or a generator cannot give its share. */
export function planLevels(wanted: readonly WantedLevel[], facts: RigFacts): LevelPlan {
  const dBm = (level: number): string => formatQuantity(level, 'dBm');
  const total = totalLevel(wanted.map(({ level }) => level));
  if (!(total <= facts.receiver.maxInput)) {
    throw new RangeError(
      `refused: ${dBm(total)} would reach the receiver, whose maximum input is ${dBm(facts.receiver.maxInput)}`,
    );
  }
  const spare = PREFERRED_LEVEL - Math.max(...wanted.map(({ level, loss }) => level + loss));
  const { max, step } = facts.attenuation ?? { max: 0, step: 1 };
  const coarse = Math.min(Math.max(ATTENUATION_STEP * Math.floor(spare / ATTENUATION_STEP), 0), max);
  const attenuation = step * Math.floor(coarse / step + 1e-9);
  const levels = wanted.map(({ chain, level, loss }) => {
    const needed = level + loss + attenuation;
    const range = facts.generatorLevels[chain];
    if (needed >= range.min && needed <= range.max) return needed;
    const limits = `${dBm(range.min)} to ${dBm(range.max)}`;
    throw new RangeError(
      `${facts.chains[chain].generator} would need ${dBm(needed)} for ${dBm(level)} at the receiver, but gives ${limits}`,
    );
  });
  return { attenuation, levels };
}
