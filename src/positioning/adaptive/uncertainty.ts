// How wrong a fix may be: what its own fit says, and what that fit cannot see.
import { distance, type Point } from '../../geodesy/types.js';
import { type Adjustment, isTie } from '../adjustment.js';
import { addedCovariance, outerProduct, positionCovariance, scaledCovariance } from '../quality.js';
import type { Covariance } from '../types.js';
import { PLACE_ODDS, spreadOf } from './decision.js';
import { DIRECT_ONLY, type ErrorModel, momentsOf, scaleOf } from './error-model.js';
import type { Explanation } from './explanations.js';

// The factors here are empirical. But for the last, they vanish where errors do not stay with the place.

/**
 * Transmitters in one direction share walls, antenna pattern and survey errors. That shifts the fix and leaves no
 * residual, so it is allowed for in proportion to the lasting errors that do show: by up to this many times the fix's
 * variance, reached when `FULL_SHARE` of the errors lasts. It fades once delays make up so many variances of a range.
 */
const UNSEEN = 2.2;
const FULL_SHARE = 0.65;
const DELAYS_DOMINATE = 6;
/**
 * A fit with late paths rests on the few ranges that it takes for direct, and may have picked the wrong ones. So it is
 * given this share of the variance that it would have without telling them apart, and less with more ranges to spare.
 */
const MISJUDGED = 0.35;
const FEW_SPARE = 4;
/** With late paths the posterior has longer tails than its Gaussian stand-in. */
const LATE_CAUTION = 1.7;

export interface Uncertainty {
  covariance: Covariance;
  /** The part that the next epochs will repeat, so that no filter can remove it. */
  lasting: Covariance;
  /** The part of that which is owed to doubt about which ranges are late. */
  misjudged: Covariance;
}

/** `share` is that of the range errors which is bound to the place. `apart` is added, and lasts. */
export function uncertaintyOf(
  adjustment: Adjustment,
  model: ErrorModel,
  share: number,
  apart: Covariance,
): Uncertainty {
  const { cofactors, size } = adjustment;
  const own = positionCovariance(cofactors, size);
  const isDirect = model.shares === DIRECT_ONLY;
  const unseen =
    UNSEEN * Math.min(share / FULL_SHARE, 1) ** 2 * Math.min(DELAYS_DOMINATE / momentsOf(model.shares).variance, 1);
  const misjudged = isDirect ? addedCovariance() : misjudgedPart(adjustment, model, share);
  const lasting = [scaledCovariance(own, share + unseen), misjudged, apart];
  const passing = [scaledCovariance(own, (1 - share) * (isDirect ? 1 : LATE_CAUTION))];
  for (const { unknown, minus, weight, slack = 0 } of adjustment.constraints.filter(isTie)) {
    const withClocks = (axis: number): number =>
      cofactors[axis * size + unknown] - (minus === undefined ? 0 : cofactors[axis * size + minus]);
    const gain = { x: weight * withClocks(0), y: weight * withClocks(1), z: weight * withClocks(2) };
    // A tracked clock's error lasts, whatever the ranges' errors do.
    lasting.push(outerProduct(gain, slack + (1 - share) / weight));
    passing.push(outerProduct(gain, -(1 - share) / weight));
  }
  return { covariance: addedCovariance(...lasting, ...passing), lasting: addedCovariance(...lasting), misjudged };
}

/** The same in every horizontal direction, for the fit's own ellipse already shows where the geometry is weak. */
function misjudgedPart(adjustment: Adjustment, model: ErrorModel, share: number): Covariance {
  const factor = MISJUDGED * share * Math.min(FEW_SPARE / adjustment.redundancy, 1) ** 2;
  const { xx, xy, yy, zz } = positionCovariance(evenCofactors(adjustment, model), adjustment.size, factor);
  const harmonicMean = (2 * (xx * yy - xy * xy)) / (xx + yy) || 0;
  return { xx: harmonicMean, xy: 0, xz: 0, yy: harmonicMean, yz: 0, zz };
}

/** The cofactors with every range taken as a typical one of the model. */
export function evenCofactors(adjustment: Adjustment, model: ErrorModel): number[] {
  const even = adjustment.copy();
  const { variance } = momentsOf(model.shares);
  for (const row of even.rows) if (row.used) row.weight = 1 / (variance * scaleOf(model, row.measurement) ** 2);
  even.linearise();
  return (even.solveNormal() ? even : adjustment).cofactors;
}

/** How the other explanations lie around the best one, by their probabilities. */
export function scatterAmong(best: Explanation, all: readonly Explanation[]): Covariance {
  if (all.length === 1) return addedCovariance();
  const { adjustment } = best.fit;
  const seen = [adjustment.position];
  const parts: Covariance[] = [];
  for (const { fit, evidence } of all.toSorted((a, b) => b.evidence - a.evidence)) {
    const odds = Math.exp(evidence - best.evidence);
    const other = fit.adjustment.position;
    if (odds < 1 / PLACE_ODDS) break;
    if (seen.some((point) => distance(point, other) < spreadOf(adjustment))) continue;
    seen.push(other);
    parts.push(scatterBetween(other, seen[0], odds / (1 + odds)));
  }
  return addedCovariance(...parts);
}

export function scatterBetween(a: Point, b: Point, factor = 1): Covariance {
  return outerProduct({ x: a.x - b.x, y: a.y - b.y, z: a.z - b.z }, factor);
}
