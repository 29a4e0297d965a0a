import { mean, sum } from '../../numerics/statistics.js';
import type { SiteTransmitter } from '../site.js';
import { type ErrorModel, TYPICAL_SHARES } from './error-model.js';
import { Hypothesis } from './hypothesis.js';
import type { PlaceMemory } from './place-memory.js';
import type { RobustFit } from './robust-fit.js';

/** Epochs kept to learn from. Once there are that many, at most every `STRIDE`-th replaces the oldest. */
const MEMORY = 240;
const STRIDE = 24;
/** Residuals this correlated with those of the last kept epoch show the same multipath again, and are seldom kept. */
const SAME_PLACE = 0.7;
const SAME_PLACE_STRIDE = 100;
/** Refits of a kept epoch that a new epoch pays for: EFFORT / (epochs so far), within these bounds. */
const EFFORT = 1000;
const LEAST_EFFORT = 0.06;
const MOST_PASSES = 6;
/** Learning speeds up while the variance of the last so many epochs is off by this share. */
const MISFIT_MEMORY = 60;
const LARGE_MISFIT = 0.3;
const HURRIED_EFFORT = 8;
/** The ranges must be e to this power times likelier with late paths than without; twice that with a full memory. */
const LATE_EVIDENCE = 2;
/** Where errors stay with the place, it is the absence of late paths that needs such evidence. */
const DIRECT_EVIDENCE = 5;
/** No single epoch counts for more than this in that comparison. */
const LARGEST_SAY = 10;

/** Learns the scale and shape of the range errors from past fixes. It assumes late paths only if they show. */
export class ErrorLearner {
  private readonly direct: Hypothesis;
  private readonly late: Hypothesis;
  private chosen: Hypothesis;
  private epochs = 0;
  private credit = 0;
  private misfit = 0;
  /** For each kept epoch, what it is worth against one with independent errors, 0..1. */
  private readonly novelties: number[] = [];
  private lastKept: { epoch: number; mark: number; residuals: Map<SiteTransmitter, number> } | undefined;

  constructor(
    first: ErrorModel,
    private readonly place: PlaceMemory,
  ) {
    this.direct = new Hypothesis(first);
    this.late = new Hypothesis({ ...first, extraVariance: first.extraVariance / 9, shares: TYPICAL_SHARES });
    this.chosen = this.direct;
  }

  get model(): ErrorModel {
    return this.chosen.model;
  }

  get degreesOfFreedom(): number {
    return this.chosen.degreesOfFreedom;
  }

  learn(fit: RobustFit): void {
    this.epochs++;
    this.misfit += (scaleMisfit(fit) - this.misfit) / MISFIT_MEMORY;
    const hurries = Math.abs(this.misfit) > LARGE_MISFIT;
    if (this.isNews(fit, hurries ? 1 : STRIDE)) this.keep(fit);
    const kept = this.direct.fits.length;
    this.credit += Math.min(
      Math.max(EFFORT / this.epochs, hurries ? HURRIED_EFFORT : LEAST_EFFORT),
      MOST_PASSES * kept,
    );
    for (; this.credit >= kept; this.credit -= kept) {
      const novelty = mean(this.novelties);
      this.direct.improve(novelty, this.place.share);
      this.late.improve(novelty, this.place.share);
      this.chosen = this.lateEvidence() > this.lateThreshold() ? this.late : this.direct;
    }
  }

  /** Errors that stay with a place are multipath, which is late until the data says otherwise. */
  private lateThreshold(): number {
    if (this.place.errorsLast) return -DIRECT_EVIDENCE;
    return LATE_EVIDENCE * (1 + this.direct.fits.length / MEMORY);
  }

  private lateEvidence(): number {
    const gains = this.late.fits.map((fit, i) => fit.logLikelihood - this.direct.fits[i].logLikelihood);
    return sum(gains.map((gain) => (Number.isFinite(gain) ? Math.min(Math.max(gain, -LARGEST_SAY), LARGEST_SAY) : 0)));
  }

  private isNews(fit: RobustFit, stride: number): boolean {
    if (!this.lastKept) return true;
    const gap = this.epochs - this.lastKept.epoch;
    if (gap < stride && this.direct.fits.length === MEMORY) return false;
    let correlation = 0;
    for (const [transmitter, residual] of residualsOf(fit)) {
      correlation += residual * (this.lastKept.residuals.get(transmitter) ?? 0);
    }
    return correlation < SAME_PLACE || gap >= SAME_PLACE_STRIDE;
  }

  private keep(fit: RobustFit): void {
    const { place, lastKept } = this;
    const correlation = lastKept ? place.share * place.correlationWith(lastKept.mark) : 0;
    if (this.novelties.push((1 - correlation) / (1 + correlation)) > MEMORY) this.novelties.shift();
    this.lastKept = { epoch: this.epochs, mark: place.mark, residuals: residualsOf(fit) };
    for (const hypothesis of [this.direct, this.late]) {
      hypothesis.fits.push(fit.under(hypothesis.model, hypothesis.clockShift - this.chosen.clockShift));
      if (hypothesis.fits.length > MEMORY) hypothesis.fits.shift();
    }
  }
}

/** By what share an epoch's errors exceed the variance that its model expects. */
function scaleMisfit({ adjustment, judgements }: RobustFit): number {
  let [excess, freedom] = [0, 0];
  judgements.forEach((judgement, i) => {
    if (!adjustment.rows[i].used) return;
    excess += judgement.scaleGradient;
    freedom += judgement.freedom;
  });
  return Math.min(Math.max(excess / Math.max(freedom, 2), -1), 4);
}

/** Centred, and scaled to a vector of length 1. */
function residualsOf({ adjustment }: RobustFit): Map<SiteTransmitter, number> {
  const rows = adjustment.rows.filter((row) => row.used);
  const centre = mean(rows.map((row) => row.residual));
  const length = Math.sqrt(sum(rows.map((row) => (row.residual - centre) ** 2))) || 1;
  return new Map(rows.map((row) => [row.measurement.transmitter, (row.residual - centre) / length]));
}
