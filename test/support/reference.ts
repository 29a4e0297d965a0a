import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const folder = process.env.ILT_REFERENCE_DIR && resolve(process.env.ILT_REFERENCE_DIR);

/** Whether the public data is at hand; tests that need it use `skipIf(!hasReference)`. */
export const hasReference = Boolean(folder && existsSync(join(folder, 'data')));

export const reference = (...parts: string[]): string => join(folder ?? '', ...parts);

export const PYTHON = process.env.ILT_PYTHON ?? 'python3';
let oracleRuns: boolean | undefined;

/** Whether the NumPy oracle can run. */
export function hasOracle(): boolean {
  oracleRuns ??= hasReference && spawnSync(PYTHON, ['-c', 'import numpy, scipy']).status === 0;
  return oracleRuns;
}

/** Runs one of the oracle's programs and returns what it printed. */
export function oracle(program: 'captures' | 'peer' | 'score', args: string[]): string {
  const options = { encoding: 'utf8', maxBuffer: 1 << 28, env: { ...process.env, OPENBLAS_NUM_THREADS: '1' } } as const;
  return execFileSync(PYTHON, ['-B', reference('oracle', `${program}.py`), ...args], options);
}

/** The oracle's figures for a CSV of ranges or fixes: median, p95, rms, over30m, missing, invented. */
export function score(caseFolder: string, resultFile: string): Record<string, number> {
  const figures = oracle('score', [caseFolder, resultFile]).trim().split(' ');
  const pairs = figures.map((figure) => figure.split('='));
  return Object.fromEntries(pairs.map(([name, value]) => [name, value === 'inf' ? Infinity : Number(value)]));
}
