import { InputError, type Warn } from '../../errors.js';
import { FloatList } from '../input/float-list.js';
import { LIMITS } from '../input/limits.js';
import { counted, quoted, readText } from '../input/text.js';
import { numberSheet } from '../table/number-sheet.js';
import { isFailedNumber, isMissing, isNumber, NumberReader } from '../table/numbers.js';
import { isComment, recordsOf, type TextRecord } from '../table/records.js';
import { type Conversion, conversion, splitLabel } from '../table/units.js';

export interface ClockRecordOptions {
  /** The column of the values, by heading or by number from 1. Needed where there are several beside the time. */
  column?: string | number;
  warn?: Warn;
}

const VALUE_HEADING = /^(?:phase|freq|tie\b|time.?(?:error|interval|offset)|offset|value|reading)/i;
const TIME_HEADING = /^(?:t|time|timestamp|date|mjd|utc|index|sample|n|no|nr)?$/i;
const DATE_OR_TIME = /^\d{1,4}[-/.:]\d\d?[-/.:]\d/;

const widthOf = ({ cells }: TextRecord): number => cells.findLastIndex((cell) => cell !== '') + 1;

function isDataRow({ cells }: TextRecord): boolean {
  const first = cells.find(Boolean) ?? '';
  if (DATE_OR_TIME.test(first)) return cells.some(isNumber);
  return isNumber(first) || isFailedNumber(first);
}

/** The cells of the line above the data if they head its columns, also where that line is a comment. */
function headingsOf(above: TextRecord | undefined, first: TextRecord): string[] {
  const cells = (above?.cells ?? []).map((cell) => cell.replace(/^[#%]\s*/, ''));
  const joined: string[] = [];
  // Between blanks, "phase (ns)" falls into two cells.
  for (const cell of cells[0] === '' && above?.cells[0] !== '' ? cells.slice(1) : cells) {
    if (/^[([]/.test(cell) && joined.length > 0) joined[joined.length - 1] += cell;
    else joined.push(cell);
  }
  const width = joined.findLastIndex(Boolean) + 1;
  return width >= widthOf(first) && width <= first.cells.length ? joined.slice(0, width) : [];
}

const unitConversion = (unit: string): Conversion | undefined =>
  conversion('time', unit) ?? conversion('frequency', unit);

/** Headings, joined with their units where those stand in a row of their own. */
function labelsOf(above: TextRecord[], first: TextRecord): string[] {
  const last = headingsOf(above.at(-1), first);
  const units = last.map((cell) => cell.replace(/^[([]|[)\]]$|^-$/g, ''));
  if (!units.every((unit) => unit === '' || unitConversion(unit) || conversion('phase', unit))) return last;
  const names = headingsOf(above.at(-2), first);
  return units.map((unit, i) => `${names[i] ?? (i + 1 < units.length ? '' : 'value')}${unit && ` (${unit})`}`);
}

function valueColumn(file: string, first: TextRecord, headings: string[], wanted?: string | number): number {
  const columns = [...Array(headings.length || widthOf(first)).keys()];
  const nameOf = (index: number): string => splitLabel(headings[index] ?? '').name.toLowerCase();
  if (wanted !== undefined) {
    const found = columns.find((index) => [String(index + 1), nameOf(index)].includes(String(wanted).toLowerCase()));
    if (found !== undefined) return found;
    throw InputError.at(
      file,
      first.line,
      `no column ${quoted(String(wanted))} among ${counted(columns.length, 'column')}`,
    );
  }
  const numeric = columns.filter((index) => isNumber(first.cells[index]));
  const named = columns.filter((index) => VALUE_HEADING.test(nameOf(index)));
  const besideTime = numeric.filter((index) => (headings.length > 0 ? !TIME_HEADING.test(nameOf(index)) : index > 0));
  const only = [columns, named, besideTime, columns.slice(1)].find((choice) => choice.length === 1);
  if (only) return only[0];
  throw InputError.at(file, first.line, `${columns.length} columns; choose one with --column`);
}

function conversionOf(file: string, line: number | undefined, heading = ''): Conversion | undefined {
  const { name, unit } = splitLabel(heading);
  if (unit === undefined) return name.includes('_') ? unitConversion(name.slice(name.lastIndexOf('_') + 1)) : undefined;
  if (!conversion('phase', unit)) return unitConversion(unit);
  throw InputError.at(file, line, `the phase is in ${unit}; a clock record needs it as a time`);
}

/** Finds the first step of a time column that is far from the others: a gap, which the statistics would not see. */
function warnOfGaps(file: string, stamps: Float64Array, lines: Float64Array, warn: Warn): void {
  const usual = (stamps[stamps.length - 1] - stamps[0]) / (stamps.length - 1);
  const gap = stamps.findIndex((stamp, i) => i > 0 && Math.abs(stamp - stamps[i - 1] - usual) > 0.6 * usual);
  if (usual > 0 && gap > 0) warn(`${file}:${lines[gap]}: the time column jumps; the values are taken as evenly spaced`);
}

/** Reads a counter's record of phase or frequency: a column of numbers, perhaps beside a time, perhaps gzipped. */
export function readClockRecord(path: string, { column, warn }: ClockRecordOptions = {}): Float64Array {
  const text = readText(path);
  const { delimiter, start } = numberSheet(text, path);
  const firstIndex = start.findIndex(isDataRow);
  if (firstIndex < 0) throw InputError.at(path, undefined, `no numbers in the first ${LIMITS.preambleRows} rows`);
  const [above, first] = [start[firstIndex - 1], start[firstIndex]];
  const headings = labelsOf(start.slice(0, firstIndex), first);
  const width = headings.length || widthOf(first);
  const index = valueColumn(path, first, headings, column);
  const convert = conversionOf(path, above?.line, headings[index]);
  const numbers = new NumberReader(path, delimiter === ',');
  const [values, stamps, lines] = [new FloatList(), new FloatList(), new FloatList()];
  for (const row of recordsOf(text, path, delimiter)) {
    if (row.line < first.line || isComment(row)) continue;
    const cell = row.cells[index] ?? '';
    const value = numbers.read(cell, row.line);
    if (value === undefined) {
      const cause = isMissing(cell)
        ? 'a value is missing; fill the gap or split the record'
        : `${quoted(cell)} is not a number`;
      throw InputError.at(path, row.line, cause);
    }
    if (widthOf(row) > width || (widthOf(row) < width && delimiter === ' '))
      throw InputError.at(path, row.line, `${widthOf(row)} cells, where line ${first.line} has ${width}`);
    values.push(convert ? convert(value) : value);
    if (index === 0 || !warn) continue;
    stamps.push(Number(row.cells[0].replace(',', '.')));
    lines.push(row.line);
  }
  numbers.finish();
  if (warn) warnOfGaps(path, stamps.values, lines.values, warn);
  return values.values;
}
