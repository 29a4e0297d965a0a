import type { Point } from '../../geodesy/types.js';
import { isReceiverTie } from '../adjustment.js';
import type { Settings } from '../options.js';
import type { Outcome, Refusal, Solution } from '../outcome.js';
import type { Problem } from '../problem.js';
import { isPart, Rounds } from '../rounds.js';
import type { Site } from '../site.js';
import type { RangeEpoch } from '../types.js';
import { scaleOf } from './error-model.js';
import { AdaptiveEstimator } from './estimator.js';
import { RangeFilter } from './range-filter.js';

/** s for which the filter goes on without a fix from the ranges alone. */
const LONGEST_COAST = 5;
/** Ranges that come in turn may also go on for so many rounds. */
const COASTED_ROUNDS = 3;

/** Hands each epoch to the estimator, and to the filter if that was asked for or the ranges come in turn. */
export class Navigator {
  private readonly estimator: AdaptiveEstimator;
  private readonly filter: RangeFilter;
  private readonly rounds: Rounds;
  /** The last round's time and its distance from the one before, s, and why it had no fix. */
  private round: { time: number; period: number; refusal?: Refusal['status'] } | undefined;
  /** Whether the last ranges that came in turn were all left out. */
  private missed = false;

  constructor(
    site: Site,
    private readonly settings: Settings,
    private readonly problemOf: (epoch: RangeEpoch) => Problem,
  ) {
    this.estimator = new AdaptiveEstimator(site, settings);
    this.filter = new RangeFilter(this.estimator, settings.agility);
    this.rounds = new Rounds(site.transmitters.length, settings.wrapLength);
  }

  /** An epoch's fix from its own ranges alone. */
  estimate(epoch: RangeEpoch): Outcome {
    return this.estimator.estimate(this.problemOf(this.rounds.aligned(epoch)));
  }

  locate(given: RangeEpoch, surveyed?: Point): Outcome {
    const epoch = isPart(given) ? given : this.rounds.aligned(given);
    const problem = this.problemOf(epoch);
    if (this.rounds.comeInTurn(epoch)) return this.inTurn(epoch, problem, surveyed);
    const own = this.estimator.estimate(problem, surveyed);
    if (this.settings.filter !== 'kalman') return own;
    if (own.status === 'ok') return this.filter.follow(own);
    const coasted = this.filter.coastingAt(problem.time) <= LONGEST_COAST ? this.filter.coast(problem) : undefined;
    return coasted && usesMost(coasted) ? coasted : own;
  }

  /** The estimator learns from whole rounds. The filter takes each range at its own time, once the clock allows it. */
  private inTurn(epoch: RangeEpoch, problem: Problem, surveyed?: Point): Outcome {
    const refuse = (status = this.round?.refusal): Refusal =>
      this.estimator.refuse(status ?? 'too-few-transmitters', problem);
    if (problem.measurements.length === 0) return refuse();
    const singly = this.takesSingleRanges(problem);
    const round = this.rounds.add(epoch);
    if (round) this.solveRound(round, singly, surveyed);
    const longest = Math.max(LONGEST_COAST, COASTED_ROUNDS * (this.round?.period ?? 0));
    const coasted = this.filter.coastingAt(problem.time) <= longest ? this.filter.coast(problem, singly) : undefined;
    if (!coasted) return refuse();
    const missedBefore = this.missed;
    this.missed = !usesMost(coasted);
    if (this.missed && missedBefore) return refuse('inconsistent');
    // Without a clock nothing checks a single range, so the last round must have had a fix.
    return singly || !this.round?.refusal ? coasted : refuse();
  }

  /** Whether the receiver's clock is known about as well as a range, so that a single one says something. */
  private takesSingleRanges(problem: Problem): boolean {
    const { ties, model } = this.estimator.knowledgeOf(problem);
    const tie = ties.find(isReceiverTie);
    return Boolean(model && tie && tie.weight * (2 * scaleOf(model, problem.measurements[0])) ** 2 > 1);
  }

  private solveRound(round: RangeEpoch, singly: boolean, surveyed?: Point): void {
    const own = this.estimator.estimate(this.problemOf(round), surveyed);
    const period = round.time - (this.round?.time ?? round.time);
    this.round = { time: round.time, period, refusal: own.status === 'ok' ? undefined : own.status };
    if (own.status !== 'ok') return;
    if (singly) this.filter.compare(own);
    else this.filter.follow(own);
  }
}

function usesMost({ adjustment: { rows } }: Solution): boolean {
  return rows.filter((row) => row.used).length > rows.length / 2;
}
