import type { Observation } from '../../reports/record/schema.js';
import type { Limit } from '../../reports/verdicts/decision.js';
import { InputError } from '../../src/errors.js';
import { parseQuantity, valueIn } from '../support/units.js';
import type { Need } from './needs.js';

export interface CheckOptions {
  /** What the report calls it. Default: its id in words. */
  title?: string;
  description?: string;
  /** The id of the requirement that it verifies. */
  requirement?: string;
  /** `firmware` (the default): a miss is a fail. `rig`: a miss is an error, and the firmware is not judged. */
  subject?: 'firmware' | 'rig';
  /** A control that only this check needs. Without it the check is skipped and the scenario still runs. */
  needs?: Need;
  /** What to look at after a miss. */
  hint?: string;
  /** The published figure, in words. */
  published?: string;
}

/** A limit, declared before anything is measured. */
export interface Check extends CheckOptions {
  limit: Limit;
  /** The scenario's own limit and requirement, where a suite has set others. */
  ownLimit?: Limit;
  ownRequirement?: string;
  unit: string;
  better: Observation['better'];
  /** The bench records it by itself at the scenario's end, from what it has watched. */
  watches?: string;
}

/** `'0.5 m'`, `'95 %'`, `'1 ns'`, or a pure number. */
type Bound = string | number;

/** Between minus and plus the bound. */
export function within(bound: Bound, options: CheckOptions = {}): Check {
  const { value, unit } = parseQuantity(bound);
  return { ...options, unit, limit: { min: -Math.abs(value), max: Math.abs(value) }, better: 'nearer-zero' };
}

export function atMost(bound: Bound, options: CheckOptions = {}): Check {
  const { value, unit } = parseQuantity(bound);
  return { ...options, unit, limit: { max: value }, better: 'lower' };
}

export function atLeast(bound: Bound, options: CheckOptions = {}): Check {
  const { value, unit } = parseQuantity(bound);
  return { ...options, unit, limit: { min: value }, better: 'higher' };
}

export function between(low: Bound, high: Bound, options: CheckOptions = {}): Check {
  const [min, max] = [parseQuantity(low), parseQuantity(high)];
  if (min.unit !== max.unit || min.value > max.value)
    throw new InputError(`nothing lies between '${low}' and '${high}'`);
  return { ...options, unit: min.unit, limit: { min: min.value, max: max.value }, better: undefined };
}

export const ACQUISITION = 'acquisition';

/** The longest time that the receiver takes after a new site or a break in the signal. Captures wait that long for it. */
export function acquiresWithin(bound: Bound, options: CheckOptions = {}): Check {
  const description = 'Longest time to a result after a new site or a break in the signal';
  return { ...atMost(valueIn('s', bound), { description, ...options }), unit: 's', watches: ACQUISITION };
}
