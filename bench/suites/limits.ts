import type { Tailoring } from '../../reports/record/schema.js';
import { limitText } from '../../reports/record/wording.js';
import { InputError } from '../../src/errors.js';
import type { StatedLimit } from '../loading/suite-schema.js';
import type { Check } from '../scenario/checks.js';
import { valueIn } from '../support/units.js';

/** The reports give small pure numbers in these. */
const PARTS: Record<string, number> = { ppm: 1e6, ppb: 1e9 };

function boundIn(unit: string, bound: string | number | undefined): number | undefined {
  if (bound === undefined) return undefined;
  const [, number, parts] = String(bound).match(/^(.*?)\s*(pp[mb])$/) ?? [];
  if (parts && unit === '') return valueIn('', number) / PARTS[parts];
  if (unit === '' && /[\p{L}%]$/u.test(String(bound).trim()))
    throw new InputError(`it is a pure number, so its limit cannot be '${bound}'`);
  return valueIn(unit, bound);
}

function toleranceFor(check: Check, stated: string | number | undefined): number | undefined {
  if (stated === undefined) return undefined;
  if (check.tolerance === undefined) throw new InputError('it declares no `tolerance`; set `min`, `max` or `within`');
  const metres = valueIn('m', stated);
  if (!(metres > 0)) throw new InputError('a tolerance must be above 0 m');
  return metres;
}

/** A suite's word on a check, in that check's unit. */
export function limitFor(check: Check, { within, requirement, ...stated }: StatedLimit): Tailoring[string] {
  const { unit, limit: own } = check;
  const tolerance = toleranceFor(check, stated.tolerance);
  const size = boundIn(unit, within);
  if (size !== undefined && (stated.min ?? stated.max) !== undefined)
    throw new InputError('give `within`, or `min` and `max`, but not both');
  const [min, max] = size === undefined ? [boundIn(unit, stated.min), boundIn(unit, stated.max)] : [-size, size];
  if ((min ?? max ?? tolerance ?? requirement) === undefined)
    throw new InputError('it needs `min`, `max`, `within`, `tolerance` or `requirement`');
  const limit = { min: min ?? own.min, max: max ?? own.max };
  if ((limit.min ?? -Infinity) <= (limit.max ?? Infinity)) return { min, max, requirement, tolerance };
  const kept = min === undefined || max === undefined ? "; the side that is not named stays the scenario's own" : '';
  throw new InputError(
    `no value is both ${limitText({ unit, limit: { min: limit.min } })} and ${limitText({ unit, limit: { max: limit.max } })}${kept}`,
  );
}
