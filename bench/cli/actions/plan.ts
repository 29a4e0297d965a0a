import { basename } from 'node:path';
import { planMaps } from '../../../reports/analyses/plan-maps.js';
import { planFindings, planTables } from '../../../reports/analyses/plan-summary.js';
import type { Table } from '../../../reports/record/figures.js';
import { readSite } from '../../../src/formats/site/site.js';
import { type PlanOptions, planSite, type SitePlan } from '../../../src/planning/plan.js';
import { jsonText, type OutputColumn, writeOutput, writeRows } from '../terminal/output.js';
import { saveResult } from '../terminal/save-result.js';
import { printable, warn } from '../terminal/terminal.js';

export interface PlanFlags extends PlanOptions {
  freeHeight?: boolean;
  json?: boolean;
  html?: string;
}

export async function plan(file: string, { freeHeight, json, html, ...options }: PlanFlags): Promise<void> {
  const site = readSite(file, warn);
  const result = planSite(site, { ...options, heightKnown: !freeHeight });
  const title = `Plan for ${site.name ?? basename(file)}`;
  if (json) await writeOutput(`${jsonText(result)}\n`);
  else await printSummary(title, result);
  if (html === undefined) return;
  const { renderFigurePage } = await import('../../../reports/html/figure-page.js');
  const figures = [...planMaps(site, result), ...planTables(result)];
  saveResult(html, renderFigurePage({ title, summary: planFindings(result), figures }), file);
}

async function printSummary(title: string, result: SitePlan): Promise<void> {
  await writeOutput(printable(`${title}\n\n${planFindings(result).join('\n')}\n`));
  for (const table of planTables(result)) {
    await writeOutput(`\n${table.title}\n`);
    await writeRows(alignedColumns(table), table.rows, 'table');
  }
}

/** Gives all numbers of a column as many decimals as the longest has. */
function alignedColumns({ columns, rows }: Table): OutputColumn[] {
  return columns.map((name, i) => ({
    name,
    decimals: Math.max(...rows.map((row) => String(row[i]).split('.')[1]?.length ?? 0)),
  }));
}
