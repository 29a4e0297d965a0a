// `ilt-bench/vitest`: scenarios as Vitest tests.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'vitest';
import type { Verdict } from '../reports/record/schema.js';
import { loadRig } from './loading/rig.js';
import { loadScenarios } from './loading/scenarios.js';
import { Interrupted } from './runner/execute.js';
import { planScenarios } from './runner/plan.js';
import { runBench } from './runner/run.js';
import type { Params, Scenario } from './scenario/scenario.js';

export interface ScenarioTestOptions {
  /** The test's name. Default: the scenario's. */
  name?: string;
  /** A rig file, or a built-in rig. Default: `virtual`. */
  rig?: string;
  params?: Params;
  seed?: number;
  firmware?: string;
  /** Your own firmware on a virtual rig, as for `--dut`. */
  dut?: string;
  faults?: string[];
  /** The verdict with which the test passes. Default: `pass`; a skipped scenario then skips the test. */
  verdict?: Verdict;
  /** Keeps the run in this folder. Otherwise it is kept, in the system's temporary folder, only if the test fails. */
  out?: string;
}

/** Declares a test that runs a scenario, given as an object, a built-in name or a file, with the usual lock and safety. */
export function scenarioTest(scenario: Scenario | string, options: ScenarioTestOptions = {}): void {
  const {
    name = typeof scenario === 'string' ? scenario : scenario.name,
    params = {},
    verdict = 'pass',
    seed,
    firmware,
    faults,
  } = options;
  // The scenario's own timeout applies, because only that one turns RF off.
  test(name, { timeout: 0 }, async ({ signal, skip }) => {
    const loaded = typeof scenario === 'string' ? await loadScenarios([scenario]) : [{ scenario, builtIn: false }];
    const scenarios = planScenarios(loaded, {
      params: Object.entries(params).map(([key, value]) => `${key}=${value}`),
    });
    const rig = await loadRig(options.rig, { dut: options.dut });
    const stop = new AbortController();
    signal.addEventListener('abort', () => stop.abort(new Interrupted('the test was cancelled')));
    const out = options.out ?? mkdtempSync(join(tmpdir(), 'ilt-run-'));
    const { record } = await runBench({ rig, scenarios, out, seed, firmware, faults, wait: true, signal: stop.signal });

    const causes = [...record.causes, ...record.scenarios.flatMap((one) => one.causes)];
    const skipped = record.verdict !== 'error' && record.scenarios.every((one) => one.verdict === 'skipped');
    const actual = skipped ? 'skipped' : record.verdict;
    const isSkip = skipped && verdict === 'pass';
    if (actual !== verdict && !isSkip) {
      throw new Error(
        [`The verdict is ${actual}, not ${verdict}.`, ...causes, `Report: ${join(out, 'report.html')}`].join('\n'),
      );
    }
    if (!options.out) rmSync(out, { recursive: true, force: true });
    skip(isSkip, causes.at(-1));
  });
}
