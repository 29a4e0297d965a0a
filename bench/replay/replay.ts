// Recomputes a run's checks. The code comes from this package or from files that the user names, never from the run.
import { sha256 } from '../../reports/files/manifest.js';
import type { Observation, RunRecord, ScenarioRecord } from '../../reports/record/schema.js';
import { runVerdict } from '../../reports/verdicts/combine.js';
import { messageOf } from '../../src/errors.js';
import { StoredJournal } from '../journal/stored-journal.js';
import type { LoadedScenario } from '../loading/scenarios.js';
import { CALIBRATION, calibrationScenario } from '../runner/calibration-scenario.js';
import { execute, type Outcome } from '../runner/execute.js';
import { timeoutOf } from '../runner/run-scenario.js';
import type { Params, Scenario } from '../scenario/scenario.js';

export interface Replayed {
  id: string;
  /** How many checks and reported values were computed again. */
  recomputed: number;
  /** Differences, and whatever kept the scenario from being replayed. */
  problems: string[];
  notes: string[];
}

/** Relative. Other computers may round sines and logarithms differently. */
const TOLERANCE = 1e-6;

export async function replayScenario(
  folder: string,
  run: RunRecord,
  stored: ScenarioRecord,
  code: readonly LoadedScenario[],
): Promise<Replayed> {
  const result: Replayed = { id: stored.id, recomputed: 0, problems: [], notes: [] };
  const judged = ['pass', 'fail', 'inconclusive'].includes(stored.verdict);
  if (!judged && stored.checks.every(({ value }) => value === null))
    return { ...result, notes: [`${stored.verdict}, with nothing measured`] };

  const named = code.filter(({ scenario }) => scenario.name === stored.name);
  const same = named.find(({ source }) => source && sha256(source.text) === stored.source?.sha256);
  const chosen = same ?? named.find(({ builtIn }) => !builtIn || stored.source?.builtIn);
  const refuse = (cause: string): Replayed => ({ ...result, problems: [`not replayed: ${cause}`] });
  const isCalibration = stored.name === CALIBRATION && !stored.source;
  if (!chosen && !isCalibration)
    return refuse('it is not a built-in scenario; name a copy that you trust with --scenario FILE');
  if (!stored.readings) return refuse('the run holds no readings for it');
  if (stored.captures.some(({ removed }) => removed)) return refuse('its samples were dropped by --keep-captures');
  if (chosen && !same) result.notes.push("the scenario's source has changed since the run");

  try {
    const outcome = await recompute(folder, run, stored, stored.readings, chosen?.scenario);
    const values = [...stored.checks, ...stored.observations].filter(({ value }) => value !== null);
    return { ...result, recomputed: values.length, problems: differences(stored, outcome, judged) };
  } catch (error) {
    return refuse(messageOf(error));
  }
}

/** Whether the run's verdict follows from its scenarios'. */
export function verdictProblem(run: RunRecord): string | undefined {
  if (!run.finished) return 'the run is unfinished';
  return run.verdict === runVerdict(run)
    ? undefined
    : `the run's verdict is ${run.verdict}, but its parts give ${runVerdict(run)}`;
}

async function recompute(
  folder: string,
  run: RunRecord,
  stored: ScenarioRecord,
  readings: string,
  chosen: Scenario | undefined,
): Promise<Outcome> {
  const journal = new StoredJournal(folder, stored, readings);
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(new Error('timed out')), 1000 * timeoutOf(chosen));
  try {
    const rule = run.decisionRule;
    const seed = run.shards?.find(({ index }) => index === stored.shard)?.seed ?? run.seed;
    const facts = await journal.facts();
    const scenario = chosen ?? calibrationScenario(facts, { chains: [], drums: [] });
    return await execute(
      { scenario, params: stored.params as Params, facts, rule, seed, signal: late.signal, listen: () => {} },
      journal,
    );
  } finally {
    clearTimeout(timer);
    journal.close();
  }
}

/** A scenario that was cut short ends differently in a replay, so only its measured values count. */
function differences(stored: ScenarioRecord, again: Outcome, judged: boolean): string[] {
  const counts = ({ value }: Observation): boolean => judged || value !== null;
  const problems = [
    ...compareAll(stored.checks.filter(counts), again.checks.filter(counts)),
    ...compareAll(stored.observations, again.observations),
  ];
  if (judged && stored.verdict !== again.verdict) {
    problems.unshift(
      `verdict: stored ${stored.verdict}, recomputed ${[again.verdict, ...again.causes.slice(0, 1)].join(', for ')}`,
    );
  }
  return problems;
}

type Compared = Observation & Partial<Pick<ScenarioRecord['checks'][number], 'verdict' | 'limit'>>;

function compareAll(stored: readonly Compared[], again: readonly Compared[]): string[] {
  const added = again
    .filter(({ name }) => !stored.some((one) => one.name === name))
    .map(({ name }) => `${name}: missing from the record`);
  const changed = stored.flatMap((one) => {
    const other = again.find(({ name }) => name === one.name);
    if (!other) return [`${one.name}: in the record, but not recomputed`];
    const [before, after] = [one, other].map(fieldsOf);
    const differing = Object.keys(before).filter((field) => !alike(before[field], after[field]));
    return differing
      .slice(0, 1)
      .map((field) => `${one.name}: ${field} stored ${before[field]}, recomputed ${after[field]}`);
  });
  return [...changed, ...added];
}

function fieldsOf({ value, verdict, unit, uncertainty, interval, limit }: Compared): Record<string, unknown> {
  return {
    value,
    verdict,
    unit,
    uncertainty,
    'lower bound': interval.low,
    'upper bound': interval.high,
    'lower limit': limit?.min,
    'upper limit': limit?.max,
  };
}

function alike(a: unknown, b: unknown): boolean {
  if (typeof a !== 'number' || typeof b !== 'number') return a === b;
  return Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
}
