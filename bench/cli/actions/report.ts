import { join, resolve } from 'node:path';
import { renderAllure } from '../../../reports/allure/render.js';
import { writeDurably } from '../../../reports/files/durable.js';
import { assertOutside } from '../../../reports/folder/outside.js';
import { reissueReports, reportsFolderOf } from '../../../reports/folder/reissue.js';
import { REPORT_FILES } from '../../../reports/folder/reports.js';
import { renderTrendPage } from '../../../reports/html/trend-page.js';
import { collectTrend } from '../../../reports/nightly/trend.js';
import { countOf } from '../../../reports/numbers.js';
import { printToPdf } from '../../../reports/pdf/chromium.js';
import { readRun, runDirectory } from '../../../reports/record/read.js';
import { runsIn } from '../../../reports/record/series.js';
import { InputError } from '../../../src/errors.js';
import { print, tell, warn } from '../terminal/terminal.js';

interface ReportOptions {
  out?: string;
  pdf?: boolean;
  allure?: boolean;
}

async function announce(page: string, { pdf }: ReportOptions): Promise<void> {
  print(page);
  if (!pdf) return;
  const file = page.replace(/html$/, 'pdf');
  await printToPdf(page, file);
  print(file);
}

async function reportRun(dir: string, options: ReportOptions): Promise<void> {
  const run = readRun(dir);
  const out = resolve(options.out ?? reportsFolderOf(dir));
  const { doubts, restored } = await reissueReports({ dir, run }, out);
  if (!run.finished) warn('the run is unfinished, and its report says so');
  if (doubts.length > 0) warn(`the run does not verify, and its report says so:\n  ${doubts.join('\n  ')}`);
  if (restored.length > 0)
    tell(`Put ${countOf(restored.length, 'missing report file')} back into ${dir}, exactly as sealed.`);
  await announce(join(out, REPORT_FILES.html), options);
  if (options.allure) print(renderAllure(join(out, REPORT_FILES.allure), join(out, 'allure-report')));
}

async function reportTrend(folder: string, dirs: string[], options: ReportOptions): Promise<void> {
  if (options.allure) throw new InputError('--allure takes one run; the runs beside it become its history');
  const out = resolve(options.out ?? folder);
  assertOutside(out, dirs);
  const trend = collectTrend(dirs, warn);
  if (trend.runs.length === 0) throw new InputError(`${folder}: none of its runs can be read`);
  const page = join(out, 'trend.html');
  writeDurably(page, renderTrendPage(trend, out));
  await announce(page, options);
}

export async function report(path: string, options: ReportOptions): Promise<void> {
  const dir = runDirectory(path);
  const series = runsIn(dir);
  await (series.length > 0 ? reportTrend(dir, series, options) : reportRun(dir, options));
}
