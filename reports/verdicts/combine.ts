import { hasError } from '../record/findings.js';
import { allSkipped } from '../record/judged.js';
import type { RunRecord, Verdict } from '../record/schema.js';

/** Worst first. An error outranks a fail, since a faulty rig casts doubt on what it found. */
const RANK: Verdict[] = ['aborted', 'error', 'fail', 'inconclusive', 'pass'];

/** The worst of the verdicts; `skipped` if nothing was judged. */
export function combineVerdicts(verdicts: readonly Verdict[]): Verdict {
  return RANK.find((verdict) => verdicts.includes(verdict)) ?? 'skipped';
}

/** The verdict of a run that has ended. A rig that is not known to be safe is an error, whatever else happened. */
export function runVerdict(run: Pick<RunRecord, 'scenarios' | 'preflight' | 'teardown' | 'firmware'>): Verdict {
  if (hasError([...run.preflight, ...run.teardown])) return 'error';
  const verdict = combineVerdicts(run.scenarios.map((scenario) => scenario.verdict));
  const checks = run.scenarios.flatMap((scenario) => scenario.checks);
  const isEmpty = verdict === 'pass' && run.firmware.givesResults && allSkipped(checks, 'firmware');
  return verdict === 'skipped' || isEmpty ? 'inconclusive' : verdict;
}
