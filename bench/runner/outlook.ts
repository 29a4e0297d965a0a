// Which scenarios a rig can decide, going by its first contact.
import type { Role } from '../../instruments/roles/index.js';
import { whyBroken } from '../scenario/controls/routes.js';
import { canTrim } from '../scenario/controls/trim.js';
import type { Need } from '../scenario/needs.js';
import type { Scenario } from '../scenario/scenario.js';
import { whySkipped } from './execute.js';
import type { Contact, RigFigures } from './first-contact.js';

export interface Outlook {
  scenario: string;
  decidable: boolean;
  /** Why not, or on what it depends. */
  remark?: string;
}

/** What each control works with, and which measurement of the rig has to succeed for it. */
const RELIES_ON: Partial<Record<Need, { roles: Role[]; figure?: keyof RigFigures }>> = {
  transmitters: { roles: ['generator', 'attenuator', 'switch'], figure: 'upload' },
  site: { roles: ['generator', 'attenuator', 'switch'], figure: 'upload' },
  references: { roles: ['counter'], figure: 'references' },
  drift: { roles: ['counter'], figure: 'references' },
  patch: { roles: ['scope'], figure: 'start' },
  scope: { roles: ['scope'], figure: 'timebase' },
  counter: { roles: ['counter'] },
  power: { roles: ['supply'] },
};

/** It takes the receiver to give ranges and fixes, since that is unplugged. */
export function outlookFor(scenario: Scenario, contact: Contact): Outlook {
  const { name, needs } = scenario;
  const { facts } = contact;
  const obstacle = facts
    ? (whySkipped(scenario, facts) ??
      needs
        .filter((need) => need !== 'drift' || facts.chains.length > 1)
        .map((need) => trouble(need, contact))
        .find(Boolean))
    : 'the rig is not ready';
  if (!facts || obstacle) return { scenario: name, decidable: false, remark: obstacle };
  let remark: string | undefined;
  const steps = needs.includes('references') || (needs.includes('drift') && whyBroken(facts));
  if (needs.includes('drift') && facts.chains.length < 2) remark = 'with the second oscillator emulated';
  if (steps && !(facts.scope && canTrim(facts)))
    remark = 'a walk on two references may be inconclusive: trimming its steps takes a scope and an I/Q delay';
  if (needs.includes('patch') && !facts.scope)
    remark = 'only if the receiver gives samples, to align the generators by';
  return { scenario: name, decidable: true, remark };
}

function trouble(need: Need, { attempts, instruments, figures }: Contact): string | undefined {
  const { roles = [], figure } = RELIES_ON[need] ?? {};
  const used = instruments.filter(({ role }) => roles.some((one) => one === role)).map(({ name }) => name);
  // A delay that is refused shows in the figure of the starts, which is what needs it.
  const matters = (call: string): boolean => call !== 'setDelay';
  const failed = attempts.find(({ instrument, call, error }) => error && matters(call) && used.includes(instrument));
  if (failed) return `${failed.instrument} failed at \`${failed.call}\``;
  const measured = figure && figures?.[figure];
  return measured && 'failed' in measured && measured.failed ? measured.reason : undefined;
}
