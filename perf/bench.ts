// Whole runs on the virtual rig: wall time, disk, and the speed against the rig's own clock.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../bench/support/package.js';
import { readRun } from '../reports/record/read.js';
import { sum } from '../src/numerics/statistics.js';

const SUITES = { 'three experiments': ['cable-delay', 'two-reference', 'long-baseline'], 'all scenarios': [] };

export async function run(): Promise<void> {
  for (const [label, scenarios] of Object.entries(SUITES)) {
    const out = mkdtempSync(join(tmpdir(), 'ilt-perf-'));
    try {
      const started = performance.now();
      spawnSync(process.execPath, [packagePath('dist', 'bench', 'cli', 'main.js'), 'run', ...scenarios, '--out', out], {
        stdio: 'ignore',
      });
      const seconds = (performance.now() - started) / 1000;
      const record = readRun(out);
      const rigTime = sum(record.scenarios.map(({ rigDuration = 0 }) => rigDuration));
      const bytes = sum(readdirSync(out, { recursive: true }).map((file) => statSync(join(out, String(file))).size));
      const speed = `${(rigTime / seconds).toFixed(0)} times as fast as the rig's own ${rigTime.toFixed(0)} s`;
      console.log(`${label}: ${record.verdict} in ${seconds.toFixed(1)} s, ${speed}; ${(bytes / 1e6).toFixed(0)} MB`);
    } finally {
      rmSync(out, { recursive: true, force: true });
    }
  }
}
