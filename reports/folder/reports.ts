import { join } from 'node:path';
import { writeDurably } from '../files/durable.js';
import type { StoredRun } from '../record/series.js';

export const REPORT_FILES = {
  html: 'report.html',
  junit: 'junit.xml',
  csv: 'checks.csv',
  allure: 'allure-results',
} as const;

/** Makes every report of a run in `out`. `doubts` are reasons not to trust the record, which the HTML states first. */
export async function writeReports(stored: StoredRun, out: string, doubts: string[] = []): Promise<void> {
  // Loaded here, since plotting takes 0.3 s to load and most users of a run folder need none of it.
  const [{ renderReport }, { renderJunit }, { renderChecksCsv }, { writeAllureResults }, { StoredFigures }] =
    await Promise.all([
      import('../html/report.js'),
      import('../exports/junit.js'),
      import('../exports/checks-csv.js'),
      import('../allure/results.js'),
      import('../html/stored-figures.js'),
    ]);
  const figures = new StoredFigures(stored.dir);
  writeDurably(join(out, REPORT_FILES.html), renderReport(stored, doubts, undefined, figures));
  writeDurably(join(out, REPORT_FILES.junit), renderJunit(stored.run));
  writeDurably(join(out, REPORT_FILES.csv), renderChecksCsv(stored.run));
  writeAllureResults(stored, join(out, REPORT_FILES.allure), figures);
}
