import type { Verdict } from '../record/schema.js';

export const EXIT = { pass: 0, fail: 1, usage: 2, rigError: 3, inconclusive: 4 } as const;

export function exitCodeOf(verdict: Verdict): number {
  const { pass, fail, rigError, inconclusive } = EXIT;
  return { pass, fail, error: rigError, aborted: rigError, inconclusive, skipped: inconclusive }[verdict];
}
