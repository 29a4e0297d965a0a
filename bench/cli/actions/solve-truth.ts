import { accuracyRows } from '../../../reports/analyses/track-summary.js';
import { InputError } from '../../../src/errors.js';
import { type TrackPoint, trackAccuracy } from '../../../src/positioning/accuracy.js';
import type { TimedPoint } from '../../../src/positioning/types.js';
import { tell, warn } from '../terminal/terminal.js';

/** Prints how far the fixes are from the truth, and returns the same as names and values. */
export function reportAccuracy(fixes: readonly TrackPoint[], truth: readonly TimedPoint[]): [string, string][] {
  const accuracy = trackAccuracy(fixes, truth);
  const span = `the truth runs from ${truth[0].time} to ${truth[truth.length - 1].time} s`;
  if (accuracy.epochs === 0) throw new InputError(`No epoch can be compared: ${span}.`);
  if (accuracy.epochs < fixes.length)
    warn(`${span}; the ${fixes.length - accuracy.epochs} epochs outside are not compared`);
  const rows = accuracyRows(accuracy);
  for (const [name, value] of rows) tell(`${name.padEnd(21)}${value}`);
  return rows;
}
