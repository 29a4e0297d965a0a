import { InputError, type Warn } from '../../errors.js';
import { quoted } from '../input/text.js';
import { numberSheet } from '../table/number-sheet.js';
import { isNumber, NumberReader, overRange } from '../table/numbers.js';
import { type Delimiter, isComment, recordsOf } from '../table/records.js';
import { BlockReader } from './csv-block.js';
import { type SheetLayout, sheetLayout } from './csv-layout.js';
import type { Waveform } from './waveform.js';

/** Characters at the end of a file that show what its rows look like. */
const TAIL_LENGTH = 2048;

/** Whether the last row stops short of the form that all rows before it have: `-402.01` after `-402.01E-06`. */
function endsInsideRow(text: string, file: string, delimiter: Delimiter): boolean {
  if (text.endsWith('\n')) return false;
  const tail = text.slice(-TAIL_LENGTH).replaceAll('"', '');
  const rows = [...recordsOf(tail, file, delimiter)].slice(1).map(({ cells }) => cells.filter(Boolean));
  const last = rows.pop();
  const before = rows.filter((cells) => cells.every(isNumber)).slice(-20);
  if (!last || before.length === 0 || overRange(last[last.length - 1])) return false;
  const lengthFrom = (mark: RegExp) => (cells: string[]) => mark.exec(cells[cells.length - 1])?.[0].length ?? 0;
  const measures = [(cells: string[]) => cells.length, lengthFrom(/e.*/i), lengthFrom(/[.,].*/)];
  const isShorter = (measure: (cells: string[]) => number): boolean =>
    measure(last) < measure(before[0]) && before.every((cells) => measure(cells) === measure(before[0]));
  return !isNumber(last[last.length - 1]) || (before.length > 3 && measures.some(isShorter));
}

/** The first column past all samples: a value there shows that the row's cells have slipped. */
function widthOf({ blocks }: SheetLayout): number {
  return Math.max(...blocks.flatMap(({ columns }) => columns.map(({ index }) => index))) + 1;
}

/** Parses a scope's CSV export. `interval` (s) takes the place of what the file says about time. */
export function parseScopeCsv(whole: string, file: string, interval?: number, warn?: Warn): Waveform {
  const { delimiter, start } = numberSheet(whole, file);
  const layout = sheetLayout(start, file);
  const isCut = endsInsideRow(whole, file, delimiter);
  if (isCut) warn?.(`${file}: the file is truncated; left out its last, incomplete row`);
  const text = isCut ? whole.slice(0, whole.lastIndexOf('\n')) : whole;
  const numbers = new NumberReader(file, delimiter === ',');
  const readers = layout.blocks.map((block) => new BlockReader(block, file, numbers, warn));
  const width = widthOf(layout);
  for (const row of recordsOf(text, file, delimiter)) {
    if (row.line < layout.firstLine || isComment(row)) continue;
    for (let i = width; i < row.cells.length; i++) {
      if (isNumber(row.cells[i]))
        throw InputError.at(file, row.line, `${quoted(row.cells[i])} stands outside the columns`);
    }
    for (const reader of readers) reader.add(row);
  }
  numbers.finish();
  const waveform: Waveform = { instrument: layout.blocks[0].settings.text(['model', 'modelnumber']), channels: [] };
  for (const reader of readers) waveform.channels.push(...reader.channels(waveform.channels.length, interval));
  return waveform;
}
