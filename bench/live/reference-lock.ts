import type { Generator } from '../../instruments/roles/index.js';
import type { Finding } from '../../reports/record/schema.js';
import type { BoundInstrument } from './instrument-set.js';
import type { LiveRig } from './live-rig.js';

export interface LockReading {
  instrument: string;
  locked: boolean;
  /** Why it is not locked, or trouble that it reports although it is. */
  finding?: Finding;
}

/** s that a generator is given to lock, and between looks at it. */
const [LOCK_PATIENCE, LOCK_POLL] = [12, 0.25];

/** Whether the generator locks to its 10 MHz in good time. */
export async function awaitLock({ clock, signal }: LiveRig, generator: Generator): Promise<boolean> {
  for (let waited = 0; !(await generator.referenceLocked()); waited += LOCK_POLL) {
    if (waited >= LOCK_PATIENCE) return false;
    await clock.wait(LOCK_POLL, signal);
  }
  return true;
}

/** Undefined for an instrument that locks to nothing. */
export async function readLock(
  { instruments }: LiveRig,
  { name, loaded: { role } }: BoundInstrument,
): Promise<LockReading | undefined> {
  const troubled = (severity: Finding['severity'], message: string, remedy: string): LockReading => ({
    instrument: name,
    locked: severity !== 'error',
    finding: { subject: name, severity, message, remedy },
  });
  if (role === 'generator') {
    if (await (await instruments.get(name, role)).referenceLocked()) return { instrument: name, locked: true };
    const remedy = "Check the 10 MHz cable to its reference input, and the patch's reference switches.";
    return troubled('error', 'the generator is not locked to its 10 MHz reference', remedy);
  }
  if (role !== 'reference') return undefined;
  const { locked, interrupted, problems } = await (await instruments.get(name, role)).status();
  const details = problems.length > 0 ? ` (${problems.join('; ')})` : '';
  const remedy = 'Let it warm up for ten minutes. Check its supply, and its antenna if it follows GPS.';
  if (!locked) return troubled('error', `the reference is unlocked${details}`, remedy);
  if (interrupted) return troubled('error', 'the reference lost its lock for a while', remedy);
  return details
    ? troubled('warning', `the reference is locked, but reports trouble${details}`, remedy)
    : { instrument: name, locked };
}

/** Of every generator and reference. */
export async function readLocks(live: LiveRig): Promise<LockReading[]> {
  const readings = await Promise.all(live.instruments.bound.map((instrument) => readLock(live, instrument)));
  return readings.filter((reading) => reading !== undefined);
}

/** Each lock that is out, in words. */
export function lockProblems(readings: readonly LockReading[]): string[] {
  return readings
    .filter(({ locked }) => !locked)
    .map(({ instrument, finding }) => `${instrument}: ${finding?.message}`);
}
