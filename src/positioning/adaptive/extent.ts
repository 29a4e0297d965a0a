import { horizontalDistance } from '../../geodesy/types.js';
import { standardDeviation } from '../../numerics/statistics.js';
import { type Adjustment, isReceiverTie } from '../adjustment.js';
import { centroid, transmittersOf } from '../geometry.js';
import { errorEllipse, positionCovariance, widening } from '../quality.js';
import { spreadOf } from './decision.js';
import { planeWaveMisfit } from './plane-wave.js';
import type { Region } from './region.js';
import type { RobustFit } from './robust-fit.js';

/** The extent has a say if it gives this share of a fix's precision, or moves it by so many standard deviations. */
const LEAST_SHARE = 0.1;
const LEAST_PULL = 0.3;
/** It decides a fix if it moves it by this many. */
const DECISIVE_PULL = 2;
/** Ranges bound a fix if its ellipse reaches less than this share of its distance from the transmitters. */
const BOUNDED = 0.5;
/** An ellipse within this share of the transmitters' own radius leaves no doubt. */
const SHARP = 0.1;
/** Ranges contradict the extent if, without it, their residuals shrink to this share. */
const CONFLICT = 0.3;
/** After a refusal it takes so many bounded fixes in a row, for one may be luck. */
const RETURN_EPOCHS = 8;
/** A receiver that only the extent holds is taken to be within this share of the site's size, as a standard deviation. */
const LOOSE = 0.25;

/** A fix, as its ranges give it without the site's extent. */
export interface Unheld {
  fit: RobustFit;
  /** To take the ellipse from; undefined if the receiver may be any distance away. */
  adjustment: Adjustment | undefined;
  /** Whether the extent and not the ranges decided where the fix is. */
  confined: boolean;
  /** Whether the ranges put the receiver elsewhere than the extent does. */
  conflicts: boolean;
}

/** The site's extent holds noisy fixes in. This finds out how much of a fix is owed to it, and whether to believe it. */
export class ExtentCheck {
  /** Bounded fixes that must yet come before one is given. */
  private owed = 0;

  constructor(private readonly region: Region) {}

  /** `freedom` is the degrees of freedom with which the scale of the errors is known. */
  review(held: RobustFit, freedom: number): Unheld {
    const free = leansOnExtent(held.adjustment) ? held.within(this.region.lifted) : held;
    const fit = free.logLikelihood > -Infinity ? free : held;
    if (isBounded(free.adjustment, freedom)) {
      if (this.owed > 0) this.owed = isSharp(free.adjustment, freedom) ? 0 : this.owed - 1;
      const pull = horizontalDistance(free.adjustment.position, held.adjustment.position) / spreadOf(held.adjustment);
      const confined = pull > DECISIVE_PULL;
      if (this.owed === 0) return { fit, adjustment: free.adjustment, confined, conflicts: confined };
    } else if (!this.region.isStated && (this.owed > 0 || this.isDoubtful(held.adjustment, freedom)))
      this.owed = RETURN_EPOCHS;
    if (this.owed > 0) return { fit, adjustment: undefined, confined: true, conflicts: true };
    const conflicts = scatterOf(fit.adjustment) < CONFLICT * scatterOf(held.adjustment);
    return { fit, adjustment: this.loosened(held.adjustment), confined: true, conflicts };
  }

  /** Whether a held fix says no more than the extent does, lies well beyond it, or fits better from far away. */
  private isDoubtful(held: Adjustment, freedom: number): boolean {
    const { size, centre } = this.region;
    if (majorOf(held, freedom) > size || horizontalDistance(held.position, centre) > size) return true;
    return -planeWaveMisfit(held) > widening(freedom);
  }

  private loosened(held: Adjustment): Adjustment {
    const loose = held.copy();
    const weight = (LOOSE * this.region.size) ** -2;
    loose.priors = held.priors.map((prior) => (prior.unknown < 2 ? { ...prior, weight } : prior));
    loose.linearise();
    return loose.solveNormal() ? loose : held;
  }
}

function leansOnExtent(adjustment: Adjustment): boolean {
  const { priors, cofactors, size } = adjustment;
  return priors.some((prior) => {
    const variance = cofactors[prior.unknown * (size + 1)];
    const pull = prior.weight * Math.abs(adjustment.misfit(prior)) * Math.sqrt(variance);
    return prior.unknown < 2 && (prior.weight * variance > LEAST_SHARE || pull > LEAST_PULL);
  });
}

/**
 * From afar, ranges with a free clock measure the curvature of the wavefront, 1 / distance. Unless that is well apart
 * from 0, the receiver may be any distance away and no ellipse can hold it.
 */
export function isBounded(adjustment: Adjustment, freedom: number): boolean {
  const { radius, distance } = layoutOf(adjustment);
  const major = majorOf(adjustment, freedom);
  if (!(major < BOUNDED * Math.max(2 * radius, distance))) return false;
  if (major < SHARP * radius || adjustment.constraints.some(isReceiverTie)) return true;
  return planeWaveMisfit(adjustment) > widening(freedom);
}

const scatterOf = ({ rows }: Adjustment): number =>
  standardDeviation(rows.flatMap((row) => (row.used ? row.residual : [])));

function isSharp(adjustment: Adjustment, freedom: number): boolean {
  return majorOf(adjustment, freedom) < SHARP * layoutOf(adjustment).radius;
}

/** The transmitters' radius about their centre, and the fix's distance from there, m. */
function layoutOf({ problem, position }: Adjustment): { radius: number; distance: number } {
  const transmitters = transmittersOf(problem);
  const centre = centroid(transmitters);
  const radius = transmitters.reduce((most, point) => Math.max(most, horizontalDistance(point, centre)), 0);
  return { radius, distance: horizontalDistance(position, centre) };
}

function majorOf({ cofactors, size }: Adjustment, freedom: number): number {
  return errorEllipse(positionCovariance(cofactors, size), freedom).major;
}
