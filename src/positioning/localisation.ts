// The localisation metrics named in clause 8 of ISO/IEC 18305 that a bench can measure. An error is estimate minus truth.
import type { Point } from '../geodesy/types.js';
import { mean, quantile, rootMeanSquare, sum } from '../numerics/statistics.js';

export interface ComparedFix {
  /** s */
  time: number;
  truth: Point;
  /** Absent if there was no fix. */
  position?: Point;
}

/** Of the size of the errors, m. */
export interface SizeMetrics {
  mean: number;
  /** m² */
  variance: number;
  rms: number;
  /** CEP, VEP or SEP. */
  p50: number;
  /** CE95, VE95 or SE95. */
  p95: number;
}

/** Over the epochs with a fix, in m. */
export interface ErrorMetrics {
  mean: Point;
  absoluteMean: Point;
  rms: Point;
  /** Rows and columns x, y, z, in m². The divisor is the number of fixes. */
  covariance: number[][];
  horizontal: SizeMetrics;
  vertical: SizeMetrics;
  spherical: SizeMetrics;
}

export interface Localisation {
  epochs: number;
  /** The share of epochs with a fix. */
  availability: number;
  errors?: ErrorMetrics;
  /** The share of fixes on the true floor, if there are several floors. */
  floorDetection?: number;
  /** How long the fixes trail the truth, s. It shows only where the true velocity changes. */
  latency?: { value: number; standardError: number };
}

export interface LocalisationOptions {
  /** The height of each floor's surface, m. */
  floors?: readonly number[];
  /** s. Epochs further apart than this give no velocity. */
  longestStep?: number;
}

const AXES = ['x', 'y', 'z'] as const;
/** m/s, rms. With less change of velocity a lag cannot be told from a fixed offset. */
const LEAST_VARIATION = 0.05;
const FEWEST_FOR_LATENCY = 10;

const perAxis = (value: (axis: keyof Point) => number): Point => ({ x: value('x'), y: value('y'), z: value('z') });

function centred(values: readonly number[]): number[] {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

function sizeMetrics(sizes: number[]): SizeMetrics {
  const [p50, p95] = [quantile(sizes, 0.5), quantile(sizes, 0.95)];
  return { mean: mean(sizes), variance: rootMeanSquare(centred(sizes)) ** 2, rms: rootMeanSquare(sizes), p50, p95 };
}

function errorMetrics(errors: readonly Point[]): ErrorMetrics {
  const along = (axis: keyof Point): number[] => errors.map((error) => error[axis]);
  const columns = AXES.map((axis) => centred(along(axis)));
  return {
    mean: perAxis((axis) => mean(along(axis))),
    absoluteMean: perAxis((axis) => mean(along(axis).map(Math.abs))),
    rms: perAxis((axis) => rootMeanSquare(along(axis))),
    covariance: columns.map((row) => columns.map((column) => mean(row.map((value, i) => value * column[i])))),
    horizontal: sizeMetrics(errors.map(({ x, y }) => Math.hypot(x, y))),
    vertical: sizeMetrics(along('z').map(Math.abs)),
    spherical: sizeMetrics(errors.map(({ x, y, z }) => Math.hypot(x, y, z))),
  };
}

/** Least squares of horizontal error = offset − latency · velocity. It holds while the lag is short against a turn. */
function latencyOf(fixes: readonly ComparedFix[], longestStep: number): Localisation['latency'] {
  const steps = fixes.flatMap(({ time, truth, position }, i) => {
    const span = time - fixes[i - 1]?.time;
    if (!position || !(span > 0 && span <= longestStep)) return [];
    const velocity = perAxis((axis) => (truth[axis] - fixes[i - 1].truth[axis]) / span);
    return [{ velocity, error: perAxis((axis) => position[axis] - truth[axis]) }];
  });
  const [velocities, errors] = (['velocity', 'error'] as const).map((part) =>
    (['x', 'y'] as const).flatMap((axis) => centred(steps.map((step) => step[part][axis]))),
  );
  const spread = sum(velocities.map((velocity) => velocity ** 2));
  if (steps.length < FEWEST_FOR_LATENCY || spread < steps.length * LEAST_VARIATION ** 2) return undefined;
  const value = -sum(velocities.map((velocity, i) => velocity * errors[i])) / spread;
  const squares = sum(errors.map((error, i) => (error + value * velocities[i]) ** 2));
  return { value, standardError: Math.sqrt(squares / (errors.length - 3) / spread) };
}

/** The fixes must be in order of time. A height belongs to the highest floor that is not above it, or to the lowest. */
export function localisationOf(
  fixes: readonly ComparedFix[],
  { floors = [], longestStep = Infinity }: LocalisationOptions = {},
): Localisation {
  const given = fixes.flatMap(({ truth, position }) => (position ? [{ truth, position }] : []));
  const counted = { epochs: fixes.length, availability: given.length / fixes.length };
  if (given.length === 0) return counted;
  const floorOf = ({ z }: Point): number => Math.max(floors.filter((floor) => floor <= z).length, 1);
  const onFloor = given.map(({ truth, position }) => Number(floorOf(position) === floorOf(truth)));
  return {
    ...counted,
    errors: errorMetrics(given.map(({ truth, position }) => perAxis((axis) => position[axis] - truth[axis]))),
    floorDetection: floors.length > 1 ? mean(onFloor) : undefined,
    latency: latencyOf(fixes, longestStep),
  };
}
