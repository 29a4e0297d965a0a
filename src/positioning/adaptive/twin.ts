// Close to one mast, the far ones may give little more than a line, which meets the near range twice.
import { horizontalDistance, type Point } from '../../geodesy/types.js';
import { type Adjustment, isTie } from '../adjustment.js';
import { centroid } from '../geometry.js';
import { spreadOf } from './decision.js';

/** Shares of the distance to the next mast: within which one is close, and how far beyond it a twin is looked for. */
const [CLOSE, JUST_BEYOND, FAR_BEYOND] = [0.25, 0.001, 0.05];
/** With more ranges to spare, the far masts decide. */
const MOST_SPARE = 2;
/** Standard deviations by which two minima must differ to be two. */
const APART = 0.3;
/** How much likelier a fix must make the observations than its twin does. */
const TWIN_ODDS = 1000;

/**
 * A place on the other side of the nearest mast that explains the same observations nearly as well. Where the receiver
 * was last has no say, since that may have been the wrong twin too.
 */
export function twinOf(adjustment: Adjustment): Point | undefined {
  const { rows, redundancy, constraints, position } = adjustment;
  if (redundancy - constraints.filter(isTie).length > MOST_SPARE) return undefined;
  const [nearest, ...others] = rows.filter(({ used }) => used).sort((a, b) => a.length - b.length);
  const next = others[0]?.length ?? 0;
  if (!(nearest?.length < CLOSE * next)) return undefined;
  const mast = nearest.measurement.transmitter;
  const descents = [
    descend(adjustment, beyond(mast, position, JUST_BEYOND * next)),
    descend(adjustment, beyond(mast, centroid(others.map((row) => row.measurement.transmitter)), FAR_BEYOND * next)),
  ];
  const limit = adjustment.copy().linearise() + 2 * Math.log(TWIN_ODDS);
  return descents.find(
    (other) => horizontalDistance(other.position, position) > APART * spreadOf(adjustment) && other.linearise() < limit,
  )?.position;
}

/** The x and y so many m behind the mast, as seen from a point. */
function beyond(mast: Point, from: Point, metres: number): number[] {
  const bearing = Math.atan2(mast.y - from.y, mast.x - from.x);
  return [mast.x + metres * Math.cos(bearing), mast.y + metres * Math.sin(bearing)];
}

function descend(adjustment: Adjustment, start: readonly number[]): Adjustment {
  const other = adjustment.copy();
  other.unknowns.splice(0, 2, ...start);
  other.alignClocks();
  other.converge(0.01 * spreadOf(adjustment));
  return other;
}
