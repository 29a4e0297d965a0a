import { hasError } from '../record/findings.js';
import { allSkipped } from '../record/judged.js';
import type { RunRecord, Verdict } from '../record/schema.js';
import { combineVerdicts } from './rank.js';
import { uncheckedRequirements } from './requirements.js';

export { combineVerdicts };

type Results = Pick<RunRecord, 'scenarios' | 'preflight' | 'teardown' | 'firmware' | 'suite'>;

/** The verdict of a run that has ended. A rig that is not known to be safe is an error, whatever else happened. */
export function runVerdict(run: Results): Verdict {
  if (hasError([...run.preflight, ...run.teardown])) return 'error';
  const verdict = combineVerdicts(run.scenarios.map((scenario) => scenario.verdict));
  if (verdict !== 'pass') return verdict === 'skipped' ? 'inconclusive' : verdict;
  const checks = run.scenarios.flatMap((scenario) => scenario.checks);
  const isEmpty = run.firmware.givesResults && allSkipped(checks, 'firmware');
  return isEmpty || uncheckedRequirements(run).length > 0 ? 'inconclusive' : verdict;
}
