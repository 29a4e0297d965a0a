import { plainNumber } from './numbers.js';

export type Cell = string | number | boolean | null | undefined;

function csvCell(cell: Cell): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? String(cell) : '';
  const text = String(cell ?? '');
  // A spreadsheet runs a cell that starts like a formula; the apostrophe keeps it text.
  const isFormula = /^\s*[=+\-@]|^[\t\r]/.test(text) && plainNumber(text) === undefined;
  const safe = isFormula ? `'${text}` : text;
  // Semicolons and tabs are quoted too: some spreadsheets part cells there, and a formula could follow.
  return /[",;\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** One CSV row without its line end. Absent values and numbers that are not finite are empty cells. */
export function csvLine(cells: readonly Cell[]): string {
  return cells.map(csvCell).join(',');
}
