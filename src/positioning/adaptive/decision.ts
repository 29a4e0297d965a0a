import { horizontalDistance } from '../../geodesy/types.js';
import type { Adjustment } from '../adjustment.js';
import { areCollinear, Plane, transmittersOf } from '../geometry.js';
import type { Refusal } from '../outcome.js';
import { dilution } from '../quality.js';
import { momentsOf, scaleOf } from './error-model.js';
import type { Explanation, Knowledge } from './explanations.js';

/** How much likelier the best explanation must be than one with other wraps, on the other side, or elsewhere. */
const WRAP_ODDS = 1000;
const SIDE_ODDS = 1000;
export const PLACE_ODDS = 20;
/** Explanations are distinct if they lie this many standard deviations apart. */
const DISTINCT = 6;
/** A height is unobservable beyond this dilution, unless it is still good to `GOOD_HEIGHT` m. */
const LARGEST_VDOP = 10;
const GOOD_HEIGHT = 0.5;
/** A fix has run away if its standard deviation is this many times the size of the site. */
const RUNAWAY = 2;

type Objection = Refusal['status'] | undefined;

/** False if it rests on a range that it takes for faulty, as happens when none can be spared. */
export function fitsWell({ fit }: Explanation): boolean {
  return fit.judgements.every(({ fault }, i) => fault < 0.99 || !fit.adjustment.rows[i].used);
}

/** Why the best explanation gives no horizontal position, if so. It must be `odds` times likelier than chance. */
export function objectionTo(best: Explanation, all: readonly Explanation[], known: Knowledge, odds: number): Objection {
  const { adjustment, model } = best.fit;
  // Explanations that differ by no more than late paths do are one answer, with a wider ellipse.
  const lateness = scaleOf(model, adjustment.rows[0].measurement) * momentsOf(model.shares).mean;
  const used = adjustment.rows.filter((row) => row.used);
  const rivals = (ratio: number): Adjustment[] =>
    all.filter((other) => other.evidence > best.evidence - Math.log(ratio)).map(({ fit }) => fit.adjustment);
  const separation = (other: Adjustment): number => horizontalDistance(other.position, adjustment.position);
  const isDistinct = (other: Adjustment): boolean =>
    separation(other) >
    DISTINCT * Math.max(lateness, spreadOf(adjustment), Math.min(spreadOf(other), 3 * spreadOf(adjustment)));

  if (!fitsWell(best) || (used.length < adjustment.rows.length && adjustment.redundancy < 1)) return 'inconsistent';
  if (rivals(WRAP_ODDS).some((other) => isDistinct(other) && wrapsDiffer(adjustment, other, known.wrapLength))) {
    return best.evidence < 0 && adjustment.redundancy > 2 ? 'inconsistent' : 'ambiguous';
  }
  if (best.evidence < Math.log(odds)) return adjustment.redundancy < 1 ? 'too-few-transmitters' : 'inconsistent';
  if (areCollinear(used.map((row) => row.measurement.transmitter))) return 'collinear';
  if (!(spreadOf(adjustment) < RUNAWAY * known.region.size)) return 'diverged';
  const rival = rivals(PLACE_ODDS).find(isDistinct);
  if (!rival) return undefined;
  return rival.rows.every((row, i) => row.used === adjustment.rows[i].used) ? 'mirror' : 'inconsistent';
}

/** Why the best explanation gives no height, where the ranges alone must give it. */
export function objectionToHeight(best: Explanation, all: readonly Explanation[]): Objection {
  const { adjustment } = best.fit;
  if (adjustment.problem.height) return undefined;
  const sigma = Math.sqrt(adjustment.cofactors[2 * adjustment.size + 2]);
  const vdop = dilution(adjustment)?.vdop ?? Infinity;
  if (vdop > LARGEST_VDOP && !(sigma < GOOD_HEIGHT)) return 'height-unobservable';
  const plane = new Plane(transmittersOf(adjustment.problem));
  const elevation = Math.abs(plane.elevation(adjustment.position));
  // Close to a flat layout the ranges change with the square of the height, and its deviation means little.
  const thickness = Math.max(...transmittersOf(adjustment.problem).map((point) => Math.abs(plane.elevation(point))));
  if (Math.max(elevation, thickness) < 2 * sigma) return 'height-unobservable';
  const isImage = ({ fit, evidence }: Explanation): boolean =>
    evidence > best.evidence - Math.log(SIDE_ODDS) &&
    Math.abs(fit.adjustment.unknowns[2] - adjustment.unknowns[2]) > 3 * sigma;
  return plane.exact || all.some(isImage) ? 'mirror' : undefined;
}

/** Horizontal standard deviation, m. */
export function spreadOf({ cofactors, size }: Adjustment): number {
  return Math.sqrt(cofactors[0] + cofactors[size + 1]);
}

/** Whether two ranges of a chain that both solutions use differ by other wraps in them. */
function wrapsDiffer(first: Adjustment, second: Adjustment, wrapLength: number): boolean {
  const shifts = new Map<number, number>();
  return first.rows.some(({ used, range, measurement }, i) => {
    if (!used || !second.rows[i].used) return false;
    const shift = Math.round((range - second.rows[i].range) / wrapLength);
    if (!shifts.has(measurement.clock)) shifts.set(measurement.clock, shift);
    return shift !== shifts.get(measurement.clock);
  });
}
