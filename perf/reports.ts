// The trend page for 1,000 runs, against merely reading and parsing their records.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../bench/support/package.js';
import { readRun } from '../reports/record/read.js';
import type { RunRecord } from '../reports/record/schema.js';
import { Random } from '../src/numerics/random.js';

const RUNS = 1000;
const DAY = 86_400_000; // ms

function timed(work: () => void): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

function bench(...args: string[]): void {
  execFileSync(process.execPath, [packagePath('dist/bench/cli/main.js'), ...args], { stdio: 'ignore' });
}

/** The model run as it might have come out on another night, with a new firmware every 100 nights. */
function nightOf(model: RunRecord, night: number): RunRecord {
  const run = structuredClone(model);
  const random = new Random(night);
  for (const measured of run.scenarios.flatMap(({ checks, observations }) => [...checks, ...observations])) {
    if (measured.value !== null) measured.value += random.normal(0, measured.standardError ?? 0);
  }
  const started = new Date(Date.parse(model.started) + night * DAY).toISOString();
  return { ...run, id: `night-${night}`, started, firmware: { version: `2.${Math.floor(night / 100)}` } };
}

/** Writes the records of a series of runs into a folder and returns their paths. */
function writeNights(model: RunRecord, folder: string): string[] {
  return Array.from({ length: RUNS }, (_, night) => {
    const file = join(folder, `night-${night}`, 'run.json');
    mkdirSync(join(file, '..'), { recursive: true });
    writeFileSync(file, JSON.stringify(nightOf(model, night), null, 1));
    return file;
  });
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'ilt-perf-'));
  try {
    bench('run', '--keep-captures', 'none', '--out', join(folder, 'model'));
    const model = readRun(join(folder, 'model'));
    const files = writeNights(model, join(folder, 'nights'));
    const parsing = timed(() => {
      for (const file of files) JSON.parse(readFileSync(file, 'utf8'));
    });
    const trend = timed(() => bench('report', join(folder, 'nights')));
    const megabytes = statSync(join(folder, 'nights', 'trend.html')).size / 1e6;
    console.log(
      `Trend of ${RUNS} runs of ${model.scenarios.length} scenarios: ${trend.toFixed(1)} s, a page of ${megabytes.toFixed(1)} MB`,
    );
    console.log(
      `  ${(trend / parsing).toFixed(1)} times the ${parsing.toFixed(1)} s that JSON.parse takes for their records`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
