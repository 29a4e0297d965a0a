import { InputError, type Warn } from '../../errors.js';
import { LIMITS } from '../input/limits.js';
import { SkippedLines } from '../input/skipped.js';
import { linesOf, quoted, readText } from '../input/text.js';
import { plainNumber } from '../table/numbers.js';
import type { Complex, Network, NetworkPoint } from './two-port.js';

export { cableInBand, type Network } from './two-port.js';

const HERTZ = new Map([
  ['hz', 1],
  ['khz', 1e3],
  ['mhz', 1e6],
  ['ghz', 1e9],
  ['thz', 1e12],
]);

function polar(magnitude: number, degrees: number): Complex {
  const angle = (degrees * Math.PI) / 180;
  return { re: magnitude * Math.cos(angle), im: magnitude * Math.sin(angle) };
}

type PairFormat = (first: number, second: number) => Complex;

const FORMATS = new Map<string, PairFormat>([
  ['ri', (re, im) => ({ re, im })],
  ['ma', polar],
  ['db', (level, degrees) => polar(10 ** (level / 20), degrees)],
]);

/** A word, or the impedance: `R 50`, `R 50 50` with one for each port, or `R (50+0j)` as Python prints it. */
const OPTION_WORD = /r\s*\(?([\d.,]+(?:e[+-]?\d+)?)(?:\s+[\d.]+|\+0j\))?|\S+/g;

/** Values in a line of noise parameters. */
const NOISE_VALUES = 5;

/** Touchstone 1.x and 2.x, line by line. The starting values are the standard's defaults. */
class TouchstoneParser {
  private readonly points: NetworkPoint[] = [];
  private hertz = 1e9;
  private format: PairFormat = polar;
  private impedance = 50;
  private hasOptions = false;
  private is12First = false;
  private pairs = 4;
  private declaredPoints: number | undefined;
  private section: 'data' | 'header' | 'information' | 'noise' | 'end' = 'data';
  /** The values of a point that goes on in the next line. */
  private pending: number[] = [];
  private line = 0;
  /** The first line whose frequency lies below the one before, as in a sweep of several segments. */
  private firstFall: number | undefined;
  private readonly skipped: SkippedLines;

  constructor(private readonly file: string) {
    this.skipped = new SkippedLines(file);
  }

  take(content: string, line: number): void {
    const text = content.split('!', 1)[0].trim();
    if (text === '') return;
    this.line = line;
    const keyword = /^\[([^\]]*)\](.*)$/.exec(text.toLowerCase());
    if (keyword) this.takeKeyword(keyword[1].trim(), keyword[2].trim());
    else if (this.section === 'end') this.skipped.add(line, 'after [End]');
    else if (text.startsWith('#') && this.hasOptions) this.skipped.add(line, 'with a second option line');
    else if (text.startsWith('#')) this.takeOptions(text.slice(1));
    else if (this.section === 'header' && this.impedance === 0) this.impedance = this.numbers(text)[0];
    else if (this.section === 'noise') this.takeNoise(this.numbers(text));
    else if (this.section === 'data') this.takeValues(this.numbers(text));
  }

  finish(warn?: Warn): Network {
    const { file, points, declaredPoints, impedance } = this;
    if (this.pending.length > 0) throw this.wrongCount(this.pending.length);
    if (points.length === 0) throw InputError.at(file, undefined, 'no Touchstone data');
    if (declaredPoints !== undefined && declaredPoints !== points.length) {
      throw this.error(`${points.length} frequencies, where the header announces ${declaredPoints}`);
    }
    if (!this.hasOptions) warn?.(`${file}: no option line; read as "# GHz S MA R 50", the standard's default`);
    if (this.firstFall) warn?.(`${file}:${this.firstFall}: the frequencies do not rise; they are sorted`);
    this.skipped.report(warn);
    return { source: file, impedance, points: points.sort((a, b) => a.frequency - b.frequency) };
  }

  private error(cause: string): InputError {
    return InputError.at(this.file, this.line, cause);
  }

  private wrongCount(count: number): InputError {
    return this.error(`${count} values, where a two-port has a frequency and ${this.pairs} pairs`);
  }

  /** Some analysers write decimal commas, and some part the values with commas. */
  private numbers(text: string): number[] {
    const hasDecimalCommas = !text.includes('.') && /\d,\d/.test(text) && /[\s;]/.test(text);
    const words = hasDecimalCommas ? text.replaceAll(',', '.').split(/[\s;]+/) : text.split(/[\s,;]+/);
    return words.filter(Boolean).map((word) => {
      // A magnitude of 0 in dB, as NumPy prints it.
      const value = /^-inf$/i.test(word) ? -Infinity : plainNumber(word);
      if (value === undefined) throw this.error(`${quoted(word)} is not a number`);
      return value;
    });
  }

  /** The words come in any order. By the standard only the first option line counts. */
  private takeOptions(text: string): void {
    if (this.points.length > 0) throw this.error('the option line stands below the data');
    this.hasOptions = true;
    for (const [word, ohms] of text.toLowerCase().matchAll(OPTION_WORD)) {
      if (ohms !== undefined) this.impedance = this.numbers(`${ohms} `)[0];
      else if (HERTZ.has(word)) this.hertz = HERTZ.get(word) ?? this.hertz;
      else if (FORMATS.has(word)) this.format = FORMATS.get(word) ?? this.format;
      else if (/^[yzgh]$/.test(word))
        throw this.error(`these are ${word.toUpperCase()} parameters; export S parameters`);
      else if (!/^(?:s|ohms?)$/.test(word)) throw this.error(`unknown word ${quoted(word)} in the option line`);
    }
  }

  private takeKeyword(keyword: string, value: string): void {
    if (keyword === 'version' || keyword === 'end information') this.section = 'header';
    else if (keyword === 'begin information') this.section = 'information';
    else if (keyword === 'network data') this.section = 'data';
    else if (keyword === 'noise data') this.section = 'noise';
    else if (keyword === 'end') this.section = 'end';
    else if (keyword === 'two-port data order') this.is12First = value === '12_21';
    else if (keyword === 'matrix format') this.pairs = value === 'full' ? 4 : 3;
    else if (keyword === 'number of frequencies') this.declaredPoints = this.numbers(value)[0];
    // The impedances may follow in the next line.
    else if (keyword === 'reference') this.impedance = this.numbers(value)[0] ?? 0;
    else if (keyword === 'mixed-mode order') throw this.error('mixed-mode data is not read');
    else if (keyword === 'number of ports' && value !== '2') throw this.error(`${quoted(value)} ports; a cable has 2`);
  }

  private takeNoise(values: number[]): void {
    if (values.length !== NOISE_VALUES) throw this.error(`${values.length} values in a line of noise parameters`);
    this.section = 'noise';
    this.skipped.add(this.line, 'of noise parameters');
  }

  private takeValues(values: number[]): void {
    const isStart = this.pending.length === 0;
    const stepsBack = values[0] * this.hertz <= (this.points.at(-1)?.frequency ?? -Infinity);
    if (isStart && stepsBack && values.length === NOISE_VALUES) this.takeNoise(values);
    else this.takePairs(values, isStart);
  }

  private takePairs(values: number[], isStart: boolean): void {
    // A point starts with its frequency and goes on in whole pairs; this tells a two-port from the others.
    if (values.length % 2 !== (isStart ? 1 : 0)) throw this.wrongCount(isStart ? values.length : this.pending.length);
    this.pending = this.pending.concat(values);
    if (this.pending.length > 1 + 2 * this.pairs) throw this.wrongCount(this.pending.length);
    if (this.pending.length === 1 + 2 * this.pairs) this.addPoint(this.pending.splice(0));
  }

  private addPoint(values: number[]): void {
    const frequency = values[0] * this.hertz;
    if (frequency < 0) throw this.error('the frequency is negative');
    if (frequency < (this.points.at(-1)?.frequency ?? 0)) this.firstFall ??= this.line;
    const pairs = Array.from({ length: this.pairs }, (_, i) => this.format(values[1 + 2 * i], values[2 + 2 * i]));
    if (!pairs.every(({ re, im }) => Number.isFinite(re + im + frequency))) throw this.error('a value is out of range');
    // A triangular matrix has one transmission term for both directions.
    const [second, third] = [pairs[1], pairs[this.pairs - 2]];
    const [s21, s12] = this.is12First ? [third, second] : [second, third];
    this.points.push({ frequency, s11: pairs[0], s21, s12, s22: pairs[this.pairs - 1] });
  }
}

/** Reads a two-port Touchstone file of S parameters. */
export function readTouchstone(path: string, warn?: Warn): Network {
  const parser = new TouchstoneParser(path);
  const text = readText(path, LIMITS.touchstoneBytes);
  const ports = /\.s(\d+)p(?:\.gz)?$/i.exec(path)?.[1] ?? '2';
  if (ports !== '2') throw InputError.at(path, undefined, `this is a ${ports}-port file; export a two-port (.s2p)`);
  for (const { text: content, line } of linesOf(text, path)) parser.take(content, line);
  return parser.finish(warn);
}
