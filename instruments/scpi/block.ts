import { MalformedReply } from './values.js';

export interface BlockHeader {
  /** Bytes in the header itself. */
  size: number;
  /** Bytes of data; undefined for `#0`, whose data runs to the end of the message. */
  length: number | undefined;
}

/** No header is longer: `#(`, 18 digits and `)`. */
export const LONGEST_HEADER = 21;

/** The IEEE 488.2 header for `length` bytes, such as `#565536`; `digits` pads the count, as in `#800065536`. */
export function blockHeader(length: number, digits = 1): string {
  const count = String(length).padStart(digits, '0');
  if (count.length > 9) throw new RangeError(`A block holds less than 1e9 bytes, not ${length}.`);
  return `#${count.length}${count}`;
}

/** Reads the header that `text` starts with, also in the R&S form `#(count)`. Undefined while more is needed. */
export function parseBlockHeader(text: string): BlockHeader | undefined {
  if (text.startsWith('#0')) return { size: 2, length: undefined };
  const bracketed = text.match(/^#\((\d{1,18})\)/);
  if (bracketed) return { size: bracketed[0].length, length: Number(bracketed[1]) };
  const [, digits, count] = text.match(/^#([1-9])(\d*)/) ?? [];
  if (digits && count.length >= Number(digits)) {
    return { size: 2 + Number(digits), length: Number(count.slice(0, Number(digits))) };
  }
  if (/^(#(\(\d{0,18}|\d*))?$/.test(text)) return undefined;
  throw MalformedReply.expected('a binary block', text);
}

/** A quoted string, or the start of a block after a separator or after a header such as `:CURVE `. */
const STRING_OR_BLOCK = /"[^"]*"|(?:[;,] ?|(?:^|;):?[A-Z][A-Z\d:]* )(?=#(?:[1-9]\d|\(\d))|;(?=#0)/g;

/** Whether a line, given with its terminator, holds a block that it cuts short or that text cannot carry. */
export function spoilsBlock(line: Buffer): boolean {
  if (!line.includes('#')) return false;
  const text = line.toString('latin1').replace(/\r?\n$|\r$/, '');
  for (const { 0: lead, index } of text.matchAll(STRING_OR_BLOCK)) {
    const start = index + lead.length;
    const [form] = /^#(0|\(\d{1,18}\)|[1-9]\d*)/.exec(text.slice(start, start + LONGEST_HEADER)) ?? [];
    const header = form && !lead.startsWith('"') ? parseBlockHeader(form) : undefined;
    if (!header) continue;
    const end = start + header.size + (header.length ?? Infinity);
    if (end > text.length || /[^ -~]/.test(text.slice(start, end))) return true;
  }
  return false;
}
