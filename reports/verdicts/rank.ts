import type { Verdict } from '../record/schema.js';

/** Worst first. An error outranks a fail, since a faulty rig casts doubt on what it found. */
const RANK: Verdict[] = ['aborted', 'error', 'fail', 'inconclusive', 'pass'];

/** The worst of the verdicts; `skipped` if nothing was judged. */
export function combineVerdicts(verdicts: readonly Verdict[]): Verdict {
  return RANK.find((verdict) => verdicts.includes(verdict)) ?? 'skipped';
}
