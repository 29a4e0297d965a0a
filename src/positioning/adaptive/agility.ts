import type { Kalman } from '../../numerics/kalman.js';

/** m/s in a second: at first, and the bounds of what is learnt. */
const [FIRST, LEAST, MOST] = [0.5, 0.05, 10];
/** The change of ln agility for a correction that is fully correlated with the earlier ones. */
const RATE = 0.1;
/** A receiver that has left the filter behind is taken to be so much more agile, up to a limit, for some seconds. */
const [STARTLE, MOST_STARTLE, CALMING_TIME] = [3, 30, 10];
/** Elements of the filter's covariance: the variances of x and y, and of their rates. */
const [XX, YY, UU, VV] = [0, 7, 21, 28];

/**
 * The filter's process noise, as given or else learnt. The corrections of a matched filter are uncorrelated: one that
 * lags is corrected the same way again and again, and one that chases noise is corrected back and forth.
 */
export class Agility {
  private steady: number;
  private startle = 1;
  /** The fading sum of past corrections to the velocity, and its expected square, m/s. */
  private trend = [0, 0];
  private square = 0;

  constructor(private readonly given: number | undefined) {
    this.steady = given ?? FIRST;
  }

  /** By how many m/s the velocity changes in a second. */
  get value(): number {
    return this.startle * this.steady;
  }

  /** Takes the filter before and after a correction. */
  follow(before: Kalman, after: Kalman, interval: number): void {
    this.startle **= Math.exp(-interval / CALMING_TIME);
    if (this.given !== undefined) return;
    const { covariance } = after;
    const [u, v] = [3, 4].map((i) => after.state[i] - before.state[i]);
    const timeConstant = Math.sqrt((covariance[XX] + covariance[YY]) / (covariance[UU] + covariance[VV]));
    const kept = Math.exp(-interval / timeConstant);
    const square = this.square * kept ** 2 + u * u + v * v || 1;
    const [east, north] = this.trend.map((value) => value * kept);
    const correlation = Math.min(Math.max((u * east + v * north) / square, -1), 1);
    this.steady = Math.min(Math.max(this.steady * Math.exp(RATE * correlation), LEAST), MOST);
    this.trend = [east + u, north + v];
    this.square = square;
  }

  raise(): void {
    this.startle = Math.min(this.startle * STARTLE, MOST_STARTLE);
  }
}
