import { InputError } from '../../errors.js';
import { LIMITS } from '../input/limits.js';
import { isNumberRow } from '../table/number-sheet.js';
import { isFailedNumber, isNumber, overRange } from '../table/numbers.js';
import { isComment, type TextRecord } from '../table/records.js';
import { conversion, labelOf, splitLabel, squeeze } from '../table/units.js';
import { ScopeSettings } from './csv-settings.js';

/** Older Tektronix and Siglent files keep a key, a value and a unit to the left of the samples. */
const SIDE_WIDTH = 3;
const TIME_HEADING = /^(?:x|x-?axis|t|times?|time tags?|zeit|seconds?|s)$/i;
const INDEX_HEADING = /^(?:sequence|index|samples?|points?|n|no\.?|nr\.?|#)$/i;
const CHANNEL_HEADING = /^(?:c|ch|channel|kanal|canal) ?\d/i;
const NAMES_ROW = /^(?:x|x-?axis|source|time|)$/i;
const UNIT_WORDS: [RegExp, string | undefined][] = [
  [/^(?:v|volts?|voltage)$/i, 'V'],
  [/^(?:a|amps?|amperes?)$/i, 'A'],
  [/^(?:w|watts?)$/i, 'W'],
  [/^(?:values?|ampl|-)$/i, undefined],
];

export interface SheetColumn {
  index: number;
  name?: string;
  unit?: string;
}

/** Columns that share one time axis, which comes first. */
export interface Block {
  columns: SheetColumn[];
  /** What the headings say that the first column is; absent where there are none. */
  axis?: 'time' | 'index' | 'none';
  settings: ScopeSettings;
}

export interface SheetLayout {
  /** The line of the first samples. */
  firstLine: number;
  blocks: Block[];
}

const isAxis = (axis: Block['axis']): boolean => axis === 'time' || axis === 'index';
const numberAt = ({ cells }: TextRecord, index: number): boolean =>
  isNumber(cells[index] ?? '') || overRange(cells[index] ?? '') !== undefined;
const bare = (cell = ''): string => cell.replace(/^[#%]\s*(?=\w)/, '').replace(/^[([](.*)[)\]]$/, '$1');

/** The unit that a cell such as `Volt` or `(ms)` names; undefined if it is not such a cell. */
function unitIn(cell: string): { unit?: string } | undefined {
  const word = UNIT_WORDS.find(([pattern]) => pattern.test(cell));
  if (word) return { unit: word[1] };
  return conversion('time', cell) || conversion('voltage', cell) ? { unit: cell } : undefined;
}

/** The rows of names and of units above the samples; either may be absent. */
function headingRows(
  above: TextRecord[],
  indices: number[],
): { names?: string[]; units?: string[]; isBracketed?: boolean } {
  const [last, before] = [above.at(-1), above.at(-2)].map((row) => row?.cells.map(bare));
  const heads = (cells?: string[]): cells is string[] =>
    cells !== undefined && !/[:=]/.test(cells[indices[0]] ?? '') && indices.slice(1).every((index) => cells[index]);
  if (!heads(last)) return {};
  // Units in brackets belong to the row above them, in whatever language that is.
  const isBracketed = indices.every((index) => /^[([]/.test(above.at(-1)?.cells[index] ?? ''));
  if (isBracketed && heads(before)) return { names: before, units: last, isBracketed };
  const isUnit = (index: number): boolean => unitIn(last[index] ?? '') !== undefined;
  const headsAxis = (index: number): boolean => isAxis(axisOf(last, undefined, index));
  if (!indices.some(isUnit) || !indices.every((index) => isUnit(index) || headsAxis(index))) return { names: last };
  const namesAxis = (cell = ''): boolean => [NAMES_ROW, TIME_HEADING].some((row) => row.test(splitLabel(cell).name));
  const isNames = heads(before) && indices.some((index) => namesAxis(before[index]));
  return { names: isNames ? before : undefined, units: last };
}

function axisOf(names: string[] | undefined, units: string[] | undefined, index: number): Block['axis'] {
  const labels = [units, names].flatMap((row) => (row ? [labelOf(row[index] ?? '', ['time'])] : []));
  if (labels.some(({ name }) => INDEX_HEADING.test(name))) return 'index';
  if (labels.some(({ name, unit }) => TIME_HEADING.test(name) || conversion('time', unit ?? name))) return 'time';
  return labels.some(({ name }) => CHANNEL_HEADING.test(name)) ? 'none' : undefined;
}

function blockOf(above: TextRecord[], indices: number[], settings: ScopeSettings): Block {
  const { names, units, isBracketed } = headingRows(above, indices);
  const axisIndex = indices.find((index) => isAxis(axisOf(names, units, index))) ?? indices[0];
  const columns = [axisIndex, ...indices.filter((index) => index !== axisIndex)].map((index): SheetColumn => {
    const label = splitLabel(names?.[index] ?? '');
    // Rigol's newer scopes run name and unit together, as in CH1V.
    const [, name = label.name, suffix] = /^(CH\d)(m?V|A)$/.exec(label.name) ?? [];
    const unit =
      (unitIn(units?.[index] ?? '') ?? (isBracketed ? { unit: units?.[index] } : {})).unit ??
      label.unit ??
      suffix ??
      labelOf(name, [index === axisIndex && indices.length > 1 ? 'time' : 'voltage']).unit;
    return { index, name: name || undefined, unit };
  });
  return { columns, axis: indices.length > 1 ? axisOf(names, units, axisIndex) : 'none', settings };
}

/** The columns between two places that hold samples, or would by their heading. */
function sampleColumns(rows: TextRecord[], heading: TextRecord | undefined, from: number, to: number): number[] {
  const width = Math.min(to, Math.max(...rows.map(({ cells }) => cells.length)));
  const isHeaded = (index: number): boolean =>
    rows[0].cells[index] === '' && unitIn(heading?.cells[index] ?? '') !== undefined;
  const indices = Array.from({ length: Math.max(0, width - from) }, (_, i) => from + i);
  return indices.filter((index) => rows.some((row) => numberAt(row, index)) || isHeaded(index));
}

function sideLayout(rows: TextRecord[]): SheetLayout | undefined {
  const keyRow = rows.find(({ cells }) => squeeze(cells[0]) === 'recordlength');
  const first = rows.findIndex((row) => numberAt(row, SIDE_WIDTH));
  if (!keyRow || first < 0 || rows.some((row) => numberAt(row, 0))) return undefined;
  const starts = keyRow.cells.flatMap((cell, index) => (cell === keyRow.cells[0] ? [index] : []));
  const blocks = starts.flatMap((start, i) => {
    const indices = sampleColumns(rows.slice(first), undefined, start + SIDE_WIDTH, starts[i + 1] ?? Infinity);
    const beside = rows.map(({ line, cells }) => ({ line, cells: cells.slice(start, start + 2) }));
    return indices.length > 1
      ? [{ ...blockOf(rows.slice(0, first), indices, new ScopeSettings(beside, 0)), axis: 'time' as const }]
      : [];
  });
  return { firstLine: rows[first].line, blocks };
}

/** A row that has lost its first number still counts. Headings may be whole numbers, but not fractions. */
function isSampleRow({ cells }: TextRecord, start: number): boolean {
  const [first = '', second = ''] = cells.slice(start);
  return isNumber(first) || isFailedNumber(first) || (first === '' && isNumber(second) && /\D/.test(second));
}

function stackedLayout(rows: TextRecord[]): SheetLayout | undefined {
  const left = rows.findLast(isNumberRow)?.cells.findIndex(Boolean) ?? 0;
  const start = rows.some((row) => numberAt(row, 0)) ? 0 : left;
  const first = rows.findIndex((row) => isSampleRow(row, start));
  if (first < 0) return undefined;
  const [above, samples] = [rows.slice(0, first), rows.slice(first).filter((row) => !isComment(row))];
  const heading = above.at(-1);
  // Tektronix sets waveforms side by side, each with its own TIME column.
  const startsWithAxis = isAxis(axisOf(heading?.cells, undefined, start));
  const isTime = (cell: string, index: number): boolean =>
    startsWithAxis && index > start && /^time$/i.test(splitLabel(cell).name);
  const starts = [start, ...(heading?.cells ?? []).flatMap((cell, index) => (isTime(cell, index) ? [index] : []))];
  const blocks = starts.flatMap((from, i) => {
    const indices = sampleColumns(samples, heading, from, starts[i + 1] ?? Infinity);
    const isRowNumber = i + 1 < starts.length && indices.length < 2;
    return isRowNumber || indices.length === 0 ? [] : [blockOf(above, indices, new ScopeSettings(above, from))];
  });
  return { firstLine: rows[first].line, blocks };
}

/** Finds samples, headings and settings in the first rows of a scope's CSV file. */
export function sheetLayout(rows: TextRecord[], file: string): SheetLayout {
  const wide = rows.find(({ cells }) => cells.length > LIMITS.channels);
  if (wide) throw InputError.at(file, wide.line, `more than the limit of ${LIMITS.channels} columns`);
  const layout = sideLayout(rows) ?? stackedLayout(rows);
  if (layout?.blocks.length) return layout;
  throw InputError.at(file, undefined, `no samples in the first ${LIMITS.preambleRows} rows`);
}
