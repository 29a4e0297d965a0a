import { mean, sum } from '../../numerics/statistics.js';
import { type Adjustment, isReceiverTie } from '../adjustment.js';
import { DIRECT_ONLY, type ErrorModel, momentsOf, scaleOf, sharesAt, TYPICAL_SHARES } from './error-model.js';
import type { RobustFit } from './robust-fit.js';

/** What prior knowledge is worth: stated sigmas in degrees of freedom, and the typical shares in ranges. */
const STATED_FREEDOM = 20;
const TYPICAL_RANGES = 15;
/** The scale assumed of ranges that state none, m, and its worth in degrees of freedom. */
const UNSTATED_SCALE = 0.3;
const UNSTATED_FREEDOM = 0.5;
/** m. Ranges that scatter more than the largest scale are no measurements. */
const LEAST_SCALE = 0.001;
const LARGEST_SCALE = 30;
/** Prior of the growth of delays with distance, and its upper bound. */
const TYPICAL_GROWTH = 0.4;
const GROWTH_VARIANCE = 0.1;
const LARGEST_GROWTH = 1.5;
/** The scale of late paths also sets their delays, so the full step of a variance estimate would overshoot. */
const LATE_STEP = 0.3;

/** The share of a full step that the clock takes, as the model moves too. */
const CLOCK_STEP = 0.5;

/**
 * In scales. At few places, a few ranges that agree by chance make the direct path seem far better than it is; but
 * multipath that delays most ranges disturbs the others too.
 */
const LONGEST_MEAN_DELAY = 4;

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);
const bounded = (variance: number): number => clamp(variance, LEAST_SCALE ** 2, LARGEST_SCALE ** 2);
const statesNoise = (adjustment: Adjustment): boolean => adjustment.rows.every((row) => row.measurement.noise > 0);

/** The direct-path model that one epoch's own residuals suggest. */
export function modelOfEpoch(adjustment: Adjustment): ErrorModel {
  const rows = adjustment.rows.filter((row) => row.used);
  const squares = sum(rows.map((row) => row.residual ** 2));
  const stated = mean(rows.map((row) => row.measurement.noise ** 2));
  const freedom = Math.max(adjustment.redundancy, 0);
  // With no range to spare, residuals show a false minimum and not noise.
  const variance = statesNoise(adjustment)
    ? Math.max(freedom > 0 ? squares / freedom - stated : 0, stated / 20)
    : (squares + UNSTATED_FREEDOM * UNSTATED_SCALE ** 2) / (freedom + UNSTATED_FREEDOM);
  return { noiseFactor: 1, extraVariance: bounded(variance), shares: DIRECT_ONLY, growth: TYPICAL_GROWTH };
}

/** Normalised squares that one part of the variance has seen, and those expected of it. */
class Component {
  seen = 0;
  expected = 0;

  /** The next estimate, with a prior value that is worth some degrees of freedom. */
  next(value: number, prior: number, worth: number, step: number): number {
    const target = (value * this.seen + prior * worth) / (this.expected + worth);
    return value * clamp(target / value, 1 / 4, 4) ** step;
  }
}

/** One error model and its fits of the kept epochs, improved by expectation-maximisation. */
export class Hypothesis {
  readonly fits: RobustFit[] = [];
  /** With which the scale is known. */
  degreesOfFreedom = 2;
  /** m. A model that expects later ranges needs an earlier clock, so each moves the tracked one to suit it. */
  clockShift = 0;

  constructor(public model: ErrorModel) {}

  /** `novelty` is what a kept epoch is worth against an independent one, and `share` of the errors lasts. */
  improve(novelty: number, share: number): void {
    const { extraVariance } = this.model;
    const isDirect = this.model.shares === DIRECT_ONLY;
    this.model = {
      ...this.model,
      ...this.nextScale(isDirect ? 1 : LATE_STEP),
      ...(isDirect ? {} : this.nextShape(novelty)),
    };
    const excess = (share * momentsOf(this.model.shares).mean) / LONGEST_MEAN_DELAY;
    if (excess > 1) this.model.extraVariance = Math.max(this.model.extraVariance, extraVariance * excess ** LATE_STEP);
    this.shiftClock();
    for (const fit of this.fits) fit.refine(this.model);
  }

  /** A Newton step on the kept fits' ties to the receiver's clock. */
  private shiftClock(): void {
    const ties = this.fits.flatMap(({ adjustment, logLikelihood }) =>
      logLikelihood > -Infinity ? adjustment.constraints.filter(isReceiverTie).map((tie) => ({ adjustment, tie })) : [],
    );
    let [slope, curvature] = [0, 0];
    for (const { adjustment, tie } of ties) {
      slope += tie.weight * adjustment.misfit(tie);
      curvature += tie.weight * (1 - tie.weight * adjustment.cofactors[tie.unknown * (adjustment.size + 1)]);
    }
    if (!(curvature > 0)) return;
    const step = (-CLOCK_STEP * slope) / curvature;
    this.clockShift += step;
    for (const { tie } of ties) tie.value += step;
  }

  /** Variance component estimation for the stated noise and the rest. */
  private nextScale(step: number): Pick<ErrorModel, 'noiseFactor' | 'extraVariance'> {
    const { noiseFactor, extraVariance } = this.model;
    const [stated, extra] = [new Component(), new Component()];
    for (const { adjustment, judgements } of this.fits) {
      // With nothing to spare, all that a range is judged against is the site's extent.
      if (adjustment.redundancy < 1) continue;
      judgements.forEach(({ fault, freedom, scaleGradient }, i) => {
        const share = extraVariance / scaleOf(this.model, adjustment.rows[i].measurement) ** 2;
        const seen = (1 - fault) * (freedom + scaleGradient);
        extra.seen += share * seen;
        stated.seen += (1 - share) * seen;
        extra.expected += share * (1 - fault) * freedom;
        stated.expected += (1 - share) * (1 - fault) * freedom;
      });
    }
    const isStated = statesNoise(this.fits[0].adjustment);
    const statedShare = isStated
      ? 1 - extraVariance / scaleOf(this.model, this.fits[0].adjustment.rows[0].measurement) ** 2
      : 0;
    this.degreesOfFreedom = Math.max(stated.expected + extra.expected + statedShare * STATED_FREEDOM, 2);
    const [prior, worth] = isStated ? [extraVariance, 1e-3] : [UNSTATED_SCALE ** 2, UNSTATED_FREEDOM];
    return {
      noiseFactor: stated.next(noiseFactor, 1, STATED_FREEDOM, step),
      extraVariance: bounded(extra.next(extraVariance, prior, worth, step)),
    };
  }

  /** Moves each share towards how often its delay was seen, and the growth by a Newton step. */
  private nextShape(novelty: number): Pick<ErrorModel, 'shares' | 'growth'> {
    const { model } = this;
    const seen = TYPICAL_SHARES.map((share) => (share * TYPICAL_RANGES) / novelty);
    const expected = model.shares.map((share) => (share * TYPICAL_RANGES) / novelty);
    let curvature = 1 / (GROWTH_VARIANCE * novelty);
    let slope = (TYPICAL_GROWTH - model.growth) * curvature;
    for (const fit of this.fits) {
      fit.judgements.forEach(({ shares, fault }, i) => {
        const remoteness = fit.remoteness(fit.adjustment.rows[i]);
        const prior = sharesAt(model, remoteness);
        let [rank, square, surplus] = [0, 0, 0];
        for (let k = 0; k < prior.length; k++) {
          seen[k] += (1 - fault) * shares[k];
          expected[k] += (1 - fault) * prior[k];
          rank += k * prior[k];
          square += k * k * prior[k];
          surplus += k * (shares[k] - prior[k]);
        }
        slope += (1 - fault) * surplus * Math.log(remoteness);
        curvature += (1 - fault) * (square - rank * rank) * Math.log(remoteness) ** 2;
      });
    }
    const shares = model.shares.map((share, k) => (share * seen[k]) / expected[k]);
    const total = sum(shares);
    return {
      shares: shares.map((share) => share / total),
      growth: clamp(model.growth + slope / curvature, 0, LARGEST_GROWTH),
    };
  }
}
