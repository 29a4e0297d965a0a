// The procedure: this module with all that it imports. The build bundles it, and each run stores that bundle.
// Later releases call what it exports, so those names and their meaning never change.
import type { RunRecord, ScenarioRecord } from '../../reports/record/schema.js';
import { SCENARIOS } from '../../scenarios/index.js';
import * as estimatorEntry from '../../src/index.js';
import { StoredJournal } from '../journal/stored-journal.js';
import { calibrationScenario } from '../runner/calibration-scenario.js';
import type { Outcome } from '../runner/conclusion.js';
import type { Listener } from '../runner/events.js';
import { execute } from '../runner/execute.js';
import * as scenarioEntry from '../scenario/index.js';
import type { Params, Scenario } from '../scenario/scenario.js';
import { tailored } from '../scenario/tailoring.js';

export interface Recomputation {
  folder: string;
  run: RunRecord;
  stored: ScenarioRecord;
  /** Absent for a calibration, whose scenario follows from the rig. */
  scenario?: Scenario;
  signal: AbortSignal;
  listen: Listener;
}

export const scenarios: readonly Scenario[] = SCENARIOS;

/** What a user's scenario gets for its imports. */
export const entries: Record<string, object> = { 'ilt-bench': scenarioEntry, 'ilt-bench/estimator': estimatorEntry };

/** Runs a scenario again on its stored readings. `strayed` says that it asked for a step that the run did not take. */
export async function recompute(recomputation: Recomputation): Promise<Outcome & { strayed: boolean }> {
  const { folder, run, stored, signal, listen } = recomputation;
  const journal = new StoredJournal(folder, stored, stored.readings ?? '');
  try {
    const seed = run.shards?.find(({ index }) => index === stored.shard)?.seed ?? run.seed;
    const facts = await journal.facts();
    const own = recomputation.scenario ?? calibrationScenario(facts, { chains: [], drums: [] });
    const scenario = tailored(own, stored.tailoring, stored.dataSheet);
    const given = { params: stored.params as Params, rule: run.decisionRule };
    const outcome = await execute({ ...given, scenario, facts, seed, signal, listen }, journal);
    return { ...outcome, strayed: journal.strayed };
  } finally {
    journal.close();
  }
}
