import { InputError } from '../../errors.js';
import { LIMITS } from '../input/limits.js';
import { quoted } from '../input/text.js';
import { isNumber } from './numbers.js';
import { DELIMITERS, type Delimiter, firstRecords, type TextRecord } from './records.js';
import { conversion, type Quantity, splitLabel, squeeze } from './units.js';

export interface Column {
  /** Other headings, in lower case and without blanks or punctuation. */
  aliases?: string[];
  /** Absent for a column of text. */
  quantity?: Quantity;
}

export interface TableLayout<Key extends string> {
  /** What the file holds, for messages: "ranges". */
  subject: string;
  columns: Record<Key, Column>;
  /** The file needs all columns of one of these lists. */
  required: NoInfer<Key>[][];
}

export interface Heading<Key extends string> {
  key: Key;
  index: number;
  unit?: string;
}

export interface Header<Key extends string> extends TextRecord {
  delimiter: Delimiter;
  headings: Heading<Key>[];
  /** What the nearest list of required columns lacks. */
  missing: Key[];
}

function matchHeading<Key extends string>(
  cell: string,
  columns: Record<Key, Column>,
): Omit<Heading<Key>, 'index'> | undefined {
  const keyOf = (name: string): Key | undefined => {
    const word = squeeze(name);
    const isNamed = (key: Key): boolean =>
      key.replace('_', '') === word || Boolean(columns[key].aliases?.includes(word));
    return (Object.keys(columns) as Key[]).find(isNamed);
  };
  const { name, unit } = splitLabel(cell);
  const key = keyOf(name);
  if (key) return { key, unit };
  // As in range_mm, "range mm" and rangeMm: the last word counts as a unit only if it is one.
  const [, stem = '', suffix = ''] = /^(.+)(?:[\s_.,-]|(?<=[a-z])(?=[A-Z]))([^\s_.,-]+)$/.exec(name) ?? [];
  const stemKey = keyOf(stem);
  const quantity = stemKey && columns[stemKey].quantity;
  return quantity && conversion(quantity, suffix) ? { key: stemKey, unit: suffix } : undefined;
}

function asHeader<Key extends string>(record: TextRecord, delimiter: Delimiter, layout: TableLayout<Key>): Header<Key> {
  // NumPy and gnuplot write the header as a comment.
  const cells = delimiter === ' ' && /^[#%]$/.test(record.cells[0]) ? record.cells.slice(1) : record.cells;
  const headings = cells.slice(0, LIMITS.channels).flatMap((cell, index) => {
    const match = isNumber(cell) ? undefined : matchHeading(cell, layout.columns);
    return match ? [{ ...match, index }] : [];
  });
  const lacks = layout.required.map((keys) => keys.filter((key) => !headings.some((heading) => heading.key === key)));
  return { line: record.line, cells, delimiter, headings, missing: lacks.sort((a, b) => a.length - b.length)[0] };
}

/** The first row that names the required columns under some delimiter, or else the row that comes nearest. */
export function bestHeader<Key extends string>(
  text: string,
  file: string,
  layout: TableLayout<Key>,
): Header<Key> | undefined {
  let best: Header<Key> | undefined;
  // Blanks come last, and so a title that names the columns in a sentence loses to the real header.
  for (const delimiter of DELIMITERS) {
    const records = firstRecords(text, file, delimiter).slice(0, LIMITS.preambleRows + 1);
    for (const [index, record] of records.entries()) {
      const header = asHeader(record, delimiter, layout);
      const next = records[index + 1];
      if (header.missing.length === 0) {
        // A comment that lists the columns may stand right above the header itself.
        if (!next || asHeader(next, delimiter, layout).missing.length > 0) return header;
      } else if (header.headings.length > (best?.headings.length ?? 0)) best = header;
    }
  }
  return best;
}

export function findHeader<Key extends string>(text: string, file: string, layout: TableLayout<Key>): Header<Key> {
  const expected = `expected ${layout.subject} with the columns ${layout.required.map(String).join(' or ')}`;
  if (text.trim() === '') throw InputError.at(file, undefined, `the file is empty; ${expected}`);
  const header = bestHeader(text, file, layout);
  if (!header) throw InputError.at(file, 1, `no header in the first ${LIMITS.preambleRows} rows; ${expected}`);
  const { line, cells, headings, missing } = header;
  if (missing.length > 0) {
    throw InputError.at(file, line, `no column ${missing.join(', ')} in ${quoted(cells.join(','))}; ${expected}`);
  }
  return { ...header, headings: withoutRivals(header, file, headings) };
}

/** Of two headings for one column, its own name wins over an alias; any other pair is ambiguous. */
function withoutRivals<Key extends string>(header: TextRecord, file: string, headings: Heading<Key>[]): Heading<Key>[] {
  const isOwnName = ({ key, index }: Heading<Key>): boolean =>
    squeeze(splitLabel(header.cells[index]).name) === squeeze(key);
  const kept = headings.filter((one) => isOwnName(one) || !headings.some((h) => h.key === one.key && isOwnName(h)));
  for (const one of kept) {
    const first = kept.find(({ key }) => key === one.key) ?? one;
    if (first === one) continue;
    const both = `${quoted(header.cells[first.index])} and ${quoted(header.cells[one.index])}`;
    throw InputError.at(file, header.line, `two columns, ${both}, both give ${one.key}; rename or remove one`);
  }
  return kept;
}
