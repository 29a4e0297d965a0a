import { type Adjustment, isReceiverTie, type Row } from '../adjustment.js';
import type { SiteTransmitter } from '../site.js';
import {
  DIRECT_ONLY,
  type ErrorModel,
  faultDensity,
  type Judgement,
  judge,
  logGaussian,
  momentsOf,
  scaleOf,
  sharesAt,
} from './error-model.js';
import { type HeldOut, LinearPosterior } from './linear-posterior.js';
import type { Bounds } from './region.js';

/** Prior probability that a range is faulty, and the same for one that was in the last fix. */
const FAULT_SHARE = 0.002;
const SUSPECT_SHARE = 0.5;
/** Prior probability that a given group of transmitters loses synchronisation together. */
const GROUP_FAULT_SHARE = 1e-3;
/** Weight of a range that is left out, against that of a direct path. */
export const LEFT_OUT = 1e-10;
/** A range keeps at least this share of the weight of its likely component, which keeps the iteration stable. */
const LEAST_PRECISION = 0.2;
/** Of sweeps that have not come to rest soon. */
const DAMPING = 0.4;
const MOST_SWEEPS = 24;
/** In standard deviations: a last move of the unknowns that is small enough, one that is too large, and a fault. */
const SETTLED = 0.03;
const UNSETTLED = 2;
const LEAST_FAULT = 3;

/** Knows more of a transmitter's delay than the error model does. */
export interface ExpectedDelays {
  expect(transmitter: SiteTransmitter, usual: readonly number[]): readonly number[];
}

/**
 * The posterior mean of position and clocks under an error model, by expectation propagation: each range in turn is
 * judged against all the others, and given the Gaussian weight and bias that reproduce that judgement.
 * For direct paths alone this is least squares with data snooping.
 */
export class RobustFit {
  judgements: Judgement[] = [];
  /** ln of the ranges' density, integrated over position and clocks. */
  logLikelihood = -Infinity;
  /** False if the iteration did not come to rest. */
  settled = false;
  private readonly barred: Row[];

  /** Rows that the adjustment has not `used` count as faulty. They are taken back only if they are `suspects`. */
  constructor(
    readonly adjustment: Adjustment,
    public model: ErrorModel,
    private readonly region: Bounds,
    readonly suspects: ReadonlySet<SiteTransmitter>,
    private readonly delays?: ExpectedDelays,
  ) {
    this.barred = adjustment.rows.filter((row) => !row.used && !suspects.has(row.measurement.transmitter));
    const { mean, variance } = momentsOf(model.shares);
    for (const row of adjustment.rows) {
      const scale = scaleOf(model, row.measurement);
      row.weight = (row.used ? 1 / variance : LEFT_OUT) / scale ** 2;
      row.bias = row.used ? mean * scale : 0;
    }
  }

  run(): this {
    const { adjustment } = this;
    const scale = Math.min(...adjustment.rows.map((row) => scaleOf(this.model, row.measurement)));
    for (let i = 0; i < MOST_SWEEPS; i++) {
      adjustment.priors = this.region.priors(adjustment.unknowns);
      if (!(adjustment.step() > 3 * scale)) break;
    }
    for (let sweep = 0; sweep < MOST_SWEEPS && !this.settled; sweep++) {
      const change = this.sweep(sweep < MOST_SWEEPS / 3 ? 1 : DAMPING);
      if (Number.isNaN(change)) return this;
      this.settled = change < SETTLED;
    }
    this.assess();
    return this;
  }

  /** One more sweep, after the model has changed a little. */
  refine(model: ErrorModel): void {
    this.model = model;
    if (!Number.isNaN(this.sweep(1))) this.assess();
  }

  /** The same epoch fitted anew under another model, with its ties only as firm as they are sure. */
  under(model: ErrorModel, clockShift: number): RobustFit {
    const copy = this.adjustment.copy();
    for (const tie of copy.constraints) tie.weight = 1 / (1 / tie.weight + (tie.slack ?? 0));
    for (const tie of copy.constraints.filter(isReceiverTie)) tie.value += clockShift;
    return new RobustFit(copy, model, this.region, this.suspects).run();
  }

  /** The same epoch fitted anew within other bounds. */
  within(region: Bounds): RobustFit {
    return new RobustFit(this.adjustment.copy(), this.model, region, this.suspects).run();
  }

  /** The same epoch fitted anew without the tracked clocks. */
  untied(): RobustFit {
    return new RobustFit(this.adjustment.untied(), this.model, this.region, this.suspects).run();
  }

  private linearised(): LinearPosterior | undefined {
    this.adjustment.priors = this.region.priors(this.adjustment.unknowns);
    return LinearPosterior.of(this.adjustment);
  }

  private judge(row: Row, { error, variance }: HeldOut): Judgement {
    const usual = this.usualShares(row);
    const law = {
      scale: scaleOf(this.model, row.measurement),
      shares: this.delays?.expect(row.measurement.transmitter, usual) ?? usual,
      faultShare: this.suspects.has(row.measurement.transmitter) ? SUSPECT_SHARE : FAULT_SHARE,
    };
    return judge(law, error, variance);
  }

  /** The probability of each delay for any range at this one's distance. */
  usualShares(row: Row): readonly number[] {
    return sharesAt(this.model, this.remoteness(row));
  }

  /** A transmitter's distance against one that is typical of the site. */
  remoteness({ length }: Row): number {
    return Math.min(0.1 + (2 * length) / this.region.size, 3);
  }

  /** Judges each range once and moves on. Returns the length of that move in standard deviations, NaN if singular. */
  private sweep(damping: number): number {
    const { adjustment } = this;
    const posterior = this.linearised();
    if (!posterior) return Number.NaN;
    let changed = this.leaveOutWorst(posterior);
    for (const row of adjustment.rows) {
      if (row.used && this.model.shares === DIRECT_ONLY) {
        posterior.reweigh(row, 1 / scaleOf(this.model, row.measurement) ** 2, 0);
        continue;
      }
      if (this.barred.includes(row)) continue;
      const heldOut = posterior.heldOut(row);
      const { fault, mean, variance, precision } = this.judge(row, heldOut);
      if (fault > 0.5 && !row.used) continue;
      const share = row.used ? damping : 1;
      changed ||= !row.used;
      row.used = true;
      const target = Math.max(1 / variance - 1 / heldOut.variance, LEAST_PRECISION * precision);
      const pull = mean * target + (mean - heldOut.error) / heldOut.variance;
      const weight = row.weight + share * (target - row.weight);
      posterior.reweigh(row, weight, ((1 - share) * row.weight * row.bias + share * pull) / weight);
    }
    const moved = posterior.move(damping);
    return changed ? Infinity : moved;
  }

  /** One fault makes its neighbours look faulty too, so only the worst goes in a sweep. */
  private leaveOutWorst(posterior: LinearPosterior): boolean {
    if (this.adjustment.redundancy < 2) return false;
    let worst: Row | undefined;
    let largest = LEAST_FAULT ** 2;
    for (const row of this.adjustment.rows) {
      if (!row.used) continue;
      const heldOut = posterior.heldOut(row);
      const square = heldOut.error ** 2 / (heldOut.variance + scaleOf(this.model, row.measurement) ** 2);
      if (square > largest && this.judge(row, heldOut).fault > 0.5) [worst, largest] = [row, square];
    }
    if (!worst) return false;
    worst.used = false;
    posterior.reweigh(worst, LEFT_OUT / scaleOf(this.model, worst.measurement) ** 2, 0);
    return true;
  }

  private assess(): void {
    const { adjustment } = this;
    const posterior = this.linearised();
    if (!posterior) return;
    const unknowns = adjustment.size - (adjustment.heightFixed ? 1 : 0);
    let total = 0.5 * (unknowns * Math.log(2 * Math.PI) - adjustment.logDeterminant);
    this.judgements = adjustment.rows.map((row) => {
      const heldOut = posterior.heldOut(row);
      const judgement = this.judge(row, heldOut);
      const { error, redundancy } = heldOut;
      total += row.used ? judgement.logPath : judgement.logFault;
      total += 0.5 * (row.weight * (error - row.bias) ** 2 * redundancy * (1 - redundancy) - Math.log(redundancy));
      return judgement;
    });
    // All of this holds for the linearised ranges; a fit that would still move far is no solution.
    const moved = posterior.move(1);
    adjustment.linearise();
    for (const tie of adjustment.constraints) total += logGaussian(adjustment.misfit(tie), 1 / tie.weight);
    this.logLikelihood = moved < UNSETTLED ? total + this.groupBonus() - moved ** 2 : -Infinity;
  }

  /** Transmitters behind a broken hop drift together, which is far likelier than that each fails alike by chance. */
  private groupBonus(): number {
    const { rows, redundancy, constraints } = this.adjustment;
    const group = rows.filter((row) => !row.used);
    // The rest must check each other, or a small step of the receiver's clock would pass for a group.
    if (group.length < 2 || redundancy - constraints.filter(isReceiverTie).length < 1) return 0;
    const [first] = group;
    const varianceOf = (row: Row): number => row.weight ** -1 * LEFT_OUT + this.adjustment.fittedVariance(row);
    const known = group.every((row) => this.suspects.has(row.measurement.transmitter));
    let bonus = Math.log(known ? SUSPECT_SHARE : GROUP_FAULT_SHARE);
    bonus += Math.log(faultDensity(first.residual, 5 * Math.sqrt(varianceOf(first))));
    for (const row of group) {
      if (row.measurement.clock !== first.measurement.clock) return 0;
      if (row !== first) bonus += logGaussian(row.residual - first.residual, varianceOf(row) + varianceOf(first));
      bonus -= this.judgements[rows.indexOf(row)].logFault;
    }
    return Math.max(bonus, 0);
  }
}
