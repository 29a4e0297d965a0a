import type { Warn } from '../errors.js';
import { horizontalDistance, type Point } from '../geodesy/types.js';
import { median } from '../numerics/statistics.js';
import { areApart, isPart } from './rounds.js';
import type { Solver } from './solver.js';
import type { Fix, RangeEpoch } from './types.js';

/** A stay at a surveyed point, with which a recording begins. */
export interface Stay {
  point: Point;
  /** s */
  duration: number;
}

/** s. Ranges that follow each other within this time are one epoch. */
const BURST = 0.02;
/** Fixes this many 95 % semi-axes from a surveyed point were not taken there. */
const MISPLACED = 5;

/** A fix for each epoch: first those of the stay, then `together` epochs to an adjustment. */
export async function* fixesOf(
  epochs: AsyncIterable<RangeEpoch>,
  solver: Solver,
  together: number,
  stay: Stay | undefined,
  warn: Warn,
): AsyncIterable<Fix> {
  const block: RangeEpoch[] = [];
  const misses: number[] = [];
  let first: number | undefined;
  for await (const epoch of epochs) {
    first ??= epoch.time;
    if (stay && epoch.time - first < stay.duration) {
      const fix = solver.calibrate(epoch, stay.point);
      if (fix.position && fix.ellipse) misses.push(horizontalDistance(fix.position, stay.point) / fix.ellipse.major);
      yield fix;
    } else if (together === 1) yield solver.solve(epoch);
    else if (block.push(epoch) === together) yield* solver.solveTogether(block.splice(0));
  }
  yield* solver.solveTogether(block);
  if (median(misses) > MISPLACED) warn('the ranges of the calibration do not fit its point; check --calibrate-at');
}

/** Joins ranges that follow each other within `BURST` into one epoch, in which each keeps its own time. */
export async function* inBursts(epochs: AsyncIterable<RangeEpoch>): AsyncIterable<RangeEpoch> {
  let burst: RangeEpoch | undefined;
  for await (const epoch of epochs) {
    if (burst && isPart(epoch) && epoch.time - burst.time <= BURST && areApart(burst, epoch)) {
      burst.ranges.push(...epoch.ranges.map((range) => ({ time: epoch.time, ...range })));
      burst.pressures ??= epoch.pressures;
      continue;
    }
    if (burst) yield burst;
    burst = isPart(epoch) ? { ...epoch, ranges: [...epoch.ranges] } : undefined;
    if (!burst) yield epoch;
  }
  if (burst) yield burst;
}
