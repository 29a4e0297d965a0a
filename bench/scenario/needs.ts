import type { RigFacts } from '../rigs/facts.js';
import { whyBroken } from './controls/routes.js';

export const NEEDS = [
  'transmitters',
  'receiver',
  'routes',
  'references',
  'drift',
  'patch',
  'scope',
  'counter',
  'attenuator',
  'power',
  'site',
  'operator',
] as const;

/** A control that a scenario can ask for. */
export type Need = (typeof NEEDS)[number];

const NO_OPERATOR = 'the run is unattended';

/** Why the rig cannot offer a control, or undefined if it can. */
export function whyMissing(need: Need, facts: RigFacts): string | undefined {
  const unless = (present: unknown, reason: string): string | undefined => (present ? undefined : reason);
  switch (need) {
    case 'receiver':
      return undefined;
    case 'transmitters':
    case 'routes':
      return unless(facts.chains.length > 0, 'the rig has no generators, and only listens to real transmitters');
    case 'references':
      return unless(facts.chains.length > 1, 'the rig has no second chain with its own reference');
    case 'drift': {
      const obstacle = whyMissing('references', facts);
      return obstacle && whyBroken(facts) && `${obstacle}, and cannot emulate one: ${whyBroken(facts)}`;
    }
    case 'patch':
      if (!facts.patch) return 'the rig has no patch';
      return unless(facts.attended || isSwitched(facts.patch), `cables must be changed by hand, and ${NO_OPERATOR}`);
    case 'power':
      return unless(facts.receiver.power, "the rig does not control the receiver's power");
    case 'site':
      if (!facts.site?.points?.length) return 'the rig has no site file with surveyed points';
      return unless(facts.attended || facts.chains.length > 0, `the receiver must be carried, and ${NO_OPERATOR}`);
    case 'operator':
      return unless(facts.attended, NO_OPERATOR);
    default:
      return unless(facts[need], `the rig has no ${need}`);
  }
}

function isSwitched({ drums, referenceSwitches }: NonNullable<RigFacts['patch']>): boolean {
  return referenceSwitches.length > 0 && drums.every(({ switches }) => switches.length > 0);
}
