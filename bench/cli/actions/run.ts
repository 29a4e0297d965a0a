import { type KeepCaptures, loadSigningKey } from '../../../reports/folder/run-folder.js';
import type { RunRecord } from '../../../reports/record/schema.js';
import { loadRig } from '../../loading/rig.js';
import { loadScenarios } from '../../loading/scenarios.js';
import { planScenarios, shardOf } from '../../runner/plan.js';
import { runBench } from '../../runner/run.js';
import type { RigFlags } from '../flags/rig-options.js';
import { guarded } from '../terminal/guard.js';
import { terminalOperator } from '../terminal/operator.js';
import { runPrinter } from '../terminal/run-printer.js';
import { warn } from '../terminal/terminal.js';

interface RunFlags extends RigFlags {
  out?: string;
  seed: number;
  dut?: string;
  firmware?: string;
  fault?: string[];
  param?: string[];
  sweep?: string[];
  shard?: RunRecord['shard'];
  timeout?: number;
  operator?: string;
  signKey?: string;
  keepCaptures: KeepCaptures;
}

export async function run(names: string[], flags: RunFlags): Promise<void> {
  const { out, seed, firmware, timeout, wait, keepCaptures } = flags;
  const signKey = flags.signKey === undefined ? undefined : loadSigningKey(flags.signKey);
  const rig = await loadRig(flags.rig, { warn, dut: flags.dut });
  const planned = planScenarios(await loadScenarios(names), { params: flags.param, sweeps: flags.sweep });
  const shard = flags.shard && { ...flags.shard, suite: planned.map(({ id }) => id) };
  const scenarios = shard ? shardOf(planned, shard) : planned;
  await guarded(async ({ signal, onScenario }) => {
    const { record } = await runBench({
      ...{ rig, scenarios, out, seed, firmware, shard, timeout, wait, signKey, keepCaptures, signal, onScenario },
      faults: flags.fault,
      operatorName: flags.operator,
      operator: terminalOperator(flags),
      listen: runPrinter(),
    });
    return record;
  });
}
