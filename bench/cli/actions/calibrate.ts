import { writeDurably } from '../../../reports/files/durable.js';
import { loadRig } from '../../loading/rig.js';
import { type PathCalibration, wiringFingerprint } from '../../rigs/calibration.js';
import { calibrationScenario, type MeasuredPaths, PATH_COLUMNS, pathRows } from '../../runner/calibration-scenario.js';
import { planScenarios } from '../../runner/plan.js';
import { runBench } from '../../runner/run.js';
import type { RigFlags } from '../flags/rig-options.js';
import { guarded } from '../terminal/guard.js';
import { terminalOperator } from '../terminal/operator.js';
import { runPrinter } from '../terminal/run-printer.js';
import { print, warn } from '../terminal/terminal.js';

export async function calibrate(flags: RigFlags & { out?: string }): Promise<void> {
  const rig = await loadRig(flags.rig, { warn, calibrated: false, dut: false });
  const paths: MeasuredPaths = { chains: [], drums: [] };
  const scenarios = planScenarios([{ scenario: calibrationScenario(rig.stated, paths), builtIn: true }]);
  await guarded(async (guard) => {
    const { out, wait } = flags;
    const { record } = await runBench({
      rig,
      scenarios,
      out,
      wait,
      operator: terminalOperator(flags),
      listen: runPrinter(),
      ...guard,
    });
    if (record.verdict !== 'pass') {
      print('No calibration was stored.');
      return record;
    }
    const date = record.started.slice(0, 10);
    const calibration: PathCalibration = {
      formatVersion: 1,
      date,
      run: record.id,
      wiring: wiringFingerprint(rig.stated),
      ...paths,
    };
    writeDurably(rig.calibrationFile, `${JSON.stringify(calibration, null, 2)}\n`);
    print('');
    for (const row of [PATH_COLUMNS, ...pathRows(rig.stated.chains, paths)]) {
      print(
        row
          .map((cell, i) => String(cell).padEnd(Math.max(PATH_COLUMNS[i].length, 8) + 2))
          .join('')
          .trimEnd(),
      );
    }
    print(`Stored in ${rig.calibrationFile}`);
    return record;
  });
}
