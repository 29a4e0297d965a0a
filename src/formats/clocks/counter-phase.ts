// A counter measures time errors as intervals, which wrap, or stamps the time of each pulse.
import { InputError, type Warn } from '../../errors.js';
import { counted } from '../input/text.js';
import type { ClockLog } from './clock-log.js';
import { middleOf, stepsOf } from './clock-times.js';

/** No clock that is worth measuring is off by this share in frequency. */
const LARGEST_OFFSET = 0.01;

/** Each stamp less the time at which it was due, in whole and broken seconds apart so that no digit is lost. */
function fromStamps({ path, values, fractions, lines }: ClockLog, steps: Float64Array, tau0: number): Float64Array {
  const gap = steps.findIndex((step) => Math.abs(step / tau0 - 1) > 0.5);
  if (gap >= 0) {
    const cause = `the time stamps jump by ${Number(steps[gap].toPrecision(4))} s; fill the gap or split the record`;
    throw InputError.at(path, lines[gap + 1], cause);
  }
  const broken = fractions ?? values.map((value) => value - Math.floor(value));
  const whole = (i: number): number => Math.round(values[i] - broken[i]);
  const nanoseconds = Number((tau0 * 1e9).toPrecision(15));
  return values.map((_, i) => ((whole(i) - whole(0)) * 1e9 - i * nanoseconds) / 1e9 + (broken[i] - broken[0]));
}

const isNear = (step: number, seconds: number): boolean => Math.abs(Math.abs(step) - seconds) < LARGEST_OFFSET;

/** The steps of 1 s in a record of intervals between two 1 Hz pulses, which otherwise hardly moves. */
function countWraps(values: Float64Array, steps: Float64Array): number {
  const wraps = steps.filter((step) => isNear(step, 1)).length;
  const still = steps.filter((step) => isNear(step, 0)).length;
  const isInterval = Math.abs(middleOf(values)) < 1 + LARGEST_OFFSET && !values.every(Number.isInteger);
  return wraps > 0 && wraps + still >= 0.9 * steps.length && isInterval ? wraps : 0;
}

function unwrapped(values: Float64Array, steps: Float64Array): Float64Array {
  let seconds = 0;
  return values.map((value, i) => {
    if (i > 0 && isNear(steps[i - 1], 1)) seconds += Math.sign(steps[i - 1]);
    return value - seconds;
  });
}

/** The time errors (s) that a log of readings `tau0` s apart stands for. `tell` hears what was done to them. */
export function timeErrorsOf(log: ClockLog, tau0: number, { warn, tell }: Record<'warn' | 'tell', Warn>): Float64Array {
  const { path, values, quantity } = log;
  const steps = stepsOf(values);
  if (steps.length === 0) return values;
  if (
    Math.abs(middleOf(steps) / tau0 - 1) < LARGEST_OFFSET &&
    steps.filter((step) => step < 0).length < steps.length / 10
  ) {
    tell(`note: the readings are time stamps ${tau0} s apart; taking their differences from that pace`);
    return fromStamps(log, steps, tau0);
  }
  const wraps = countWraps(values, steps);
  if (wraps > 0) {
    tell(`note: the intervals wrap at 1 s; took out ${counted(wraps, 'wrap')}`);
    return unwrapped(values, steps);
  }
  const usual = Number(middleOf(steps.map(Math.abs)).toPrecision(3));
  if (quantity === undefined && usual > LARGEST_OFFSET * tau0) {
    const cure = 'name another unit as in "phase (ns)", or check --tau0 if they are time stamps';
    warn(`${path}: the readings are taken as seconds, and step by ${usual} s; ${cure}`);
  }
  return values;
}
