import type { Point } from '../geodesy/types.js';
import { principalAxes } from '../numerics/symmetric.js';
import type { Adjustment, Row } from './adjustment.js';
import type { Covariance, Dop, Ellipse, Reliability } from './types.js';

/** Baarda's δ₀ for 0.1 % false alarms and 80 % power: 3.29 + 0.84. */
const NON_CENTRALITY = 4.13;
/** Below this redundancy number the other ranges say nothing about a range. */
export const LEAST_REDUNDANCY = 1e-5;

/** The position's block of a cofactor matrix with `size` rows, times a variance factor. */
export function positionCovariance(cofactors: readonly number[], size: number, factor = 1): Covariance {
  const at = (row: number, column: number): number => factor * cofactors[row * size + column];
  return { xx: at(0, 0), xy: at(0, 1), xz: at(0, 2), yy: at(1, 1), yz: at(1, 2), zz: at(2, 2) };
}

export function scaledCovariance({ xx, xy, xz, yy, yz, zz }: Covariance, factor: number): Covariance {
  return positionCovariance([xx, xy, xz, xy, yy, yz, xz, yz, zz], 3, factor);
}

export function addedCovariance(...parts: Covariance[]): Covariance {
  const total = { xx: 0, xy: 0, xz: 0, yy: 0, yz: 0, zz: 0 };
  for (const { xx, xy, xz, yy, yz, zz } of parts) {
    total.xx += xx;
    total.xy += xy;
    total.xz += xz;
    total.yy += yy;
    total.yz += yz;
    total.zz += zz;
  }
  return total;
}

/** The covariance of an error along a vector, whose multiple has this variance. */
export function outerProduct({ x, y, z }: Point, variance: number): Covariance {
  return scaledCovariance({ xx: x * x, xy: x * y, xz: x * z, yy: y * y, yz: y * z, zz: z * z }, variance);
}

/**
 * The horizontal 95 % ellipse. Its axes are √χ²(2) = 2.45 standard deviations if the scale of the errors is known,
 * and √(2 F(2, ν)) if it was estimated with ν degrees of freedom.
 */
export function errorEllipse({ xx, xy, yy }: Covariance, degreesOfFreedom = Infinity): Ellipse {
  const square = widening(degreesOfFreedom);
  const { larger, smaller, angle } = principalAxes(xx, xy, yy);
  return { major: Math.sqrt(square * larger), minor: Math.sqrt(square * smaller), angle };
}

/** The square of the 95 % ellipse's axes, in standard deviations. */
export function widening(degreesOfFreedom: number): number {
  const known = -2 * Math.log(0.05);
  return degreesOfFreedom === Infinity ? known : degreesOfFreedom * Math.expm1(known / degreesOfFreedom);
}

/** Whether a horizontal offset from an ellipse's centre, in m, lies within it. */
export function insideEllipse({ major, minor, angle }: Ellipse, dx: number, dy: number): boolean {
  const along = dx * Math.cos(angle) + dy * Math.sin(angle);
  const across = dy * Math.cos(angle) - dx * Math.sin(angle);
  return Math.hypot(along / major, across / minor) <= 1;
}

/** From the geometry of the ranges in use. A barometer or a tracked offset counts like one more range. */
export function dilution(adjustment: Adjustment): Dop | undefined {
  const unit = adjustment.copy();
  unit.priors = [];
  for (const row of unit.rows) row.weight = row.used ? 1 : 1e-9;
  for (const constraint of unit.constraints) constraint.weight = 1;
  unit.linearise();
  if (!unit.solveNormal()) return undefined;
  const { xx, yy, zz } = positionCovariance(unit.cofactors, unit.size);
  return { hdop: Math.sqrt(xx + yy), vdop: Math.sqrt(zz), pdop: Math.sqrt(xx + yy + zz) };
}

export function reliabilityOf(adjustment: Adjustment, row: Row, varianceFactor: number): Reliability | undefined {
  const redundancy = 1 - row.weight * adjustment.fittedVariance(row);
  if (!row.used || redundancy < LEAST_REDUNDANCY) return undefined;
  const sigma = Math.sqrt(varianceFactor / row.weight);
  const detectableError = (NON_CENTRALITY * sigma) / Math.sqrt(redundancy);
  const gain = row.weight * Math.sqrt(adjustment.covarianceWith(0, row) ** 2 + adjustment.covarianceWith(1, row) ** 2);
  return {
    redundancy,
    testStatistic: (row.residual - row.bias) / (sigma * Math.sqrt(redundancy)),
    detectableError,
    positionShift: gain * detectableError,
  };
}
