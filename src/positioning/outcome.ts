import { type Adjustment, FIRST_CLOCK, type Row } from './adjustment.js';
import { dilution, errorEllipse, positionCovariance, reliabilityOf } from './quality.js';
import type { Covariance, Fix, FixStatus, ResolvedRange } from './types.js';

export interface Solution {
  status: 'ok';
  adjustment: Adjustment;
  /** Turns the adjustment's cofactors into covariances. */
  varianceFactor: number;
  /** With which the scale of the errors is known. */
  degreesOfFreedom: number;
  /** Replaces the adjustment's own. */
  covariance?: Covariance;
  /** Whether the site's extent and not the ranges decided the position. */
  confined?: boolean;
}

export interface Refusal {
  status: Exclude<FixStatus, 'ok'>;
  /** Holds the ranges, if their wraps could be resolved. */
  adjustment?: Adjustment;
}

/** What an estimator makes of one epoch. */
export type Outcome = Solution | Refusal;

export function fixOf(time: number, outcome: Outcome, wrapLength: number): Fix {
  const resolved = ({ measurement, range }: Row): ResolvedRange => ({
    transmitter: measurement.transmitter.id,
    range,
    wraps: Math.round((range - measurement.range) / wrapLength) || 0,
    used: false,
  });
  if (outcome.status !== 'ok') {
    return { time, status: outcome.status, clocks: {}, ranges: outcome.adjustment?.rows.map(resolved) ?? [] };
  }
  const { adjustment, varianceFactor, degreesOfFreedom } = outcome;
  const covariance = outcome.covariance ?? positionCovariance(adjustment.cofactors, adjustment.size, varianceFactor);
  const clocks = adjustment.problem.chains.map((chain, i) => [chain, adjustment.unknowns[FIRST_CLOCK + i]]);
  return {
    time,
    status: 'ok',
    position: adjustment.position,
    ellipse: errorEllipse(covariance, degreesOfFreedom),
    covariance,
    ...(outcome.confined && { confined: true }),
    dop: dilution(adjustment),
    clocks: Object.fromEntries(clocks),
    ranges: adjustment.rows.map((row) => {
      const range = resolved(row);
      range.used = row.used;
      range.residual = row.residual;
      range.reliability = reliabilityOf(adjustment, row, varianceFactor);
      return range;
    }),
  };
}
