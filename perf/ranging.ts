// Accuracy and speed of `ilt-bench ranges`, beside the published ranger on NumPy.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../bench/support/package.js';

export async function run(): Promise<void> {
  // The modules below read this as they load.
  process.env.ILT_REFERENCE_DIR ??= packagePath('..', 'shared');
  const { hasOracle, hasReference } = await import('../test/support/reference.js');
  const accuracy = await import('./ranging-accuracy.js');
  const speed = await import('./ranging-speed.js');

  speed.reportStartUp();
  if (!hasReference) {
    console.log(`Nothing more is measured: ${process.env.ILT_REFERENCE_DIR} lacks the oracle; set ILT_REFERENCE_DIR.`);
    return;
  }
  accuracy.reportMeasuredChannels();
  if (!hasOracle()) {
    console.log('Nothing more is measured: the oracle needs Python with NumPy and SciPy; ILT_PYTHON can name one.');
    return;
  }
  const folder = mkdtempSync(join(tmpdir(), 'ilt-perf-'));
  try {
    accuracy.reportOracleCases(folder);
    speed.reportSpeed(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
