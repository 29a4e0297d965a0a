import type { Point } from '../geodesy/types.js';

export interface RangeObservation {
  /** A transmitter id of the site. */
  transmitter: string;
  /** Pseudorange in m, wrapped or not. */
  range: number;
  /** Standard deviation, m. */
  sigma?: number;
  /** dB */
  snr?: number;
  /** When it was measured, s, if that was a moment before or after its epoch's time. `classic` ignores it. */
  time?: number;
}

/** Simultaneous readings of the receiver's barometer and the site's reference barometer. */
export interface Pressures {
  /** Pa */
  receiver: number;
  /** Pa */
  reference: number;
  /** Air temperature, K. */
  temperature?: number;
}

export interface RangeEpoch {
  /** s */
  time: number;
  ranges: RangeObservation[];
  pressures?: Pressures;
}

export interface TimedPoint extends Point {
  /** s */
  time: number;
}

/** Horizontal 95 % confidence ellipse. */
export interface Ellipse {
  /** Semi-axes, m. */
  major: number;
  minor: number;
  /** Direction of the major axis, rad from east towards north. */
  angle: number;
}

/** `ok`, or why there is no position. */
export type FixStatus =
  | 'ok'
  | 'too-few-transmitters'
  | 'collinear'
  | 'mirror'
  | 'height-unobservable'
  | 'ambiguous'
  | 'diverged'
  | 'unbounded'
  | 'inconsistent';

export interface ResolvedRange {
  transmitter: string;
  /** Pseudorange with its whole wraps restored, m. Only differences within a chain have meaning. */
  range: number;
  /** Whole wraps added to the measured range. */
  wraps: number;
  /** False if the range was left out of the fix. */
  used: boolean;
  /** Measured minus fitted, m. */
  residual?: number;
  /** Present for the ranges of a fix that were used and that the others can check. */
  reliability?: Reliability;
}

/** Baarda's measures for one range, at 0.1 % false alarms and 80 % power. */
export interface Reliability {
  /** The share of an error in this range that shows in its residual, 0..1. */
  redundancy: number;
  /** Data snooping: the residual over its standard deviation. Beyond ±3.29 the range is suspect. */
  testStatistic: number;
  /** Internal reliability: the smallest error that the test finds, m. */
  detectableError: number;
  /** External reliability: how far that error moves the fix horizontally, m. */
  positionShift: number;
}

/** Dilution of precision: the position's standard deviation for ranges with one of 1 m. */
export interface Dop {
  hdop: number;
  /** 0 where the height is given. */
  vdop: number;
  pdop: number;
}

/** Covariance of a position, m². */
export interface Covariance {
  xx: number;
  xy: number;
  xz: number;
  yy: number;
  yz: number;
  zz: number;
}

export interface Fix {
  time: number;
  status: FixStatus;
  /** Present exactly when the status is `ok`. */
  position?: Point;
  ellipse?: Ellipse;
  covariance?: Covariance;
  /** Set if the site's extent and not the ranges decided the position. */
  confined?: boolean;
  dop?: Dop;
  /** Each chain's clock term in m, known up to whole wraps. */
  clocks: Record<string, number>;
  /** Present whenever the wraps could be resolved, even without a position. */
  ranges: ResolvedRange[];
}
