import { type Cell, csvLine } from '../../../src/formats/table/csv-writer.js';
import { printable } from './terminal.js';

export type OutputFormat = 'table' | 'csv' | 'json';

export interface OutputColumn {
  name: string;
  /** Digits after the decimal point, in every format. Without it numbers keep all their digits, or 7 in a table. */
  decimals?: number;
}

/** Cells in the order of the columns, or an object with a property for each column. */
export type OutputRow = readonly Cell[] | object;

/** Rows that are written together. The first such batch sets a table's column widths. */
const BATCH_ROWS = 512;
/** ms that a row of a slow source waits for others, at most until the next one comes. */
const BATCH_TIME = 200;
const TABLE_DIGITS = 7;

interface Writer {
  rows(rows: Cell[][]): string;
  end(): string;
}

function fixed(cell: Cell, { decimals }: OutputColumn): Cell {
  if (typeof cell !== 'number' || !Number.isFinite(cell) || decimals === undefined) return cell;
  return cell.toFixed(decimals).replace(/^-(?=[0.]*$)/, '');
}

function csvWriter(columns: OutputColumn[]): Writer {
  let header = `${csvLine(columns.map(({ name }) => name))}\n`;
  const line = (row: Cell[]): string => `${csvLine(row.map((cell, i) => fixed(cell, columns[i])))}\n`;
  return {
    rows(rows): string {
      const text = header + rows.map(line).join('');
      header = '';
      return printable(text);
    },
    end: () => '',
  };
}

/** JSON with every control character escaped; `JSON.stringify` leaves those above 0x7e. */
export function jsonText(value: unknown, indent?: number): string {
  const escaped = (character: string): string => `\\u00${character.charCodeAt(0).toString(16)}`;
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f]/g, escaped);
}

function jsonWriter(columns: OutputColumn[]): Writer {
  let count = 0;
  const value = (cell: Cell, column: OutputColumn): Cell =>
    typeof cell === 'number' ? Number(fixed(cell, column)) : (cell ?? null);
  const entry = (row: Cell[]): string =>
    jsonText(Object.fromEntries(columns.map((column, i) => [column.name, value(row[i], column)])));
  return {
    rows: (rows) => rows.map((row) => `${count++ === 0 ? '[' : ','}\n${entry(row)}`).join(''),
    end: () => (count === 0 ? '[]\n' : '\n]\n'),
  };
}

function tableCell(cell: Cell, column: OutputColumn): string {
  if (typeof cell !== 'number') return printable(String(cell ?? '')).replace(/[\n\t]/g, ' ');
  if (!Number.isFinite(cell)) return '';
  if (column.decimals !== undefined) return String(fixed(cell, column));
  if (cell !== 0 && Math.abs(cell) < 1e-4) return cell.toExponential(TABLE_DIGITS - 1);
  return String(Number(Math.abs(cell) < 1e3 ? cell.toPrecision(TABLE_DIGITS) : cell.toFixed(4)));
}

function tableWriter(columns: OutputColumn[]): Writer {
  const widths = columns.map(() => 0);
  const isNumeric = columns.map(() => false);
  let header = [columns.map(({ name }) => name)];
  const pad = (text: string, i: number): string => (isNumeric[i] ? text.padStart(widths[i]) : text.padEnd(widths[i]));
  return {
    rows(rows): string {
      const lines = [...header, ...rows.map((row) => row.map((cell, i) => tableCell(cell, columns[i])))];
      header = [];
      for (const i of columns.keys()) {
        widths[i] = Math.max(widths[i], ...lines.map((line) => line[i].length));
        isNumeric[i] ||= rows.some((row) => typeof row[i] === 'number');
      }
      return lines.map((line) => `${line.map(pad).join('  ').trimEnd()}\n`).join('');
    },
    end: () => '',
  };
}

const WRITERS = { table: tableWriter, csv: csvWriter, json: jsonWriter };

/** Writes to standard output and waits until it is taken. False once the reader has gone, as `head` does. */
export function writeOutput(text: string): Promise<boolean> {
  // The callback below gets each error; without a listener the stream would also throw it.
  if (process.stdout.listenerCount('error') === 0) process.stdout.on('error', () => undefined);
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (error && error.code !== 'EPIPE') reject(error);
      else resolve(!error);
    });
  });
}

/** Streams rows to standard output: by default as a table on a terminal and as CSV elsewhere. */
export async function writeRows(
  names: readonly (string | OutputColumn)[],
  rows: Iterable<OutputRow> | AsyncIterable<OutputRow>,
  format: OutputFormat = process.stdout.isTTY ? 'table' : 'csv',
): Promise<void> {
  const columns = names.map((column) => (typeof column === 'string' ? { name: column } : column));
  const writer = WRITERS[format](columns);
  const batch: Cell[][] = [];
  let due = Infinity;
  for await (const row of rows) {
    if (batch.length === 0) due = performance.now() + BATCH_TIME;
    batch.push(columns.map(({ name }, i) => (Array.isArray(row) ? row[i] : (row as Record<string, Cell>)[name])));
    if (batch.length < BATCH_ROWS && performance.now() < due) continue;
    if (!(await writeOutput(writer.rows(batch.splice(0))))) return;
  }
  await writeOutput(writer.rows(batch) + writer.end());
}
