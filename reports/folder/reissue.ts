// Reports made after the run. They go beside its folder, so the seal needs no exceptions for them.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../src/errors.js';
import { writeDurably } from '../files/durable.js';
import { type Manifest, sha256 } from '../files/manifest.js';
import { renderReport } from '../html/report.js';
import { isPlainPath, pathInRun } from '../record/paths.js';
import type { StoredRun } from '../record/series.js';
import { verifyApprovals } from './approvals.js';
import { assertOutside } from './outside.js';
import { REPORT_FILES, writeReports } from './reports.js';
import { problemText, type SealProblem, verifyRun } from './verify.js';

export interface Reissued {
  /** Reasons not to trust the record. */
  doubts: string[];
  /** Sealed reports that were missing and have been put back, bit for bit. */
  restored: string[];
}

export function reportsFolderOf(dir: string): string {
  return `${resolve(dir)}-reports`;
}

/** Allure would show results left from before as retries. Another tool's results are not ours to remove. */
function clearAllureResults(dir: string): void {
  if (!existsSync(dir)) return;
  const mark = join(dir, 'executor.json');
  if (!existsSync(mark) || !readFileSync(mark, 'utf8').includes('ilt-bench')) {
    throw new InputError(`${dir} was not made by ilt-bench and is left alone; choose another place with --out`);
  }
  rmSync(dir, { recursive: true });
}

function isLostReport({ kind, detail }: SealProblem): boolean {
  return (
    kind === 'missing' && Object.values<string>(REPORT_FILES).includes(detail.split('/')[0]) && isPlainPath(detail)
  );
}

function restore(dir: string, name: string, out: string, manifest: Manifest): boolean {
  const content = existsSync(join(out, name)) ? readFileSync(join(out, name)) : undefined;
  if (!content || sha256(content) !== manifest.get(name)) return false;
  writeDurably(pathInRun(dir, name), content);
  return true;
}

/** Makes a run's reports again in `out`, as its latest issue if it has one. If its evidence fails verification, the new report says so. */
export async function reissueReports(stored: StoredRun, out: string): Promise<Reissued> {
  assertOutside(out, [stored.dir]);
  const { problems, manifest } = await verifyRun(stored.dir);
  const approvals = verifyApprovals(stored.dir, manifest);
  const broken = [...problems.filter((problem) => !isLostReport(problem)), ...approvals.problems];
  const doubts = stored.run.finished ? broken.map(problemText) : [];
  clearAllureResults(join(out, REPORT_FILES.allure));
  await writeReports(stored, out, doubts);
  const lost = problems.filter(isLostReport).map(({ detail }) => detail);
  const restored = lost.filter((name) => restore(stored.dir, name, out, manifest));
  // The sealed report knows of no approval, and an approver vouches for no damaged run.
  const approval = doubts.length === 0 ? approvals.issues.at(-1)?.approval : undefined;
  if (approval) writeDurably(join(out, REPORT_FILES.html), renderReport(stored, [], approval));
  return { doubts, restored };
}
