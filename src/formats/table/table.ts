import { InputError, type Warn } from '../../errors.js';
import { quoted } from '../input/text.js';
import { chooseSheet, readSheets } from '../input/workbook.js';
import { joinValues } from './blank-cells.js';
import { findHeader, type Header, type TableLayout, wholeHeader } from './header.js';
import { fromScpi, isMissing, isNumber, NumberReader } from './numbers.js';
import { isComment, recordsOf, type TextRecord } from './records.js';
import { type Conversion, conversion, type Quantity, splitValue, unitNames } from './units.js';

/** Brackets may also hold a time's zone or form, or an angle's datum. */
const NO_UNIT = /^(?:|-|1|utc|gmt|local|unix|iso ?(?:8601)?|.*h:mm.*|wgs ?84)$/i;

interface Place {
  index: number;
  quantity: Quantity;
  convert?: Conversion;
}

/** A table as people and spreadsheets save it, read by column name. Numbers come out in SI units. */
export class Table<Key extends string> {
  readonly text: string;
  readonly header: Header<Key>;
  private readonly places = new Map<Key, Place>();
  private readonly numbers: NumberReader;
  private readonly subject: string;

  /** The first of the layouts that the file fits is used. Of a workbook, the first sheet that fits one is read. */
  constructor(
    readonly file: string,
    layouts: TableLayout<Key>[],
    warn?: Warn,
  ) {
    this.subject = layouts[0].subject;
    this.text = chooseSheet(readSheets(file), file, (text) => wholeHeader(text, file, layouts) !== undefined, warn);
    this.header = findHeader(this.text, file, layouts);
    this.numbers = new NumberReader(file, this.header.delimiter === ',');
    for (const { key, index, quantity = 'count', unit } of this.header.headings) {
      const place: Place = { index, quantity };
      this.places.set(key, place);
      place.convert = this.conversionOf(key, unit, this.header.line);
    }
  }

  has(key: Key): boolean {
    return this.places.has(key);
  }

  /** Whether the file states the column's unit. */
  hasUnit(key: Key): boolean {
    return this.places.get(key)?.convert !== undefined;
  }

  /** Names the columns that nothing reads, since one may be a misspelt optional column. */
  reportUnknownColumns(warn: Warn | undefined): void {
    const { cells, headings, line } = this.header;
    const unknown = cells.filter((cell, index) => cell !== '' && !headings.some((heading) => heading.index === index));
    if (unknown.length > 0) warn?.(`${this.file}:${line}: columns not used: ${unknown.map(quoted).join(', ')}`);
  }

  /** The data rows. Read them to the end: the last checks need the whole file. */
  *rows(): Generator<TextRecord> {
    const { line, cells: names, delimiter } = this.header;
    let count = 0;
    for (const row of recordsOf(this.text, this.file, delimiter)) {
      if (row.line <= line || isComment(row)) continue;
      if (names.every((name, index) => name === (row.cells[index] ?? ''))) continue;
      if (count === 0 && this.takeUnits(row)) continue;
      if (delimiter === ' ' && row.cells.length > names.length) row.cells = joinValues(row.cells);
      this.checkWidth(row);
      count++;
      yield row;
    }
    if (count === 0) throw InputError.at(this.file, line, `no rows of ${this.subject} below the header`);
    this.checkDecimalMarks();
  }

  /** Refuses numbers with two readings. `rows` does so at its end; whoever reads numbers after that calls it again. */
  checkDecimalMarks(): void {
    this.numbers.finish();
  }

  /** Empty where the file has no such column. */
  cell(row: TextRecord, key: Key): string {
    return row.cells[this.places.get(key)?.index ?? -1] ?? '';
  }

  /** An id or a name. A spreadsheet's "3.0" is "3". */
  label(row: TextRecord, key: Key): string {
    const text = this.cell(row, key);
    if (text === '') throw this.error(row, `${key} is empty`);
    if (/^(?:\d+$|[a-z])/i.test(text)) return text;
    return /^'?(\d+)(?:[.,]0+)?$/.exec(text.normalize('NFKC'))?.[1] ?? text;
  }

  number(row: TextRecord, key: Key): number {
    const value = this.optionalNumber(row, key);
    if (value === undefined) throw this.error(row, `${key} has no value`);
    return value;
  }

  optionalNumber(row: TextRecord, key: Key): number | undefined {
    const place = this.places.get(key);
    if (!place) return undefined;
    const text = row.cells[place.index] ?? '';
    const value = this.numbers.read(text, row.line);
    if (value === undefined) return isMissing(text) ? undefined : this.numberWithUnit(row, key, text);
    if (!Number.isFinite(fromScpi(value))) return undefined;
    return place.convert ? place.convert(value) : value;
  }

  error(row: TextRecord, cause: string): InputError {
    return InputError.at(this.file, row.line, cause);
  }

  private numberWithUnit(row: TextRecord, key: Key, text: string): number {
    const { digits = '', unit = '' } = splitValue(text) ?? {};
    const value = this.numbers.read(digits, row.line);
    const convert = conversion(this.quantityOf(key), unit);
    if (value === undefined || !convert) throw this.error(row, `${key} is ${quoted(text)}, which is not a number`);
    return convert(value);
  }

  private quantityOf(key: Key): Quantity {
    return this.places.get(key)?.quantity ?? 'count';
  }

  private conversionOf(key: Key, unit: string | undefined, line: number): Conversion | undefined {
    const quantity = this.quantityOf(key);
    if (unit === undefined || NO_UNIT.test(unit) || quantity === 'count') return undefined;
    const convert = conversion(quantity, unit);
    if (convert) return convert;
    throw InputError.at(this.file, line, `${key} cannot be in ${quoted(unit)}; use ${unitNames(quantity).join(', ')}`);
  }

  /** Applies a row of units that stands under the header, and tells whether this is one. */
  private takeUnits(row: TextRecord): boolean {
    const measured = [...this.places].filter(([key]) => this.quantityOf(key) !== 'count');
    const unitOf = (key: Key): string => this.cell(row, key).replace(/^[([](.*)[)\]]$/, '$1');
    const isUnit = (key: Key): boolean => conversion(this.quantityOf(key), unitOf(key)) !== undefined;
    const isBlank = [...this.places.keys()].every((key) => /^-?$/.test(unitOf(key)));
    if (measured.some(([key]) => isNumber(unitOf(key)))) return false;
    if (!isBlank && !measured.some(([key]) => isUnit(key))) return false;
    for (const [key, place] of measured) place.convert = this.conversionOf(key, unitOf(key), row.line) ?? place.convert;
    return true;
  }

  /** A row wider than the header has its values in the wrong columns; between blanks, so has a narrower one. */
  private checkWidth(row: TextRecord): void {
    const { cells: names, delimiter } = this.header;
    const width = names.findLastIndex((name) => name !== '') + 1;
    const filled = row.cells.findLastIndex((cell) => cell !== '') + 1;
    if (filled === width || (filled < width && (delimiter !== ' ' || filled === 1))) return;
    const hint = delimiter === ',' ? '; decimal commas need semicolons between the cells' : '';
    throw this.error(row, `${filled} cells under a header of ${width}${hint}`);
  }
}
