import { horizontalDistance, type Point } from '../../geodesy/types.js';
import { Adjustment } from '../adjustment.js';
import { areCollinear, centroid, geometryDefect, transmittersOf } from '../geometry.js';
import type { Settings } from '../options.js';
import type { Refusal, Solution } from '../outcome.js';
import type { Problem } from '../problem.js';
import { addedCovariance } from '../quality.js';
import type { Site, SiteTransmitter } from '../site.js';
import { Candidates } from './candidates.js';
import { fitsWell, objectionTo, objectionToHeight, spreadOf } from './decision.js';
import { ErrorHistory } from './error-history.js';
import { bestOf, Explainer, type Explanation, type Knowledge, type Whereabouts } from './explanations.js';
import { ExtentCheck } from './extent.js';
import { modelOfEpoch } from './hypothesis.js';
import { PlaceMemory } from './place-memory.js';
import { Region } from './region.js';
import { RobustFit } from './robust-fit.js';
import { TrackedClocks } from './tracked-clocks.js';
import { twinOf } from './twin.js';
import { scatterAmong, scatterBetween, type Uncertainty, uncertaintyOf } from './uncertainty.js';

/** How far from a given start the receiver is likely to be, m, and how fast it is likely to move, m/s. */
const START_RADIUS = 2;
const SPEED = 2;
/** How much likelier than random ranges a fix must be: as a rule, after a refusal, and at the least. */
const ODDS = 100;
const ODDS_AFTER_REFUSAL = 1e5;
const EVEN_ODDS = 1;
/** m. An epoch that points this near to where a refused one did is no accident. */
const REPEATED = 5;
/** Transmitters this close to a line may give a second solution beyond it. */
const NARROW = 0.15;
/** m: how well a surveyed point is known. */
const SURVEY_SIGMA = 0.005;

/** A fix from one epoch's ranges. */
export interface Estimate extends Omit<Solution, 'covariance'>, Uncertainty {
  fit: RobustFit;
}

/** The default estimator. It weighs explanations of each epoch against each other, and gives a fix if one stands out. */
export class AdaptiveEstimator {
  readonly region: Region;
  private readonly extent: ExtentCheck;
  readonly place = new PlaceMemory();
  private readonly errors = new ErrorHistory(this.place);
  private readonly clocks: TrackedClocks | undefined;
  private last: { time: number; position: Point; spread: number; ranges: number } | undefined;
  private suspects: ReadonlySet<SiteTransmitter> = new Set();
  /** Where the last epoch pointed, if it was refused. */
  private refused: Point | undefined;

  constructor(
    site: Site,
    private readonly settings: Settings,
  ) {
    this.region = new Region(site);
    this.extent = new ExtentCheck(this.region);
    if (settings.clocks === 'tracked')
      this.clocks = new TrackedClocks(settings.wrapLength, this.place, this.region.lifted, settings.method === 'toa');
  }

  /** `surveyed` is where the receiver is known to stand, if it is. The fix itself takes it only as a start. */
  estimate(problem: Problem, surveyed?: Point): Estimate | Refusal {
    const known = this.knowledgeOf(problem);
    if (!surveyed) return this.decide(problem, known, this.clocks);
    const outcome = this.decide(problem, { ...known, whereabouts: { position: surveyed, radius: START_RADIUS } });
    this.calibrate(problem, surveyed);
    return outcome;
  }

  private decide(problem: Problem, known: Knowledge, clocks?: TrackedClocks): Estimate | Refusal {
    const defect = geometryDefect(problem, known.ties.length);
    if (defect) return this.refuse(defect, problem);
    const found = this.explain(problem, known);
    const all = found.some(fitsWell) ? found.filter(fitsWell) : found;
    const best = bestOf(all);
    if (!best) return this.refuse('diverged', problem);
    const objection = this.objectionToWraps(best) ?? objectionTo(best, all, known, this.oddsFor(best));
    this.refused = objection && best.fit.adjustment.position;
    if (objection) return this.refuse(objection, problem);
    return this.accept(best, all, clocks);
  }

  private accept(best: Explanation, all: readonly Explanation[], clocks?: TrackedClocks): Estimate | Refusal {
    const { fit, ownScale } = best;
    const { adjustment } = fit;
    const degreesOfFreedom = this.errors.degreesOfFreedomOf(best);
    const { fit: free, adjustment: unheld, confined, conflicts } = this.extent.review(fit, degreesOfFreedom);
    this.remember(fit);
    // An extent that the ranges contradict must not be learnt as an error of theirs.
    this.errors.record(conflicts ? free : fit, ownScale);
    if (!unheld) return { status: 'unbounded', adjustment };
    const status = objectionToHeight(best, all);
    if (status) return { status, adjustment };
    const twin = twinOf(adjustment);
    // A clock that was learnt at the wrong twin would rule out the right one.
    if (!twin) clocks?.update(free, degreesOfFreedom);
    const apart = addedCovariance(
      scatterAmong(best, all),
      scatterBetween(unheld.position, adjustment.position),
      ...(twin ? [scatterBetween(twin, adjustment.position, 0.5)] : []),
    );
    const uncertainty = uncertaintyOf(unheld, fit.model, this.place.share, apart);
    return { status: 'ok', adjustment, fit, ...uncertainty, confined, varianceFactor: 1, degreesOfFreedom };
  }

  /** Measures the offsets between chains with the receiver held at a surveyed point.  */
  private calibrate(problem: Problem, point: Point): void {
    if (problem.measurements.length === 0) return;
    const held = this.candidatesFor({ ...problem, height: { value: point.z, sigma: 0 } }).at(point);
    held.constraints = [point.x, point.y].map((value, unknown) => ({ unknown, value, weight: SURVEY_SIGMA ** -2 }));
    held.linearise();
    // The model learnt from fixes misses the part of the multipath that a shifted fix absorbs.
    const own = modelOfEpoch(held);
    const learnt = this.errors.model;
    const model = learnt && own.extraVariance < 2 * learnt.extraVariance ? learnt : own;
    const fit = new RobustFit(held, model, this.region, this.suspects).run();
    if (fit.logLikelihood > -Infinity) this.clocks?.update(fit, Infinity, true);
  }

  knowledgeOf(problem: Problem): Knowledge {
    return {
      region: this.region,
      wrapLength: this.settings.wrapLength,
      whereabouts: this.whereaboutsAt(problem.time),
      model: this.errors.model,
      ties: this.clocks?.ties(problem) ?? [],
      suspects: this.suspects,
    };
  }

  private whereaboutsAt(time: number): Whereabouts | undefined {
    const { last } = this;
    if (last) return { position: last.position, radius: last.spread + SPEED * Math.abs(time - last.time) };
    return this.settings.start && { position: this.settings.start, radius: START_RADIUS };
  }

  private explain(problem: Problem, known: Knowledge): Explanation[] {
    const explainer = new Explainer(this.candidatesFor(problem), known);
    const expected = this.last && known.model ? explainer.expected(this.last.position, known.model) : [];
    const best = bestOf(expected);
    const { inDoubt } = this.errors;
    if (best && !inDoubt && !explainer.isSurprising(best) && this.isSafe(best, known)) return expected;
    return explainer.searched(expected, inDoubt);
  }

  /** Whether an explanation that fits may be taken without a look for others. */
  private isSafe(explanation: Explanation, { whereabouts, wrapLength, region }: Knowledge): boolean {
    const { adjustment, settled } = explanation.fit;
    if (!whereabouts || !settled || explanation.evidence < Math.log(this.oddsFor(explanation))) return false;
    const moved = horizontalDistance(adjustment.position, whereabouts.position);
    if (Math.max(moved, whereabouts.radius) > wrapLength / 8) return false;
    const used = adjustment.rows.filter((row) => row.used).map((row) => row.measurement.transmitter);
    if (adjustment.redundancy < 2 && used.length < adjustment.rows.length) return false;
    const isWeak = adjustment.redundancy < 2 || areCollinear(used, NARROW);
    return !isWeak || (region.size > wrapLength / 2 && moved < 3 * whereabouts.radius + 3 * spreadOf(adjustment));
  }

  private oddsFor({ fit: { adjustment }, ownScale }: Explanation): number {
    const { refused, last } = this;
    if (refused && horizontalDistance(adjustment.position, refused) > REPEATED + 3 * spreadOf(adjustment)) {
      return ODDS_AFTER_REFUSAL;
    }
    // Ranges that nothing can check are suspect if others have just gone missing.
    if (adjustment.redundancy < 1) return !refused && adjustment.rows.length < (last?.ranges ?? 0) ? ODDS : EVEN_ODDS;
    // A change of scale has paid for itself already, and shows in the ellipse.
    return ownScale && last ? EVEN_ODDS : ODDS;
  }

  private candidatesFor(problem: Problem): Candidates {
    const published = this.settings.ambiguity === 'rounding' ? undefined : this.resolve(problem);
    const ranges = published?.rows.map(({ range }) => range);
    return new Candidates(problem, this.region, this.settings.wrapLength, ranges);
  }

  /** A published rule's wrong wrap must show, and not be left out like any other fault. */
  private objectionToWraps({ fit }: Explanation): 'inconsistent' | undefined {
    const { ambiguity, wrapLength } = this.settings;
    const isWrong =
      ambiguity !== 'rounding' && fit.adjustment.rows.some((row) => Math.abs(row.residual) > 0.75 * wrapLength);
    return isWrong ? 'inconsistent' : undefined;
  }

  /** The wraps by the chosen rule alone, from the last known position. */
  private resolve(problem: Problem): Adjustment {
    const { ambiguity, wrapLength, start } = this.settings;
    const reference = this.last?.position ?? start;
    const adjustment = new Adjustment(problem, reference ?? centroid(transmittersOf(problem)));
    adjustment.resolveWraps(ambiguity === 'thesis' && !reference ? 'original' : ambiguity, wrapLength);
    return adjustment;
  }

  /** A refusal that holds the ranges, if their wraps can be resolved all the same. */
  refuse(status: Refusal['status'], problem: Problem): Refusal {
    const { ambiguity, wrapLength, start } = this.settings;
    const transmitters = transmittersOf(problem);
    // Between transmitters this close, no position can make a difference of half a wrap.
    const isCompact = transmitters.every((a) => transmitters.every((b) => horizontalDistance(a, b) < wrapLength / 4));
    const isResolved = ambiguity !== 'rounding' || isCompact || (status !== 'ambiguous' && (this.last ?? start));
    return { status, adjustment: isResolved ? this.resolve(problem) : undefined };
  }

  private remember(fit: RobustFit): void {
    const { adjustment } = fit;
    const { problem, position, rows } = adjustment;
    this.last = { time: problem.time, position, spread: spreadOf(adjustment), ranges: rows.length };
    const leftOut = rows.filter((row) => !row.used);
    this.suspects = new Set(leftOut.map((row) => row.measurement.transmitter));
    this.place.update(fit);
    this.region.include(position, this.last.spread);
  }
}
