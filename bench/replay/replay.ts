// Recomputes a stored scenario twice: as it was made, which must give the record, and with today's estimator.
import type { RunRecord, ScenarioRecord } from '../../reports/record/schema.js';
import { runVerdict } from '../../reports/verdicts/combine.js';
import { messageOf } from '../../src/errors.js';
import type { LoadedScenario } from '../loading/scenarios.js';
import { CALIBRATION } from '../runner/calibration-scenario.js';
import { timeoutOf } from '../runner/run-scenario.js';
import { differences, wasJudged } from './differences.js';
import { type Procedure, procedureOf } from './procedures.js';
import { namedCopy, scenarioIn } from './scenario-code.js';

export interface Replayed {
  /**
   * `differs`: the record does not follow from the readings. `corrected` and `changed`: it does, but today's estimator
   * gives other figures, or another verdict.
   */
  state: 'same' | 'corrected' | 'changed' | 'differs' | 'not done';
  /** How many checks and reported values were computed again. */
  recomputed: number;
  details: string[];
}

export interface Trusted {
  /** The user's own copies of scenarios. */
  scenarios: readonly LoadedScenario[];
  /** Hashes of procedures. */
  procedures: readonly string[];
}

interface Stored {
  folder: string;
  run: RunRecord;
  stored: ScenarioRecord;
}

const NOT_BUILT_IN = 'it is not a built-in scenario; name a copy that you trust with --scenario FILE';

export async function replayScenario(source: Stored, trusted: Trusted): Promise<Replayed> {
  const { verdict, checks, readings, captures } = source.stored;
  if (!wasJudged(source.stored) && checks.every(({ value }) => value === null))
    return { state: 'same', recomputed: 0, details: [`${verdict}, with nothing measured`] };
  try {
    if (!readings) throw new Error('the run holds no readings for it');
    if (captures.some(({ removed }) => removed)) throw new Error('its samples were dropped by --keep-captures');
    return await replayTwice(source, trusted);
  } catch (error) {
    return { state: 'not done', recomputed: 0, details: [`not replayed: ${messageOf(error)}`] };
  }
}

async function replayTwice(source: Stored, trusted: Trusted): Promise<Replayed> {
  const { folder, stored } = source;
  const { procedure, withTodaysEstimator, doubt } = procedureOf(folder, stored, trusted.procedures);
  const { copy, unchanged } = namedCopy(stored, trusted.scenarios);
  const notes = [doubt ?? [], copy && !unchanged ? "the scenario's source has changed since the run" : []].flat();
  const recomputed = [...stored.checks, ...stored.observations].filter(({ value }) => value !== null).length;
  const result = (state: Replayed['state'], ...details: string[]): Replayed => ({
    state,
    recomputed,
    details: [...details, ...notes],
  });

  const asMade = differences(stored, await recomputeBy(procedure, source, copy));
  // A user's file that bears a built-in name is taken for a copy of that scenario only if it gives the same.
  if (asMade.length > 0 && !copy && stored.source?.builtIn === false) throw new Error(NOT_BUILT_IN);
  if (asMade.length > 0) return result('differs', ...asMade.map(({ text }) => text));
  if (!withTodaysEstimator) return result('same');

  const today = await recomputeBy(withTodaysEstimator, source, copy);
  if (today.strayed && wasJudged(stored))
    return result('same', "with today's estimator it would have measured on differently, so only the old one judged");
  const since = differences(stored, today);
  if (since.length === 0) return result('same');
  return result(
    since.some(({ decisive }) => decisive) ? 'changed' : 'corrected',
    "the run's own estimator gives exactly the record; the estimator has been corrected since, and gives:",
    ...since.map(({ text }) => text),
  );
}

async function recomputeBy(
  procedure: Procedure,
  source: Stored,
  copy: LoadedScenario | undefined,
): ReturnType<Procedure['recompute']> {
  const { name, source: file } = source.stored;
  const scenario = await scenarioIn(procedure, name, copy);
  if (!scenario && (file || name !== CALIBRATION)) throw new Error(NOT_BUILT_IN);
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(new Error('timed out')), 1000 * timeoutOf(scenario));
  try {
    return await procedure.recompute({ ...source, scenario, signal: late.signal, listen: () => {} });
  } finally {
    clearTimeout(timer);
  }
}

/** Whether the run's verdict follows from its scenarios'. */
export function verdictProblem(run: RunRecord): string | undefined {
  if (!run.finished) return 'the run is unfinished';
  return run.verdict === runVerdict(run)
    ? undefined
    : `the run's verdict is ${run.verdict}, but its parts give ${runVerdict(run)}`;
}
