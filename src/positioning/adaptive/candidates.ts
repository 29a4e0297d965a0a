import { distance, type Point } from '../../geodesy/types.js';
import { Adjustment, type Constraint, copyOf } from '../adjustment.js';
import { Plane, transmittersOf } from '../geometry.js';
import type { Measurement, Problem } from '../problem.js';
import type { Region } from './region.js';
import { LEFT_OUT } from './robust-fit.js';

/** m. A search only needs to tell the minima apart. */
const ROUGH = 0.002;
const ROUGH_ITERATIONS = 15;
const MINIMA_KEPT = 5;
const MOST_LEFT_OUT = 4;
/** Subsets that are extended at each size, times the number of ranges. With eight ranges, every three are tried. */
const BEAM = 240;
const SUBSETS_KEPT = 2;

interface Trial {
  adjustment: Adjustment;
  /** Sum of the squared residuals, m². */
  squares: number;
}

/** Proposes unweighted least-squares solutions of one epoch, for a robust fit to start from. */
export class Candidates {
  /** `published` holds the ranges as a published rule resolved them; nothing may then change their wraps. */
  constructor(
    private readonly problem: Problem,
    private readonly region: Region,
    private readonly wrapLength: number,
    private readonly published?: readonly number[],
  ) {}

  /** An adjustment that stands at `start`, with its wraps resolved from there. */
  at(start: Point, isLeftOut?: (measurement: Measurement, index: number) => boolean): Adjustment {
    const adjustment = new Adjustment(this.problem, start);
    adjustment.rows.forEach((row, i) => {
      row.used = !isLeftOut?.(row.measurement, i);
      if (!row.used) row.weight = LEFT_OUT;
      if (this.published) row.range = this.published[i];
    });
    if (this.published) adjustment.alignClocks();
    else adjustment.resolveWraps('rounding', this.wrapLength);
    return adjustment;
  }

  /** The adjustment with tracked offsets added, each moved by whole wraps to where its clocks are. */
  tied(adjustment: Adjustment, ties: readonly Constraint[]): Adjustment {
    for (const tie of ties) {
      const wraps = Math.round(adjustment.misfit(tie) / this.wrapLength);
      adjustment.constraints.push(copyOf(tie, tie.value - wraps * this.wrapLength));
    }
    return adjustment;
  }

  /** Starting points on both sides of the transmitters' plane if the height is unknown. */
  sides(start: Point): Point[] {
    if (this.problem.height) return [start];
    const plane = new Plane(transmittersOf(this.problem));
    const elevation = Math.max(Math.abs(plane.elevation(start)), this.region.size / 20);
    return [plane.at(start, -elevation), plane.at(start, elevation)];
  }

  /** A solution's counterpart beyond the transmitters' plane, if the height is unknown. */
  mirrored({ position, rows }: Adjustment): Adjustment | undefined {
    if (this.problem.height) return undefined;
    const plane = new Plane(transmittersOf(this.problem));
    return this.descend(this.at(plane.at(position, -plane.elevation(position)), (_, i) => !rows[i].used)).adjustment;
  }

  /** The least-squares solution that is reached from a point. */
  from(start: Point): Adjustment {
    return this.descend(this.at(start)).adjustment;
  }

  /** The best distinct minima over the whole region, and a place from which the best with one fault is reached. */
  search(): { minima: Adjustment[]; despiteFault: Point | undefined } {
    const starts = this.region.grid(this.wrapLength / 4).flatMap((point) => this.sides(point));
    const trials = starts.map((start) => this.descend(this.at(start))).filter(({ squares }) => squares < Infinity);
    trials.sort((a, b) => a.squares - b.squares);
    const minima: Adjustment[] = [];
    for (const { adjustment } of trials) {
      const isNew = minima.every(({ position }) => distance(position, adjustment.position) > this.region.size / 1000);
      if (isNew && minima.push(adjustment) === MINIMA_KEPT) break;
    }
    const spared = trials.map(({ adjustment, squares }) => squares - largestContribution(adjustment));
    const least = spared.reduce((best, value, i) => (value < spared[best] ? i : best), 0);
    return { minima, despiteFault: trials[least]?.adjustment.position };
  }

  /** The solution with the ranges as they came, if they spread too widely to have been wrapped. */
  unwrapped(): Adjustment | undefined {
    const { measurements } = this.problem;
    const spreads = measurements.some((a) =>
      measurements.some((b) => a.clock === b.clock && a.range - b.range > this.wrapLength),
    );
    if (!spreads || this.published) return undefined;
    const adjustment = new Adjustment(this.problem, this.sides(this.region.centre)[0]);
    adjustment.alignClocks();
    return this.descend(adjustment).adjustment;
  }

  /** The best solutions near `start` without one range, without two, and so on while the rest can be checked. */
  subsets(start: Point, ties: readonly Constraint[]): Adjustment[] {
    const count = this.problem.measurements.length;
    const spare = this.tied(this.at(start), ties).redundancy - 1;
    const best: Adjustment[] = [];
    let beam: number[][] = [[]];
    for (let size = 1; size <= Math.min(spare, MOST_LEFT_OUT, count / 2); size++) {
      const trials = extensions(beam, count).map((leftOut) => {
        const adjustment = this.at(start, (_, i) => leftOut.includes(i));
        const unweighted = ties.map((tie) => copyOf(tie, tie.value, Math.min(tie.weight, 1)));
        return { leftOut, ...this.descend(this.tied(adjustment, unweighted)) };
      });
      trials.sort((a, b) => a.squares - b.squares);
      beam = trials.slice(0, Math.ceil(BEAM / count)).map(({ leftOut }) => leftOut);
      for (const { adjustment } of trials.slice(0, SUBSETS_KEPT)) {
        adjustment.constraints.length -= ties.length;
        best.push(adjustment);
      }
    }
    return best;
  }

  private descend(adjustment: Adjustment): Trial {
    for (let i = 0; i < ROUGH_ITERATIONS; i++) {
      // The ranges' scale is not known here, so the region only keeps the equations regular.
      adjustment.priors = this.region.priors(adjustment.unknowns, 0.01);
      const moved = adjustment.step();
      if (Number.isNaN(moved)) return { adjustment, squares: Infinity };
      if (moved < ROUGH || moved ** 2 < 1e-4 * adjustment.linearise()) break;
    }
    return { adjustment, squares: adjustment.linearise() };
  }
}

/** Every set that has one more of `count` indices than one of the given sets. */
function extensions(sets: readonly number[][], count: number): number[][] {
  const larger = new Map<string, number[]>();
  for (const set of sets) {
    for (let index = 0; index < count; index++) {
      if (set.includes(index)) continue;
      const extended = [...set, index].sort((a, b) => a - b);
      larger.set(extended.join(), extended);
    }
  }
  return [...larger.values()];
}

/** By how much the sum of squares would fall without the worst range. */
function largestContribution(adjustment: Adjustment): number {
  const contributions = adjustment.rows.map(
    (row) => row.residual ** 2 / Math.max(1 - adjustment.fittedVariance(row), 0.05),
  );
  return Math.max(...contributions);
}
