// A run on the terminal: progress to standard error, results to standard output.

import { join } from 'node:path';
import { styleText } from 'node:util';
import type { Finding, RunRecord, ScenarioRecord, Verdict } from '../../../reports/record/schema.js';
import { checkText, judgedText } from '../../../reports/record/wording.js';
import type { Listener } from '../../runner/events.js';
import { print, printable, tell, warn } from './terminal.js';

const COLOURS = {
  pass: 'green',
  fail: 'red',
  error: 'magenta',
  aborted: 'magenta',
  inconclusive: 'yellow',
  skipped: 'gray',
} as const;
/** ms between updates of the status line */
const REFRESH = 100;
const CLEAR_LINE = '\r\u001b[K';

function printVerdict(verdict: Verdict, text: string): void {
  const word = verdict.toUpperCase().padEnd(7);
  const coloured = process.stdout.isTTY && process.stdout.hasColors() ? styleText(COLOURS[verdict], word) : word;
  process.stdout.write(`${coloured} ${printable(text)}\n`);
}

export function describeFinding({ subject, message, remedy }: Finding): string {
  return `${subject}: ${message}${remedy ? `\n        ${remedy}` : ''}`;
}

function printScenario({ id, verdict, causes, warnings, checks, duration, console = [] }: ScenarioRecord): void {
  const count = (wanted: Verdict): number => checks.filter((check) => check.verdict === wanted).length;
  const skipped = count('skipped') > 0 ? `, ${count('skipped')} skipped` : '';
  const tally =
    duration > 0 ? `: ${count('pass')} of ${checks.length} checks passed${skipped} (${duration.toFixed(1)} s)` : '';
  printVerdict(verdict, id + tally);
  for (const cause of causes) print(`        ${cause}`);
  for (const line of console) print(`        | ${line}`);
  for (const warning of warnings) warn(`${id}: ${warning}`);
}

function printRun(folder: string, run: RunRecord): void {
  const { verdict, causes, scenarios, simulated } = run;
  const passed = scenarios.filter((scenario) => scenario.verdict === 'pass').length;
  print('');
  printVerdict(verdict, `${passed} of ${scenarios.length} scenarios passed${simulated ? ' (SIMULATED)' : ''}`);
  for (const line of [judgedText(run), ...causes]) print(`        ${line}`);
  print(`Report: ${join(folder, 'report.html')}`);
}

export function runPrinter(): Listener {
  const status = { step: '', epochs: 0, shownAt: 0, shown: false };
  const showStatus = (): void => {
    if (!process.stderr.isTTY || Date.now() - status.shownAt < REFRESH) return;
    process.stderr.write(`${CLEAR_LINE}    ${printable(status.step)} (${status.epochs} epochs so far)`);
    Object.assign(status, { shownAt: Date.now(), shown: true });
  };
  return (event) => {
    if (event.type === 'step') status.step = event.name;
    if (event.type === 'epoch') status.epochs++;
    if (event.type === 'step' || event.type === 'epoch') return showStatus();
    if (event.type === 'rf' || event.type === 'setup' || event.type === 'locks') return;
    if (status.shown) process.stderr.write(CLEAR_LINE);
    status.shown = false;

    switch (event.type) {
      case 'notice':
        return tell(event.message);
      case 'run-started':
        return tell(`Rig ${event.record.rig.name}, seed ${event.record.seed}, into ${event.folder}`);
      case 'preflight':
      case 'safe':
        for (const finding of event.findings)
          if (finding.severity !== 'ok') tell(`${finding.severity}: ${describeFinding(finding)}`);
        return;
      case 'scenario-started':
        status.epochs = 0;
        return tell(`[${event.index + 1}/${event.count}] ${event.scenario.id}`);
      case 'check':
        return tell(`    ${event.check.verdict.padEnd(5)} ${event.check.name}: ${checkText(event.check)}`);
      case 'scenario-ended':
        return printScenario(event.scenario);
      case 'run-ended':
        return printRun(event.folder, event.record);
    }
  };
}
