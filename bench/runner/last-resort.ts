// RF off for a run whose main thread is blocked for good, and still holds its links to the generators.
import { spawn } from 'node:child_process';
import { writeSync } from 'node:fs';
import { hasError } from '../../reports/record/findings.js';
import type { Finding } from '../../reports/record/schema.js';
import { InstrumentSet } from '../live/instrument-set.js';
import { presentClaim } from '../live/lock-file.js';
import { makeSafe } from '../live/safe-state.js';
import { loadDriver } from '../loading/drivers.js';
import { packagePath } from '../support/package.js';
import { hangUpOn } from './hang-up.js';
import type { WatchdogData } from './watchdog.js';

type Generators = WatchdogData['generators'];

/** The caller kills the process next, which frees whatever link could not be ended from here. */
export async function silenceBlockedRun(generators: Generators): Promise<void> {
  say('error: the scenario timed out in a call that cannot be interrupted. The run stays unfinished.');
  await hangUpOn(generators.flatMap(({ resource }) => resource ?? []));
  const findings = await silence(generators);
  const failed = generators.filter(({ name }) => hasError(findings.filter(({ subject }) => subject === name)));
  const left = failed.filter((generator) => !isTaken(generator));
  report(findings.filter(({ subject }) => !left.some(({ name }) => name === subject)));
  if (left.length === 0) return;
  say(`RF may be on at ${left.map(({ name }) => name).join(' and ')}. Trying again once this process has ended.`);
  const program = packagePath('dist', 'bench', 'runner', 'last-resort-process.js');
  spawn(process.execPath, [program, JSON.stringify(left)], {
    detached: true,
    stdio: ['pipe', 'ignore', 2],
    windowsHide: true,
  });
}

export async function silence(generators: Generators): Promise<Finding[]> {
  const bound = await Promise.all(
    generators.map(async (entry) => ({ ...entry, loaded: await loadDriver(entry.driver) })),
  );
  const claim = (name: string): void => {
    if (generators.some((one) => one.name === name && isTaken(one))) throw new Error('another run holds it');
  };
  const newSet = (): InstrumentSet =>
    new InstrumentSet(bound, (name, { direction }) => direction === 'sent' && claim(name));
  return makeSafe(newSet, true, claim);
}

export function report(findings: Finding[]): void {
  for (const { subject, message, remedy } of findings) say(`${subject}: ${message}${remedy ? `. ${remedy}` : ''}`);
}

/** A blocked thread cannot keep its lock fresh, so another run may have taken over. */
function isTaken({ claims }: Generators[number]): boolean {
  return claims.some(({ file, token }) => (presentClaim(file)?.token ?? token) !== token);
}

function say(line: string): void {
  try {
    writeSync(2, `${line}\n`);
  } catch {
    // The terminal may be gone, and RF off matters more.
  }
}
