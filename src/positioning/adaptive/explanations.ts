import { horizontalDistance, type Point } from '../../geodesy/types.js';
import { wrapRange } from '../../signal/plan.js';
import { type Adjustment, type Constraint, isReceiverTie, isTie } from '../adjustment.js';
import type { SiteTransmitter } from '../site.js';
import type { Candidates } from './candidates.js';
import { DIRECT_ONLY, type ErrorModel, faultDensity, scaleOf } from './error-model.js';
import { modelOfEpoch } from './hypothesis.js';
import type { Region } from './region.js';
import { RobustFit } from './robust-fit.js';

/** Prior odds that the scale of the errors has just changed, and that a tracked clock has just stepped. */
const SCALE_CHANGE = 1e-4;
const CLOCK_STEP = 1e-3;
/** And that one clock has stepped by any order of magnitude. */
const SMALL_STEP = 1e-2;
/** Prior probability that the receiver is not within a quarter wrap of where it was thought to be. */
const LOST = 0.01;
/** And that, however long it was not heard of, it has stayed within about so many m. */
const [STAYED, STAY_RADIUS] = [0.1, 10];
/** A range less plausible than this calls for other explanations. */
const SURPRISE = 1e-3;

/** Where the receiver was last, or was said to start. */
export interface Whereabouts {
  position: Point;
  /** How far from there it is likely to be now, m. */
  radius: number;
}

/** What is known before an epoch's ranges are looked at. */
export interface Knowledge {
  region: Region;
  wrapLength: number;
  whereabouts: Whereabouts | undefined;
  model: ErrorModel | undefined;
  ties: readonly Constraint[];
  suspects: ReadonlySet<SiteTransmitter>;
}

/** One way in which an epoch's ranges could have come about. */
export interface Explanation {
  fit: RobustFit;
  /** Whether it takes the scale of the errors from this epoch alone. */
  ownScale: boolean;
  /** ln of how much likelier it makes the ranges than if they were drawn at random. */
  evidence: number;
}

/** Finds and weighs explanations of one epoch. */
export class Explainer {
  constructor(
    private readonly candidates: Candidates,
    private readonly known: Knowledge,
  ) {}

  /** The explanations in which nothing has changed since the last fix. */
  expected(from: Point, model: ErrorModel): Explanation[] {
    const { candidates, known } = this;
    const starts = candidates
      .sides(from)
      .map((start) => candidates.at(start, ({ transmitter }) => known.suspects.has(transmitter)));
    // Late paths can explain a wrong place too well to be a surprise, so a second opinion is always heard.
    if (model.shares !== DIRECT_ONLY && known.region.size < known.wrapLength / 2)
      starts.push(candidates.at(candidates.sides(known.region.centre)[0]));
    return starts.map((adjustment) => this.weigh(candidates.tied(adjustment, known.ties), model, 0));
  }

  /** The explanations that a search finds, given those at hand. If `thorough`, it looks for faults in any case. */
  searched(atHand: readonly Explanation[], thorough: boolean): Explanation[] {
    const { candidates, known } = this;
    const { region, whereabouts, wrapLength } = known;
    const near = whereabouts ? candidates.sides(whereabouts.position) : [];
    const { minima, despiteFault } = candidates.search();
    const solutions = [...near.map((start) => candidates.from(start)), ...minima];
    const found = [...atHand, ...solutions.flatMap((adjustment) => this.variants(adjustment))];
    const unwrapped = candidates.unwrapped();
    // Ranges that were never wrapped need no luck to have the right wrap counts.
    if (unwrapped) found.push(...this.variants(unwrapped, Math.log(1e9)));
    const best = bestOf(found);
    if (!thorough && best && !best.ownScale && !this.isSurprising(best)) return found;
    const fallback = region.size < wrapLength / 2 ? region.centre : despiteFault;
    const origins = [whereabouts?.position, fallback].filter((origin) => origin !== undefined);
    if (origins.length === 2 && horizontalDistance(origins[0], origins[1]) < region.size / 4) origins.pop();
    const subsets = origins.flatMap((origin) => candidates.subsets(candidates.sides(origin)[0], known.ties));
    const images = subsets.flatMap((adjustment) => candidates.mirrored(adjustment) ?? []);
    return [...found, ...[...subsets, ...images].flatMap((adjustment) => this.variants(adjustment))];
  }

  /** Whether an explanation needs a new fault, or fits worse than the model allows. */
  isSurprising({ fit }: Explanation): boolean {
    const { adjustment, judgements } = fit;
    if (judgements.length === 0) return true;
    const strained = adjustment.constraints.some((tie) => tie.weight * adjustment.misfit(tie) ** 2 > 9);
    return (
      strained ||
      adjustment.rows.some(({ used, measurement }, i) =>
        used ? judgements[i].plausibility < SURPRISE : !this.known.suspects.has(measurement.transmitter),
      )
    );
  }

  /** A least-squares solution under the learnt and its own scale, with the tracked clocks and after a step in them. */
  private variants(solution: Adjustment, bonus = 0): Explanation[] {
    const { model, ties } = this.known;
    const own = modelOfEpoch(solution);
    const { measurement } = solution.rows[0];
    const scales = [{ model: model ?? own, odds: bonus }];
    const change = model ? scaleOf(own, measurement) / scaleOf(model, measurement) : 1;
    if (change > 2 || change < 1 / 4) {
      scales.push({ model: own, odds: bonus + Math.log(SCALE_CHANGE) });
    }
    const offsets = ties.filter(({ minus }) => minus !== undefined);
    const stepped: Constraint[][] = offsets.length < ties.length ? [offsets] : [];
    if (offsets.length > 0) stepped.push([]);
    if (offsets.length === 1 && ties.length === 2) stepped.push(ties.filter(isReceiverTie));
    const checkable = stepped.filter((held) => solution.redundancy + held.length >= 0);
    return scales.flatMap(({ model, odds }) =>
      [ties, ...checkable].map((held) =>
        this.weigh(this.candidates.tied(solution.copy(), held), model, odds + this.stepOdds(solution, held)),
      ),
    );
  }

  /**
   * ln of the odds that all ties but the `held` ones have just stepped. A clock may go anywhere, but one alone often
   * moves only a little: when transmitters start again, or by a drift that was too slow to show so far.
   */
  private stepOdds(solution: Adjustment, held: readonly Constraint[]): number {
    const { ties, wrapLength } = this.known;
    const [tie, ...others] = ties.filter((one) => !held.includes(one));
    if (!tie) return 0;
    const step = wrapRange(solution.misfit(tie), wrapLength);
    const small = others.length > 0 ? 0 : SMALL_STEP * wrapLength * faultDensity(step, 5 / Math.sqrt(tie.weight));
    return Math.log(CLOCK_STEP + small);
  }

  private weigh(adjustment: Adjustment, model: ErrorModel, logOdds: number): Explanation {
    const { region, suspects, wrapLength } = this.known;
    const fit = new RobustFit(adjustment, model, region, suspects).run();
    const { rows, problem, constraints } = adjustment;
    // A free clock, like a random range, lies anywhere within a wrap.
    const freeClocks = problem.chains.length - constraints.filter(isTie).length;
    const chance = (rows.length - freeClocks) * Math.log(wrapLength);
    const place = this.placeDensity(adjustment) / (problem.height ? 1 : region.size);
    const evidence = fit.logLikelihood + chance + Math.log(place) + logOdds;
    return { fit, ownScale: model !== this.known.model, evidence: Number.isNaN(evidence) ? -Infinity : evidence };
  }

  /** It only ranks explanations and never moves a fix, so it causes no lag. */
  private placeDensity({ position, cofactors, size }: Adjustment): number {
    const { region, whereabouts, wrapLength } = this.known;
    const anywhere = region.density(position);
    if (!whereabouts) return anywhere;
    const square = horizontalDistance(position, whereabouts.position) ** 2;
    // Every order of magnitude of distance is as likely, from the radius to a quarter wrap.
    const within = (radius: number): number => {
      const inner = radius ** 2 + cofactors[0] + cofactors[size + 1];
      const outer = 4 * inner + (wrapLength / 4) ** 2;
      return (1 / (square + inner) - 1 / (square + outer)) / (Math.PI * Math.log(outer / inner));
    };
    const { radius } = whereabouts;
    const near = within(radius) + (radius > STAY_RADIUS ? STAYED * (within(STAY_RADIUS) - within(radius)) : 0);
    return (1 - LOST) * near + LOST * anywhere;
  }
}

export function bestOf(explanations: readonly Explanation[]): Explanation | undefined {
  let best: Explanation | undefined;
  for (const explanation of explanations) if (explanation.evidence > (best?.evidence ?? -Infinity)) best = explanation;
  return best;
}
