import { isNumber } from './numbers.js';
import { isStamp } from './times.js';
import { isUnit } from './units.js';

/** As in `Wed Mar 4 10:15:00 UTC 2026`. */
const LONGEST_STAMP = 6;

function cellLength(words: string[], start: number): number {
  const next = words[start + 1] ?? '';
  if (isNumber(words[start]) && !/^[a-z]{3}/i.test(next)) return isUnit(next) ? 2 : 1;
  for (let length = Math.min(LONGEST_STAMP, words.length - start); length > 1; length--) {
    // A whole number with a sign is more likely a reading than a time zone.
    if (/^[+-]\d\d$/.test(words[start + length - 1])) continue;
    if (isStamp(words.slice(start, start + length).join(' '))) return length;
  }
  return isNumber(words[start]) && isUnit(next) ? 2 : 1;
}

/** Where blanks part the cells, they also part a date from its time and a number from its unit. This rejoins them. */
export function joinValues(words: string[]): string[] {
  const cells: string[] = [];
  for (let start = 0; start < words.length; ) {
    const length = cellLength(words, start);
    cells.push(length === 1 ? words[start] : words.slice(start, start + length).join(' '));
    start += length;
  }
  return cells;
}

/** The same for headings and their units: `phase (ns)`, `range in mm`, `TIE ns`. */
export function joinHeadings(words: string[]): string[] {
  const cells: string[] = [];
  for (const word of words) {
    const last = cells.at(-1);
    // Other single letters head columns of their own, as h does.
    const isBare = isUnit(word) && /^(?:[sm]|..+)$/.test(word) && !/^(?:min|db|deg)$/i.test(word);
    if (last !== undefined && !isUnit(last) && (isBare || /^[([（]/.test(word))) cells[cells.length - 1] += ` ${word}`;
    else cells.push(word);
  }
  return cells;
}
