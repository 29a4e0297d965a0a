import { InputError } from '../../errors.js';
import { quoted } from '../input/text.js';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** "1.234" and "1,234" are a fraction in one country and a thousand in the next. */
const TWO_READINGS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?$/;
const MISSING = /^(?:|[-–—]|[+-]?nan|#?n\/?a|null|none)$/i;

/** A number as programs write it; undefined for anything else, and for one too large to hold. */
export function plainNumber(text: string): number | undefined {
  const value = PLAIN.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** Whether a cell says that there is no value. */
export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

/** Whether a cell stands where a program failed to give a number. In a first row it must not pass for a heading. */
export function isFailedNumber(text: string): boolean {
  return /^(?:[+-]?(?:nan|inf)|#?n\/a|#\S+!)$/i.test(text);
}

/** SCPI instruments send 9.91E37 for "not a number" and ±9.9E37 for infinity. Any other value comes back as it is. */
export function fromScpi(value: number): number {
  const size = Math.abs(value);
  if (size < 9.899e37 || size > 9.911e37) return value;
  return size > 9.905e37 ? Number.NaN : value * Infinity;
}

/** ±Infinity for a scope's mark of a sample beyond its range; undefined for any other cell. */
export function overRange(text: string): number | undefined {
  if (!/^[+\-−]?(?:inf(?:inity)?|∞|1[.,]#INF0*)$/i.test(text)) return undefined;
  return /^[-−]/.test(text) ? -Infinity : Infinity;
}

/** Leaves ASCII digits, a sign, at most one decimal mark and an exponent, if the text is a number at all. */
function simplify(text: string): string {
  const ascii = text
    .normalize('NFKC')
    .replace(/^'/, '')
    .replace(/[−–]/g, '-')
    .replace(/(?<=\d)d(?=[+-]\d)/i, 'e');
  const group = TWO_READINGS.test(ascii) ? undefined : GROUPED.exec(ascii)?.[1];
  return group ? ascii.replaceAll(group, '') : ascii;
}

const withPoint = (text: string): string => text.replace(/,(?=\d)/, '.');

/** Whether a cell is a number, with either decimal mark. */
export function isNumber(text: string): boolean {
  return PLAIN.test(text) || (/\p{Nd}/u.test(text) && PLAIN.test(withPoint(simplify(text))));
}

interface Sighting {
  line: number;
  text: string;
}

interface MarkUse {
  /** The first number in which the mark can only be a decimal mark. */
  certain?: Sighting;
  /** The first number in which it could also group thousands. */
  doubtful?: Sighting;
}

/** Reads the numbers of one file, with a decimal point or a decimal comma, and refuses those it cannot be sure of. */
export class NumberReader {
  private readonly point: MarkUse = {};
  private readonly comma: MarkUse = {};

  /** Where commas part the cells, a comma inside a number more likely groups thousands. */
  constructor(
    private readonly file: string,
    private readonly commaPartsCells: boolean,
  ) {}

  /** Undefined if the text is not a number. */
  read(text: string, line: number): number | undefined {
    const plain = plainNumber(text);
    const simple = plain === undefined ? simplify(text) : text;
    const value = plain ?? plainNumber(withPoint(simple));
    if (value === undefined) return undefined;
    const use = simple.includes('.') ? this.point : simple.includes(',') ? this.comma : undefined;
    if (use && !(use.certain && use.doubtful)) {
      use[TWO_READINGS.test(text) ? 'doubtful' : 'certain'] ??= { line, text };
    }
    return value;
  }

  /** Call after the last number: only the whole file tells what "1,234" means. */
  finish(): void {
    const { point, comma } = this;
    const anyPoint = point.certain ?? point.doubtful;
    if (point.doubtful && comma.certain) this.refuse(point.doubtful, comma.certain);
    if (comma.doubtful && anyPoint) this.refuse(comma.doubtful, anyPoint);
    if (comma.doubtful && this.commaPartsCells && !comma.certain) this.refuse(comma.doubtful);
  }

  private refuse({ line, text }: Sighting, other?: Sighting): never {
    const readings = `${text.replace(',', '.')} or ${text.replace(/[.,]/, '')}`;
    const evidence = other ? `, as line ${other.line} has ${quoted(other.text)}` : '';
    const cure = 'save the file with one decimal mark and no thousands separators';
    throw InputError.at(this.file, line, `${quoted(text)} could mean ${readings}${evidence}; ${cure}`);
  }
}
