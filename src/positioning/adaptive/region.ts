import type { Point } from '../../geodesy/types.js';
import type { Constraint } from '../adjustment.js';
import type { Site } from '../site.js';

/** Along each axis the density is 1 / (1 + tᵖ), with t = 1 at the edge. Its tails are heavy: good ranges overrule them. */
const POWER = 8;
/** Far quicker than `t ** POWER`. */
const powered = (t: number): number => ((t * t) ** 2) ** 2;
const DENSITY_INTEGRAL = (2 * Math.PI) / POWER / Math.sin(Math.PI / POWER);
/** How far the edge lies beyond the box, against its longer side: for a box that is inferred, and one that is stated. */
const INFERRED_RIM = 0.03;
const STATED_RIM = 0.03;
/** How fast an inferred edge follows the fixes, and how far it can move out, against the box's longer side. */
const STRETCH_RATE = 0.01;
const LARGEST_STRETCH = 3;
const FEWEST_CELLS = 5;
const MOST_CELLS = 150;

/** What a fit needs of a region. */
export type Bounds = Pick<Region, 'size' | 'priors'>;

/** Where the receiver is expected: evenly within a box, and less likely the further outside. */
export class Region {
  /** The box's longer side, m. */
  readonly size: number;
  readonly centre: Point;
  private readonly low: number[];
  private readonly high: number[];
  /** From the centre to the edge along each axis, m. */
  private readonly reach: number[];
  /** The same before any fix moved it; undefined if it is stated and cannot move. */
  private readonly leastReach: number[] | undefined;
  /** How far beyond the box a search goes, m. */
  private readonly margin: number;

  constructor({ transmitters, points = [], floors = [], area }: Site) {
    const corners = floors.flatMap(({ outline = [], z }) => outline.map(([x, y]) => ({ x, y, z })));
    const places = [...transmitters, ...points, ...corners];
    const axes = (['x', 'y', 'z'] as const).map((axis) => places.map((place) => place[axis]));
    if (area) axes.splice(0, 2, [area.min.x, area.max.x], [area.min.y, area.max.y]);
    this.low = axes.map((values) => Math.min(...values));
    this.high = axes.map((values) => Math.max(...values));
    this.size = Math.max(this.high[0] - this.low[0], this.high[1] - this.low[1], 1);
    const [x, y, z] = this.low.map((low, axis) => (low + this.high[axis]) / 2);
    this.centre = { x, y, z };
    const rim = this.size * (area ? STATED_RIM : INFERRED_RIM);
    this.reach = this.low.map((low, axis) => (this.high[axis] - low) / 2 + (axis === 2 ? this.size : rim));
    this.leastReach = area ? undefined : [...this.reach];
    this.margin = area ? 0 : this.size / 2;
  }

  /** Weighted observations that pull like the density does at the given x, y and z. */
  priors(position: readonly number[], strength = 1): Constraint[] {
    return this.reach.map((reach, axis) => {
      const offset = this.offset(position[axis], axis);
      const rise = powered(offset / reach);
      const slope = (POWER * rise) / (1 + rise) / (offset || 1);
      // At least the curvature, so that steps do not overshoot, and never 0, so that the equations stay regular.
      const weight =
        (slope / (offset || 1)) * Math.max((POWER - 1 - rise) / (1 + rise), 1) + 1 / (100 * this.size) ** 2;
      return { unknown: axis, value: position[axis] - slope / weight, weight: strength * weight };
    });
  }

  /** The same region without a pull on x and y. */
  get lifted(): Bounds {
    const slight = 1 / (100 * this.size) ** 2;
    const priors = (position: readonly number[]): Constraint[] =>
      this.priors(position).map((prior, axis) =>
        axis < 2 ? { unknown: axis, value: position[axis], weight: slight } : prior,
      );
    return { size: this.size, priors };
  }

  /** Whether the site says where the receiver can be. */
  get isStated(): boolean {
    return !this.leastReach;
  }

  /** Moves an inferred edge out while fixes lie beyond it, and slowly back: a gradient step on their density. */
  include({ x, y }: Point, sigma: number): void {
    const { leastReach, reach } = this;
    if (!leastReach) return;
    [x, y].forEach((value, axis) => {
      // Only what is certain counts, or fixes that stray would open the way for each other.
      const rise = powered(Math.max(Math.abs(this.offset(value, axis)) - 2 * sigma, 0) / reach[axis]);
      const stretched = reach[axis] * Math.exp(STRETCH_RATE * ((POWER * rise) / (1 + rise) - 1));
      reach[axis] = Math.min(Math.max(stretched, leastReach[axis]), LARGEST_STRETCH * this.size);
    });
  }

  /** Probability density of a horizontal position, 1/m². */
  density({ x, y }: Point): number {
    return this.densityAlong(x, 0) * this.densityAlong(y, 1);
  }

  /** Starting points for a search, at most `spacing` m apart unless the region is vast. */
  grid(spacing: number): Point[] {
    const [xs, ys] = [0, 1].map((axis) => {
      const span = this.high[axis] - this.low[axis] + 2 * this.margin;
      const count = Math.min(Math.max(Math.ceil(span / spacing), FEWEST_CELLS), MOST_CELLS);
      return Array.from({ length: count }, (_, i) => this.low[axis] - this.margin + (span * (i + 0.5)) / count);
    });
    return xs.flatMap((x) => ys.map((y) => ({ x, y, z: this.centre.z })));
  }

  private offset(value: number, axis: number): number {
    return value - (this.low[axis] + this.high[axis]) / 2;
  }

  private densityAlong(value: number, axis: number): number {
    const reach = this.reach[axis];
    return 1 / ((1 + powered(this.offset(value, axis) / reach)) * reach * DENSITY_INTEGRAL);
  }
}
