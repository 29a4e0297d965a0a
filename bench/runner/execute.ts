// One scenario against a journal. A run and a replay share this, so they cannot judge differently.

import type { Figure } from '../../reports/record/figures.js';
import { allSkipped } from '../../reports/record/judged.js';
import type { ScenarioRecord, Verdict } from '../../reports/record/schema.js';
import { combineVerdicts } from '../../reports/verdicts/combine.js';
import type { DecisionRule } from '../../reports/verdicts/decision.js';
import { messageOf } from '../../src/errors.js';
import { Random } from '../../src/numerics/random.js';
import type { Journal } from '../journal/journal.js';
import { Skipped } from '../live/live-rig.js';
import { lockProblems, readLocks } from '../live/reference-lock.js';
import { ReceiverFailure } from '../receivers/device.js';
import type { RigFacts } from '../rigs/facts.js';
import { ACQUISITION } from '../scenario/checks.js';
import { measureOffset } from '../scenario/controls/references.js';
import { Stage, type StageEvent } from '../scenario/controls/stage.js';
import { resetPatch } from '../scenario/controls/switching.js';
import { diagnose } from '../scenario/diagnosis/diagnose.js';
import { stanfordPlot } from '../scenario/monitors/integrity.js';
import { watchedValue } from '../scenario/monitors/monitors.js';
import { type History, watching } from '../scenario/monitors/watched.js';
import { whyMissing } from '../scenario/needs.js';
import { Recorder } from '../scenario/recorder.js';
import { bindControls } from '../scenario/rig.js';
import type { Params, Scenario } from '../scenario/scenario.js';
import { untilDecidedFor } from '../scenario/sequential.js';
import { orAbort } from '../support/patience.js';
import type { Listener } from './events.js';

/** The reason of an abort that someone asked for. Any other reason, such as a timeout, is an error. */
export class Interrupted extends Error {
  override readonly name = 'Interrupted';
}

export interface Execution {
  scenario: Scenario;
  params: Params;
  facts: RigFacts;
  rule: DecisionRule;
  seed: number;
  signal: AbortSignal;
  listen: Listener;
}

export interface Outcome
  extends Pick<ScenarioRecord, 'verdict' | 'causes' | 'warnings' | 'checks' | 'observations' | 'diagnosis'> {
  figures: Figure[];
  /** It crashed, hung or sent nonsense, and must be recovered. */
  receiverFailed?: boolean;
}

interface Ending {
  verdict: Verdict;
  cause: string;
}

/** Epochs kept for a diagnosis where there are no monitors, so that an endless scenario does not grow. */
const KEPT_UNWATCHED = 10_000;
const NOT_REACHED = 'not reached';
const WAITED = { description: 'Longest wait for the receiver; those epochs are not in the checks' };

/** The outcome of a scenario that does not start. */
export function notRun(scenario: Scenario, verdict: Verdict, cause: string): Outcome {
  const recorder = new Recorder(scenario.checks, 'guarded');
  recorder.close(verdict, cause);
  return { verdict, causes: [cause], warnings: [], checks: recorder.checks, observations: [], figures: [] };
}

export function whySkipped({ needs }: Scenario, facts: RigFacts): string | undefined {
  return needs.map((need) => whyMissing(need, facts)).find(Boolean);
}

/** Never rejects, and returns as soon as the signal aborts, with the results so far. */
export async function execute(execution: Execution, journal: Journal): Promise<Outcome> {
  const { scenario, params, facts, rule, seed, signal, listen } = execution;
  const recorder = new Recorder(scenario.checks, rule, (check) => listen({ type: 'check', check }));
  const watched = Object.values(scenario.checks).filter(({ watches }) => watches);
  const acquisition = watched.find(({ watches }) => watches === ACQUISITION);
  const history: History = { facts, epochs: [] };
  const hasMonitors = watched.length > (acquisition ? 1 : 0);
  const watch = watching(history);
  const announce = (event: StageEvent): void => {
    if (hasMonitors || history.epochs.length < KEPT_UNWATCHED) watch(event);
    if (event.type === 'setup') recorder.setup = event.setup;
    listen(event);
  };
  const stage = new Stage(facts, journal, announce, acquisition?.limit.max);
  const endings: Ending[] = [];
  const attempt = async (work: () => Promise<void>): Promise<void> => {
    if (signal.aborted && endings.length > 0) return;
    await orAbort(work(), signal).catch((error) => endings.push(endingFor(error)));
  };

  await attempt(async () => {
    const rig = bindControls(stage);
    const origin = await journal.perform('Set up', async (live) => {
      await resetPatch(live);
      const [problem] = lockProblems(await readLocks(live));
      if (problem) throw new Error(problem);
      return live.clock.now();
    });
    stage.startAt(origin);
    await rig.receiver.configure();
    const drifts = scenario.needs.some((need) => need === 'references' || need === 'drift');
    if (drifts && rig.references) await stage.referenceOffset.measureOnce(() => measureOffset(stage));
    const { record, report } = recorder;
    const [random, untilDecided] = [new Random(seed, scenario.name), untilDecidedFor(recorder)];
    await scenario.run({ rig, params, record, report, untilDecided, random, signal });
    const longest = stage.acquisitions.longest();
    recorder.recordWatched((name) => (name === ACQUISITION ? longest : watchedValue(name, history)));
    if (!acquisition && longest?.value) report.value('acquisitionTime', longest, WAITED);
    const integrity = hasMonitors && stanfordPlot(history);
    if (integrity) report.plot(integrity);
  });
  let referenceLost = false;
  await attempt(async () => {
    const locks = await journal.perform('Check the references', readLocks);
    listen({ type: 'locks', locks });
    const problems = lockProblems(locks);
    referenceLost = problems.length > 0;
    endings.push(...problems.map((cause): Ending => ({ verdict: 'error', cause })));
  });

  const tagsFailed = recorder.checks.some(
    ({ name, verdict }) => scenario.checks[name]?.watches === 'timeTags' && verdict === 'fail',
  );
  if (tagsFailed && !referenceLost) recorder.withholdRigErrors();
  const rigMissed = recorder.checks.some(({ subject, verdict }) => subject === 'rig' && verdict === 'error');
  const { faults } = stage.notes;
  if (referenceLost || rigMissed || faults.length > 0) recorder.withholdFirmwareVerdicts();
  const [first] = endings;
  const receiverFailed = first?.verdict === 'fail';
  if (first) recorder.close(receiverFailed ? 'inconclusive' : first.verdict, NOT_REACHED, facts);
  else recorder.close('error', 'the scenario never recorded it', facts);
  const outcome = conclude(recorder, [...endings, ...faults.map((cause): Ending => ({ verdict: 'error', cause }))]);
  outcome.warnings.push(...stage.notes.warnings);
  if (outcome.verdict === 'fail') addDiagnosis(outcome, scenario, history);
  return { ...outcome, ...(receiverFailed && { receiverFailed }) };
}

function addDiagnosis(outcome: Outcome, { checks }: Scenario, { epochs }: History): void {
  const failed = outcome.checks.filter(({ verdict }) => verdict === 'fail');
  const misses = failed.map(({ name, value }) => ({ value, watches: checks[name]?.watches }));
  // A receiver that broke off has missed no check, and its cause says what it did.
  if (misses.length === 0 && !outcome.causes.some((cause) => /time tag/.test(cause))) return;
  try {
    outcome.diagnosis = diagnose(epochs, misses.length > 0 ? misses : [{ value: null, watches: 'timeTags' }]);
  } catch (error) {
    outcome.warnings.push(`No diagnosis could be made: ${messageOf(error)}`);
  }
}

function endingFor(error: unknown): Ending {
  if (error instanceof ReceiverFailure) return { verdict: 'fail', cause: error.message };
  const verdict = error instanceof Skipped ? 'skipped' : error instanceof Interrupted ? 'aborted' : 'error';
  return { verdict, cause: messageOf(error) };
}

function conclude({ checks, observations, figures }: Recorder, endings: readonly Ending[]): Outcome {
  let verdict = combineVerdicts([...checks, ...endings].map((part) => part.verdict));
  // What passed before a skip is no proof of the whole.
  if (verdict === 'pass' && endings.length > 0) verdict = 'skipped';
  const decisive = checks.filter(
    (check) => check.verdict === verdict && verdict !== 'pass' && check.reason !== NOT_REACHED,
  );
  const causes = [...endings.map(({ cause }) => cause), ...decisive.map(({ name, reason }) => `${name}: ${reason}`)];
  if (checks.length === 0 && causes.length === 0) causes.push('the scenario declares no checks');

  const warnings = ['firmware', 'rig']
    .filter((subject) => verdict !== 'skipped' && allSkipped(checks, subject))
    .map((subject) => `The ${subject} was not checked: all its checks were skipped.`);
  return { verdict, causes: [...new Set(causes)], warnings, checks, observations, figures };
}
