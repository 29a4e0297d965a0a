import { createRequire } from 'node:module';
import { InputError, messageOf } from '../../errors.js';
import { LIMITS } from '../input/limits.js';
import { lineAt, linesOf } from '../input/text.js';

/** A blank stands for any run of blanks and tabs. */
export const DELIMITERS = [',', ';', '\t', '|', ' '] as const;
export type Delimiter = (typeof DELIMITERS)[number];

/** Rows below the longest preamble that show what the data looks like. */
const SAMPLE_ROWS = 100;

export interface TextRecord {
  line: number;
  /** Trimmed; at least one is not empty. */
  cells: string[];
}

/** Loaded only for files that have quotes, which keeps the start of every command short. */
const csvParse = (): typeof import('csv-parse/sync') => createRequire(import.meta.url)('csv-parse/sync');

function tidy(cells: string[], delimiter: Delimiter): string[] | undefined {
  let isEmpty = true;
  for (let i = 0; i < cells.length; i++) {
    cells[i] = cells[i].trim();
    if (cells[i] !== '') isEmpty = false;
  }
  if (isEmpty) return undefined;
  return delimiter === ' ' ? cells.filter((cell) => cell !== '') : cells;
}

/** Faster than `split` on short lines. */
function cut(line: string, delimiter: Delimiter): string[] {
  if (delimiter === ' ') return line.split(/\s+/);
  const cells: string[] = [];
  let start = 0;
  for (let end = line.indexOf(delimiter); end >= 0; end = line.indexOf(delimiter, start)) {
    cells.push(line.slice(start, end));
    start = end + 1;
  }
  cells.push(line.slice(start));
  return cells;
}

function* plainRecords(text: string, file: string, delimiter: Delimiter, firstLine: number): Generator<TextRecord> {
  for (const { line, text: content } of linesOf(text, file, { trim: false, firstLine })) {
    const cells = tidy(cut(content, delimiter), delimiter);
    if (cells) yield { line, cells };
  }
}

function quotedRecords(text: string, file: string, delimiter: Delimiter): TextRecord[] {
  const records: TextRecord[] = [];
  let lastLine = 0;
  // A blank between a delimiter and its quote would make the quote part of the value.
  const beforeQuote = new RegExp(`([${delimiter}]) {1,40}(?=")`, 'g');
  try {
    csvParse().parse(delimiter === ' ' ? text : text.replace(beforeQuote, '$1'), {
      delimiter: delimiter === ' ' ? [' ', '\t'] : delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      max_record_size: LIMITS.lineLength,
      on_record(record: string[], { lines }): undefined {
        const cells = tidy(record, delimiter);
        if (cells) records.push({ line: lastLine + 1, cells });
        lastLine = lines;
      },
    });
  } catch (error) {
    const isOpenQuote = ['CSV_QUOTE_NOT_CLOSED', 'CSV_MAX_RECORD_SIZE'].includes(
      (error as { code?: string }).code ?? '',
    );
    throw InputError.at(file, lastLine + 1, isOpenQuote ? 'a quote is not closed' : messageOf(error));
  }
  return records;
}

/** The rows of delimited text that hold anything. Past the last quote a plain split does, and is far quicker. */
export function* recordsOf(text: string, file: string, delimiter: Delimiter): Generator<TextRecord> {
  const lastQuote = text.lastIndexOf('"');
  const split = lastQuote < 0 ? 0 : text.indexOf('\n', lastQuote) + 1 || text.length;
  const start = text.slice(0, split);
  if (start) yield* quotedRecords(start, file, delimiter);
  yield* plainRecords(text.slice(split), file, delimiter, lineAt(text, split));
}

/** The first rows of a text, enough to find its header. A quote that this cut leaves open is no error. */
export function firstRecords(text: string, file: string, delimiter: Delimiter): TextRecord[] {
  const start = text.split('\n', LIMITS.preambleRows + SAMPLE_ROWS).join('\n');
  try {
    return [...recordsOf(start, file, delimiter)];
  } catch {
    return [...plainRecords(start.replaceAll('"', ''), file, delimiter, 1)];
  }
}

/** A comment, a Markdown fence or a rule. `#DIV/0!` is a spreadsheet's failed value and `#3` an id: those are data. */
export function isComment({ cells }: TextRecord): boolean {
  return /^(?:#(?!\d+$|n\/?[av]$|[a-z/0]+[!?]$|#+$)|[%!]|\/\/|```|:?[-=]{3,}:?$)/i.test(cells[0] || cells[1]);
}
