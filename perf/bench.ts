// Whole runs on the virtual rig: wall time, disk, and what an epoch costs against ranging it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../bench/support/package.js';
import { readRun } from '../reports/record/read.js';
import { openCapture } from '../src/formats/index.js';
import { median, sum } from '../src/numerics/statistics.js';
import { createRanger } from '../src/ranging/ranger.js';

const SUITES = { 'three experiments': ['cable-delay', 'two-reference', 'long-baseline'], 'all scenarios': [] };
/** Two lengths of one scenario. Their difference leaves out the start-up and the rig check. */
const [FEW_EPOCHS, MANY_EPOCHS] = [1000, 5000];
const REPEATS = 5;

/** Times a whole `run` command, and lets `inspect` look at its folder before that is removed. */
function timeRun<T>(args: string[], inspect: (seconds: number, folder: string) => T): T {
  const out = mkdtempSync(join(tmpdir(), 'ilt-perf-'));
  try {
    const started = performance.now();
    spawnSync(process.execPath, [packagePath('dist', 'bench', 'cli', 'main.js'), 'run', ...args, '--out', out], {
      stdio: 'ignore',
    });
    return inspect((performance.now() - started) / 1000, out);
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}

function summary(seconds: number, folder: string): string {
  const record = readRun(folder);
  const rigTime = sum(record.scenarios.map(({ rigDuration = 0 }) => rigDuration));
  const bytes = sum(readdirSync(folder, { recursive: true }).map((file) => statSync(join(folder, String(file))).size));
  const speed = `${(rigTime / seconds).toFixed(0)} times as fast as the rig's own ${rigTime.toFixed(0)} s`;
  return `${record.verdict} in ${seconds.toFixed(1)} s, ${speed}; ${(bytes / 1e6).toFixed(0)} MB`;
}

/** ms that ranging alone takes for each of a run's stored epochs, without reading them. */
function rangingTime(folder: string): number {
  const { file } = readRun(folder).scenarios[0].captures.find(({ epochs }) => epochs >= MANY_EPOCHS) ?? { file: '' };
  const capture = openCapture(join(folder, file));
  const ranger = createRanger(capture.format);
  const values = new Float32Array(capture.epochLength);
  let spent = 0;
  for (let epoch = 0; epoch < capture.epochCount; epoch++) {
    capture.read(epoch, values);
    const started = performance.now();
    ranger.range(values);
    spent += performance.now() - started;
  }
  capture.close();
  return spent / capture.epochCount;
}

function epochCost(): { whole: number; ranging: number } {
  const argsFor = (epochs: number): string[] => ['two-reference', '--param', `epochs=${epochs}`];
  const few = timeRun(argsFor(FEW_EPOCHS), (seconds) => seconds);
  return timeRun(argsFor(MANY_EPOCHS), (seconds, folder) => ({
    whole: (1000 * (seconds - few)) / (MANY_EPOCHS - FEW_EPOCHS),
    ranging: rangingTime(folder),
  }));
}

export async function run(): Promise<void> {
  const costs = Array.from({ length: REPEATS }, epochCost);
  for (const { whole, ranging } of costs)
    console.log(`an epoch of two-reference: ${whole.toFixed(2)} ms in a run, ${ranging.toFixed(2)} ms to range alone`);
  console.log(`  median ratio: ${median(costs.map(({ whole, ranging }) => whole / ranging)).toFixed(1)}`);
  for (const [label, scenarios] of Object.entries(SUITES)) console.log(`${label}: ${timeRun(scenarios, summary)}`);
}
