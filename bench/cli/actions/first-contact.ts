import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { writeDurably } from '../../../reports/files/durable.js';
import { hasError } from '../../../reports/record/findings.js';
import type { Finding } from '../../../reports/record/schema.js';
import { InputError } from '../../../src/errors.js';
import { withRig } from '../../live/session.js';
import { builtInScenarios } from '../../loading/scenarios.js';
import { isSimulated } from '../../rigs/description.js';
import type { LoadedRig } from '../../rigs/loaded.js';
import {
  type Contact,
  firstContact,
  type Probed,
  type RigFigures,
  withoutReceiver,
} from '../../runner/first-contact.js';
import { currentUser } from '../../runner/new-record.js';
import { type Outlook, outlookFor } from '../../runner/outlook.js';
import { VERSION } from '../../support/package.js';
import { formatQuantity } from '../../support/units.js';
import type { RigFlags } from '../flags/rig-options.js';
import { guarded } from '../terminal/guard.js';
import { terminalOperator } from '../terminal/operator.js';
import { describeFinding } from '../terminal/run-printer.js';
import { print, tell } from '../terminal/terminal.js';

/** `doctor --first-contact` */
export async function meetInstruments(
  rig: LoadedRig,
  file: string,
  flags: RigFlags & { json?: boolean },
): Promise<void> {
  if (!existsSync(dirname(resolve(file)))) throw InputError.at(file, undefined, 'its folder does not exist');
  tell('First contact: the receiver should be unplugged. RF, the switches and its supply will be turned on and off.');
  const options = { purpose: `${currentUser()}, running doctor`, wait: flags.wait, operator: terminalOperator(flags) };
  await guarded(({ signal }) =>
    withRig(withoutReceiver(rig), { ...options, signal, notify: tell }, async (session) => {
      const traffic: object[] = [];
      session.onTraffic = (instrument, { direction, text, block }) =>
        traffic.push({ time: new Date().toISOString(), instrument, direction, text, blockBytes: block?.length });
      const contact = await firstContact(session);
      signal.throwIfAborted();
      const teardown = await session.makeSafe();
      const scenarios = builtInScenarios().map(({ scenario }) => outlookFor(scenario, contact));
      const findings = [...contact.findings, ...failuresIn(contact), ...teardown];
      const ready = contact.facts !== undefined && !hasError(findings);
      const { instruments, attempts, figures } = contact;
      const result = { ready, findings, figures, scenarios, instruments, attempts };
      const bench = { version: VERSION, node: process.versions.node, platform: process.platform };
      const about = {
        formatVersion: 1,
        date: new Date().toISOString(),
        bench,
        simulated: isSimulated(rig.description),
      };
      writeDurably(file, `${JSON.stringify({ ...about, ...result, rigFile: rig.text, traffic }, null, 1)}\n`);
      if (flags.json) print(JSON.stringify({ ...result, file }, null, 2));
      else for (const line of summary(contact, findings, scenarios, file)) print(line);
      return { verdict: ready ? 'pass' : 'error', teardown };
    }),
  );
}

function failuresIn({ attempts, figures }: Contact): Finding[] {
  const calls = attempts.flatMap(({ instrument: subject, call, error }): Finding[] => {
    const remedy = call === 'setDelay' ? 'Set `options: { iqDelay: false }` for it.' : undefined;
    return error ? [{ subject, severity: 'error', message: `${call} failed: ${error}`, remedy }] : [];
  });
  const measurements = Object.entries(figures ?? {}).flatMap(([name, figure]): Finding[] =>
    figure.failed ? [{ subject: 'rig', severity: 'error', message: `measuring its ${name}: ${figure.reason}` }] : [],
  );
  return [...calls, ...measurements];
}

function summary({ attempts, figures }: Contact, findings: Finding[], scenarios: Outlook[], file: string): string[] {
  return [
    ...findings.map((finding) => `${finding.severity.padEnd(7)} ${describeFinding(finding)}`),
    `\n${attempts.filter(({ error }) => !error).length} of ${attempts.length} driver calls worked.`,
    ...(figures ? figureLines(figures) : []),
    '\nScenarios that this rig can decide:',
    ...scenarios.map(
      ({ scenario, decidable, remark }) =>
        `${(decidable ? 'yes' : 'no').padEnd(7)} ${scenario}${remark ? `: ${remark}` : ''}`,
    ),
    `\nWritten to ${file}. It holds the rig file with its addresses, and every message; attach it to a bug report.`,
  ];
}

function figureLines({ start, upload, timebase, references }: RigFigures): string[] {
  const line = <Values extends object>(
    name: string,
    figure: Probed<Values>,
    show: (values: Values) => string,
  ): string => `${`${name}:`.padEnd(18)}${'failed' in figure ? `not measured: ${figure.reason}` : show(figure)}`;
  const time = (seconds: number): string => formatQuantity(Number(seconds.toPrecision(3)), 's');
  return [
    line(
      'Start jitter',
      start,
      ({ skew, jitter, starts }) => `${time(jitter)} over ${starts} starts, around a skew of ${time(skew)}`,
    ),
    line('Upload time', upload, ({ shortest, longest }) => `${time(shortest)} to ${time(longest)}`),
    line('Scope timebase', timebase, ({ error }) => `${(error * 1e6).toFixed(2)} ppm`),
    line(
      'Reference offset',
      references,
      ({ offset, stated }) => `${formatQuantity(offset, '')}; the rig file states ${formatQuantity(stated, '')}`,
    ),
  ];
}
