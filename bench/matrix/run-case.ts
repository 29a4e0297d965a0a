import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stringify } from 'yaml';
import { writeDurably } from '../../reports/files/durable.js';
import { pointersOf } from '../../reports/record/diagnosis.js';
import { readRun } from '../../reports/record/read.js';
import type { Verdict } from '../../reports/record/schema.js';
import { messageOf } from '../../src/errors.js';
import { ALL } from '../loading/suite-schema.js';
import { packagePath } from '../support/package.js';
import { type Case, shortfall } from './cases.js';

export const MARKS: Record<Verdict, string> = {
  pass: '.',
  fail: 'F',
  error: 'E',
  inconclusive: '?',
  skipped: 's',
  aborted: 'A',
};

/** A data sheet comes only with a suite, so the scenarios' names move into one. */
function withSuite({ args, dataSheet }: Case, file: string): string[] {
  if (!dataSheet) return args;
  const isName = (arg: string, i: number): boolean => !arg.startsWith('--') && !args[i - 1]?.startsWith('--');
  const names = args.filter(isName);
  const scenarios = (names.length > 0 ? names : [ALL]).map((run) => ({ run }));
  writeDurably(file, stringify({ formatVersion: 1, receiver: dataSheet, scenarios }));
  return ['--suite', file, ...args.filter((arg, i) => !isName(arg, i))];
}

/** In a process of its own, so that the exit code is the real one. */
export async function runCase(
  one: Case,
  rig: string,
  out: string,
  names: string[],
): Promise<{ marks: string[]; stages: string[]; code: number | null; problem?: string }> {
  const args = [
    'run',
    ...withSuite(one, `${out}.yaml`),
    '--rig',
    rig,
    '--out',
    out,
    '--keep-captures',
    'none',
    '--unattended',
  ];
  const [code] = await once(
    spawn(process.execPath, [packagePath('dist', 'bench', 'cli', 'main.js'), ...args], { stdio: 'ignore' }),
    'close',
  );
  try {
    const run = readRun(out);
    const marks = names
      .map((name) => run.scenarios.find((scenario) => scenario.name === name))
      .map((found) => (found ? MARKS[found.verdict] : ' '));
    const stages = pointersOf(run)?.map(({ stage }) => stage) ?? [];
    return { marks, stages, code, problem: shortfall(one, code, run) };
  } catch (error) {
    return { marks: names.map(() => ' '), stages: [], code, problem: messageOf(error) };
  }
}
