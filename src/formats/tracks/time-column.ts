import type { Warn } from '../../errors.js';
import { quantile } from '../../numerics/statistics.js';
import { quoted } from '../input/text.js';
import { isNumber } from '../table/numbers.js';
import type { TextRecord } from '../table/records.js';
import type { Table } from '../table/table.js';
import { joinStamp, StampReader, unixUnit } from '../table/times.js';

/** Whole numbers this far apart are more likely milliseconds than the seconds between epochs. */
const SLOW_STEP = 10;

/** The times of a table's rows, s: numbers, clock times, or dates, which may have a column of their own. */
export class TimeColumn<Key extends string> {
  private readonly stamps: StampReader;
  /** Whether any time was a bare number, taken as seconds. */
  private isAssumed = false;
  private hasWarned = false;

  constructor(
    private readonly table: Table<Key | 'time' | 'date'>,
    private readonly warn?: Warn,
  ) {
    this.stamps = new StampReader(table.file, table.text, warn);
  }

  read(row: TextRecord): number {
    const { table } = this;
    const text = table.cell(row, 'time');
    if (isNumber(text)) return table.hasUnit('time') ? table.number(row, 'time') : this.bareNumber(row);
    const date = table.cell(row, 'date');
    const stamp = date !== '' && date !== text && /^\d\d?:/.test(text) ? joinStamp(date, text) : text;
    return this.stamps.read(stamp, row.line) ?? this.withUnit(row, stamp);
  }

  /** Warns of epochs, in order of time, that are as far apart as a count of milliseconds would be. */
  checkPace(times: number[]): void {
    if (!this.isAssumed || times.length < 3 || !times.every(Number.isInteger)) return;
    const steps = times.slice(1).map((time, i) => time - times[i]);
    const step = quantile(steps, 0.5);
    if (step < SLOW_STEP) return;
    const cure = 'if they are milliseconds, head the column "time (ms)", and otherwise "time (s)"';
    this.warn?.(`${this.table.file}: the times step by ${step} and are taken as seconds; ${cure}`);
  }

  private withUnit(row: TextRecord, text: string): number {
    if (!/\d[:/]\d|\d[-.]\w+[-.]\d/.test(text)) return this.table.number(row, 'time');
    throw this.table.error(row, `time is ${quoted(text)}; write seconds, 10:15:00.5 or 2026-03-04 10:15:00.5`);
  }

  private bareNumber(row: TextRecord): number {
    const value = this.table.number(row, 'time');
    const { name, perSecond } = unixUnit(value) ?? { name: 'seconds', perSecond: 1 };
    if (perSecond === 1) this.isAssumed = true;
    else if (!this.hasWarned) {
      this.hasWarned = true;
      this.warn?.(`${this.table.file}:${row.line}: the times are taken as ${name} since 1970, by their size`);
    }
    return value / perSecond;
  }
}
