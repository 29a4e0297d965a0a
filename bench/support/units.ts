import { createRequire } from 'node:module';
import type * as MathJs from 'mathjs';
import { InputError } from '../../src/errors.js';

export interface Quantity {
  value: number;
  /** An SI unit, dB, dBm, %, or empty. */
  unit: string;
}

const SI_UNITS = ['m', 's', 'Hz', 'V', 'A', 'Pa', 'rad', 'm/s'];
const KEPT_UNITS = ['', '%', 'dB', 'dBm'];
const PREFIXES: Record<string, number> = { n: -9, u: -6, µ: -6, μ: -6, m: -3, c: -2, k: 3, M: 6, G: 9 };
const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([\p{L}%][\p{L}/]*)?$/iu;

/** Reads `58 m`, `1 ns`, `164 ft` or `-5 dBm`, and converts it to SI. */
export function parseQuantity(text: string | number): Quantity {
  const match = QUANTITY.exec(String(text).trim().replace('−', '-'));
  const value = Number(match?.[1]);
  if (!match || !Number.isFinite(value)) {
    throw new InputError(`'${text}' is not a number with a unit, such as '0.5 m' (with a decimal point)`);
  }
  const unit = match[2] ?? '';
  if (SI_UNITS.includes(unit) || KEPT_UNITS.includes(unit)) return { value, unit };
  const [power, base] = [PREFIXES[unit[0]], unit.slice(1)];
  if (power === undefined || !SI_UNITS.includes(base)) return toSi(value, unit);
  // Dividing by an exact power of ten makes 5 ns the same number as 5e-9.
  return { value: power < 0 ? value / 10 ** -power : value * 10 ** power, unit: base };
}

/** The value of a quantity in the given unit. A bare number is taken to be in that unit. */
export function valueIn(unit: string, text: string | number): number {
  const quantity = parseQuantity(text);
  if (quantity.unit !== unit && quantity.unit !== '') throw new InputError(`'${text}' cannot be converted to ${unit}`);
  return quantity.value;
}

function toSi(value: number, unit: string): Quantity {
  // Loaded only for units beyond SI, and as one file, which takes a third of the time.
  const math: typeof MathJs = createRequire(import.meta.url)('mathjs/lib/browser/math.js');
  let given: MathJs.Unit;
  try {
    given = math.unit(`${value} ${unit}`);
  } catch {
    throw new InputError(`unknown unit '${unit}'`);
  }
  const base = SI_UNITS.find((name) => given.equalBase(math.unit(name)));
  if (!base) throw new InputError(`'${unit}' is not a unit of anything that the bench measures`);
  return { value: given.toNumber(base), unit: base };
}

const SMALL_SECONDS: [number, string][] = [
  [1e-9, 'ns'],
  [1e-6, 'µs'],
  [1e-3, 'ms'],
];

/** Four significant digits and the unit, for messages. */
export function formatQuantity(value: number, unit: string): string {
  const size = Math.abs(value);
  const prefixed = unit === 's' && size > 0 ? SMALL_SECONDS.find(([scale]) => size < scale * 1000) : undefined;
  const [scale, shownUnit] = prefixed ?? [1, unit];
  const rounded = Number((value / scale).toPrecision(4));
  const digits = rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
  return `${digits} ${shownUnit}`.trim();
}
