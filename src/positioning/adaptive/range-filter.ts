import { horizontalDistance, type Point } from '../../geodesy/types.js';
import { Kalman } from '../../numerics/kalman.js';
import { invertSymmetric } from '../../numerics/symmetric.js';
import type { Adjustment } from '../adjustment.js';
import { FIRST_SPEED, LEAST_VARIANCE, predictMotion } from '../filters.js';
import type { Solution } from '../outcome.js';
import type { Problem } from '../problem.js';
import { addedCovariance, positionCovariance, scaledCovariance } from '../quality.js';
import type { Covariance } from '../types.js';
import { Agility } from './agility.js';
import { Candidates } from './candidates.js';
import { spreadOf } from './decision.js';
import { DelayMemory } from './delay-memory.js';
import type { AdaptiveEstimator, Estimate } from './estimator.js';
import { RobustFit } from './robust-fit.js';
import { scatterBetween } from './uncertainty.js';

/** The filter starts afresh when the epochs' own fixes have explained their ranges e to this power times better. */
const LOST = 6;
/** Errors that stay with the place repeat such evidence; it then counts for up to this share less. */
const REPEATED = 0.7;
/** Where it cannot compare evidence, a fix this many standard deviations away starts it afresh. */
const ASTRAY = 2.5;
/** The share of the squared distance to the epoch's own fix that goes into the ellipse, where errors last. */
const DISAGREEMENT = 0.2;
/** A wrong choice of late ranges seldom survives a journey of so many standard deviations: this share of that doubt goes. */
const [TRAVELLED, CLEARED] = [6, 0.75];
/** A prediction that is no better than this share of the site's size says nothing, as after a long gap. */
const VAGUE = 0.5;

/**
 * A constant-velocity Kalman filter on ranges. Its prediction joins the robust fit of each epoch, so it helps to tell
 * which ranges are late, and any number of ranges will do. Error model and clocks are those that the estimator learns.
 */
export class RangeFilter {
  /** Position and velocity, as if the errors of each epoch were new. */
  private kalman: Kalman | undefined;
  private time = 0;
  /** The estimator's last fix, which says how much of the error lasts. */
  private anchor: Estimate | undefined;
  private disagreement: Covariance = addedCovariance();
  private doubt = 0;
  /** Where the filter last started, and how far it has been from there, m. */
  private origin: Point = { x: 0, y: 0, z: 0 };
  private farthest = 0;
  private readonly agility: Agility;
  private readonly delays: DelayMemory;

  constructor(
    private readonly estimator: AdaptiveEstimator,
    agility: number | undefined,
  ) {
    this.agility = new Agility(agility);
    this.delays = new DelayMemory(estimator.place);
  }

  /** s since the estimator's last fix. */
  coastingAt(time: number): number {
    return Math.abs(time - (this.anchor?.adjustment.problem.time ?? Infinity));
  }

  /** Takes an epoch that has a fix of its own, and starts afresh from that if it has lost the receiver. */
  follow(own: Estimate): Solution {
    const { problem, position } = own.adjustment;
    this.anchor = own;
    const ahead = this.predicted(problem.time);
    if (!ahead) return this.restart(own);
    const fit = this.fitted(problem, ahead, own);
    if (!fit || this.isLost(own, fit, positionOf(ahead))) {
      this.agility.raise();
      return this.restart(own);
    }
    this.accept(ahead, fit);
    const share = DISAGREEMENT * this.estimator.place.share ** 2;
    this.disagreement = scatterBetween(position, fit.adjustment.position, share);
    return { ...this.solutionOf(fit.adjustment, own), confined: own.confined };
  }

  /** Takes ranges that give no fix of their own. With `learns` off, the state stays as it was. */
  coast(problem: Problem, learns = true): Solution | undefined {
    const ahead = this.predicted(problem.time);
    const fit = ahead && this.fitted(problem, ahead);
    if (!ahead || !fit || !this.anchor) return undefined;
    if (learns) this.accept(ahead, fit);
    return this.solutionOf(fit.adjustment, this.anchor);
  }

  /** Takes note of a fix from ranges that the filter has already had singly. */
  compare(own: Estimate): void {
    const { problem, position } = own.adjustment;
    this.anchor = own;
    if (this.kalman && this.predicted(Math.max(problem.time, this.time))) {
      const variance = own.covariance.xx + own.covariance.yy + varianceOf(this.kalman);
      const miss = horizontalDistance(positionOf(this.kalman, problem.time - this.time), position);
      if (miss < ASTRAY * Math.sqrt(variance)) return;
      this.agility.raise();
    }
    this.restart(own);
  }

  private predicted(time: number): Kalman | undefined {
    if (!this.kalman || time < this.time) return undefined;
    const ahead = this.kalman.copy();
    predictMotion(ahead, time - this.time, this.agility.value);
    // A filter that has just begun is vague too, but must be let to find the velocity.
    const reach = Math.max(VAGUE * this.estimator.region.size, 3 * FIRST_SPEED);
    return varianceOf(ahead) < reach ** 2 ? ahead : undefined;
  }

  /** With `own`, the ranges get its wraps, its error model and those ties that have not stepped. */
  private fitted(problem: Problem, ahead: Kalman, own?: Estimate): RobustFit | undefined {
    const { region, wrapLength, suspects, ...known } = this.estimator.knowledgeOf(problem);
    const model = own?.fit.model ?? known.model;
    const precision = ahead.block(3).map((value, i) => value + (i % 4 === 0 ? LEAST_VARIANCE : 0));
    const logDeterminant = invertSymmetric(precision, 3);
    if (!model || Number.isNaN(logDeterminant) || problem.measurements.length === 0) return undefined;
    const resolved = own?.adjustment.rows.map(({ range }) => range);
    const candidates = new Candidates(problem, region, wrapLength, resolved);
    const start =
      own && spreadOf(own.adjustment) ** 2 < varianceOf(ahead) / 4 ? own.adjustment.position : positionOf(ahead);
    const adjustment = candidates.at(start, ({ transmitter }) => suspects.has(transmitter));
    if (own) adjustment.constraints = own.adjustment.constraints;
    else candidates.tied(adjustment, known.ties);
    adjustment.prediction = { position: ahead.state.slice(0, 3), precision };
    const fit = new RobustFit(adjustment, model, region, suspects, this.delays).run();
    const axes = adjustment.heightFixed ? 2 : 3;
    const volume = adjustment.heightFixed ? logDeterminant + Math.log(precision[8]) : logDeterminant;
    fit.logLikelihood -= (adjustment.predictionSquares() + volume + axes * Math.log(2 * Math.PI)) / 2;
    return fit.logLikelihood > -Infinity ? fit : undefined;
  }

  /** Page's cumulative test, against a receiver that is at any order of magnitude of distance from the prediction. */
  private isLost(own: Estimate, fit: RobustFit, predicted: Point): boolean {
    const { adjustment, logLikelihood } = own.fit;
    const area = 10 * Math.PI * (horizontalDistance(adjustment.position, predicted) ** 2 + spreadOf(adjustment) ** 2);
    const depth = adjustment.heightFixed ? 1 : Math.sqrt(area);
    const evidence = logLikelihood - Math.log(area * depth) - (fit.logLikelihood - this.delays.gainOf(fit));
    this.doubt = Math.max(this.doubt + evidence * (1 - REPEATED * this.estimator.place.share), 0);
    return this.doubt > LOST;
  }

  private restart(own: Estimate): Solution {
    const { unknowns, problem } = own.adjustment;
    this.kalman = new Kalman([0, 0, 0, 0, 0, 0], [1, 1, 1, ...Array(3).fill(FIRST_SPEED ** 2)]);
    this.kalman.condition(unknowns.slice(0, 3), blockOf(own.adjustment));
    this.time = problem.time;
    this.doubt = 0;
    this.origin = own.adjustment.position;
    this.farthest = 0;
    this.delays.forget();
    this.disagreement = addedCovariance();
    return own;
  }

  private accept(ahead: Kalman, fit: RobustFit): void {
    const { adjustment } = fit;
    const { time } = adjustment.problem;
    this.kalman = ahead.copy();
    this.kalman.condition(adjustment.unknowns.slice(0, 3), blockOf(adjustment));
    this.agility.follow(ahead, this.kalman, time - this.time);
    this.delays.remember(fit);
    this.farthest = Math.max(this.farthest, horizontalDistance(adjustment.position, this.origin));
    this.time = time;
  }

  /** The filter has taken the lasting errors for passing ones. Their share of its covariance gives way to their own. */
  private solutionOf(adjustment: Adjustment, { lasting, misjudged, degreesOfFreedom, fit }: Estimate): Solution {
    const fromRanges = Math.min((spreadOf(fit.adjustment) / spreadOf(adjustment)) ** 2, 1);
    const own = positionCovariance(adjustment.cofactors, adjustment.size);
    const passing = scaledCovariance(own, 1 - this.estimator.place.share * fromRanges);
    const travelled = Math.min(this.farthest ** 2 / (TRAVELLED ** 2 * (lasting.xx + lasting.yy)) || 0, 1);
    const covariance = addedCovariance(
      passing,
      lasting,
      scaledCovariance(misjudged, -CLEARED * travelled),
      this.disagreement,
    );
    return { status: 'ok', adjustment, covariance, varianceFactor: 1, degreesOfFreedom };
  }
}

/** `interval` s on. */
function positionOf({ state: [x, y, z, east, north, up] }: Kalman, interval = 0): Point {
  return { x: x + interval * east, y: y + interval * north, z: z + interval * up };
}

/** Horizontal, m². */
const varianceOf = ({ covariance }: Kalman): number => covariance[0] + covariance[7];

function blockOf({ cofactors, size }: Adjustment): number[] {
  const { xx, xy, xz, yy, yz, zz } = positionCovariance(cofactors, size);
  return [xx, xy, xz, xy, yy, yz, xz, yz, zz + LEAST_VARIANCE];
}
