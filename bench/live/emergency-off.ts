// RF off for someone who does not hold the rig.
import { hasError } from '../../reports/record/findings.js';
import type { Finding } from '../../reports/record/schema.js';
import type { LoadedRig } from '../rigs/loaded.js';
import { inTime } from '../support/patience.js';
import { isLocked, stopHolders } from './lock.js';
import { addressKeys } from './lock-keys.js';
import { RigSession } from './session.js';

/** s for RF off to succeed beside a run that holds the rig, and then for that run to let go */
const PATIENCE = { beside: 2.5, release: 20 };

/** A generator that serves one client cannot be reached while a run holds it, so then that run is made to stop. */
export async function emergencyOff(rig: LoadedRig): Promise<Finding[]> {
  const attempt = (): Promise<Finding[]> =>
    new RigSession(rig, rig.description, new AbortController().signal).makeSafe();
  const first = attempt();
  const soon = await inTime(first, PATIENCE.beside).catch(() => undefined);
  if (soon && !hasError(soon)) return soon;
  const stopped = await stopHolders(await generatorKeys(rig), PATIENCE.release).catch(() => false);
  const findings = await first;
  return stopped ? attempt() : findings;
}

export async function areGeneratorsHeld(rig: LoadedRig): Promise<boolean> {
  return isLocked(await generatorKeys(rig));
}

async function generatorKeys({ description, drivers }: LoadedRig): Promise<string[]> {
  const generators = Object.entries(description.instruments).filter(([name]) => drivers[name].role === 'generator');
  return (await Promise.all(generators.map(([, { resource }]) => (resource ? addressKeys(resource) : [])))).flat();
}
