import { horizontalDistance, type Point } from '../../geodesy/types.js';
import type { SiteTransmitter } from '../site.js';
import { momentsOf, scaleOf } from './error-model.js';
import type { RobustFit } from './robust-fit.js';

/** Epochs over which the residuals' correlations are averaged. */
const MEMORY = 400;
/** Some of an error is always taken as noise. */
const LARGEST_SHARE = 0.97;
/** Squared residuals, in variances, that a correlation must outweigh to be believed. */
const CONVINCING = 10;
/** The receiver moves if its mean positions over these two spans, in s, lie more than `STANDING` m apart. */
const [SHORT_SPAN, LONG_SPAN] = [1, 6];
const STANDING = 0.4;
/** s of travel over which each transmitter's residual is averaged, and the bounds of the time to pass a place. */
const TRAIL = 10;
const [LEAST_PASSING, MOST_PASSING] = [1, 60];

/** A transmitter's past residuals, in standard deviations. */
interface Trail {
  last: number;
  /** Exponential mean over `TRAIL`. */
  mean: number;
  mark: number;
}

/** Tells how much of the range errors is bound to the place, and how soon the receiver leaves a place behind. */
export class PlaceMemory {
  /** Places passed so far, each worth a factor of e in correlation. */
  private passed = 0;
  private readonly trails = new Map<SiteTransmitter, Trail>();
  private readonly withLast = new Correlation();
  private readonly withTrail = new Correlation();
  /** The way so far, in seconds at the usual speed. */
  private travel = 0;
  /** The usual distance between the two mean positions, m, which goes with the speed. */
  private usualGap = 0;
  private moves = 0;
  private means: { time: number; short: Point; long: Point } | undefined;

  /** The correlation of the residuals from one epoch to the next. */
  get share(): number {
    return Math.min(Math.max(this.withLast.value ?? 0.5, 0), LARGEST_SHARE);
  }

  /** Whether enough has been seen to say that most of an error stays. */
  get errorsLast(): boolean {
    return this.withLast.exceeds(0.5, CONVINCING);
  }

  /** s. An error whose correlation falls as exp(−t / τ) has one of τ / (τ + T) with its exponential mean over T. */
  get passingTime(): number {
    const kept = Math.min((this.withTrail.value ?? 0) / Math.max(this.share, 0.2), 0.99);
    return Math.min(Math.max((TRAIL * kept) / (1 - kept), LEAST_PASSING), MOST_PASSING);
  }

  /** Marks the present place, for `correlationWith`. */
  get mark(): number {
    return this.passed;
  }

  /** How many independent sets of place-bound errors have been seen. */
  get places(): number {
    return 1 + this.travel / (2 * this.passingTime);
  }

  correlationWith(mark: number): number {
    return Math.exp(mark - this.passed);
  }

  /** Declares that the errors from here on have nothing to do with those so far. */
  leave(): void {
    this.passed += 10;
  }

  update({ adjustment, model }: RobustFit): void {
    this.follow(adjustment.problem.time, adjustment.position);
    if (adjustment.redundancy < 1) return;
    const rows = adjustment.rows.filter((row) => row.used);
    const centre = rows.reduce((total, row) => total + row.residual, 0) / rows.length;
    const spread = Math.sqrt(momentsOf(model.shares).variance);
    this.withLast.fade();
    this.withTrail.fade();
    for (const { measurement, residual } of rows) {
      const now = Math.min(Math.max((residual - centre) / (spread * scaleOf(model, measurement)), -3), 3);
      const trail = this.trails.get(measurement.transmitter);
      if (!trail) {
        this.trails.set(measurement.transmitter, { last: now, mean: now, mark: this.travel });
        continue;
      }
      this.withLast.add(now * trail.last, (now * now + trail.last * trail.last) / 2);
      const step = -Math.expm1((trail.mark - this.travel) / TRAIL);
      if (step > 0) this.withTrail.add(now * trail.mean, now * now);
      trail.mean += step * (now - trail.mean);
      trail.last = now;
      trail.mark = this.travel;
    }
  }

  private follow(time: number, position: Point): void {
    const before = this.means ?? { time, short: position, long: position };
    const interval = Math.abs(time - before.time);
    const short = approach(before.short, position, interval / SHORT_SPAN);
    const long = approach(before.long, position, interval / LONG_SPAN);
    const gap = horizontalDistance(short, before.long);
    if (gap > STANDING) {
      const { passingTime } = this;
      this.usualGap += (gap - this.usualGap) * Math.max(1 / ++this.moves, -Math.expm1(-interval / MOST_PASSING));
      const way = (interval * gap) / this.usualGap;
      // However long the ranges were missing, only one new place follows.
      this.travel += Math.min(way, 2 * passingTime);
      this.passed += way / passingTime;
    }
    this.means = { time, short, long };
  }
}

/** A fading ratio of products to squares. */
class Correlation {
  private products = 0;
  private squares = 0;

  get value(): number | undefined {
    return this.squares > 0 ? this.products / this.squares : undefined;
  }

  /** Whether it does so even with some uncorrelated squares added. */
  exceeds(limit: number, added: number): boolean {
    return this.products > limit * (this.squares + added);
  }

  fade(): void {
    this.products *= 1 - 1 / MEMORY;
    this.squares *= 1 - 1 / MEMORY;
  }

  add(product: number, square: number): void {
    this.products += product;
    this.squares += square;
  }
}

function approach(from: Point, to: Point, spans: number): Point {
  const share = -Math.expm1(-spans);
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y), z: to.z };
}
