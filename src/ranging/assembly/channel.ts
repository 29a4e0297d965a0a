import { Leveller, MOST_SLOPE } from './leveller';
import { CROWD, ECHO_EVIDENCE, PathFinder, SURE_EVIDENCE } from './path-finder';
import { CELL, PathModel } from './path-model';
import { CARRIERS } from './plan';
import { fold, unfold } from './steering';
import { Complexes, Floats, floats, indexOfLargest, norm, putPowers } from './vectors';

/** A carrier this far above the mean residual is spoilt by interference. Noise gets there in 1 of 40,000 fits. */
const SPOILT = 16.0;
const MOST_REPAIRS = 4;
/** The share of the power that an uneven gain may hold. If two paths explain it they may well be real: then `MOST_SLOPE`. */
const MOST_UNEVENNESS = 0.15;
/** Echoes must explain this many noise powers of the phase to be told from an uneven gain. */
const PHASE_EVIDENCE = 6.0;
/** Among more strong paths than these few, a gain is told from further paths only if it has split the first this finely. */
const FEW_PATHS = 4;
const SPLIT = 0.3 * CELL;
/** Paths that the band cannot resolve move the first one by about this much, which no bound on noise shows. */
const CROWD_SIGMA = 0.08 * CELL;
/**
 * If the first few echoes lie on average no further apart than this, they only stand in for a continuum. Its start is
 * then known to about `CONTINUUM_SIGMA`, as found on channels measured in an apartment.
 */
const CONTINUUM_SPACING = 1.45 * CELL;
const CONTINUUM_ECHOES = 5;
const CONTINUUM_SIGMA = 0.15 * CELL;
/** Errors beside a close echo have heavier tails than the bound assumes. */
const CLOSE_ECHO_FACTOR = 1.3;
/** The scale of a weak first path's bias, from simulations, and its limit as a share of the gap to the next path. */
const BIAS_FACTOR = 2.0;
const MOST_BIAS = 0.9;
/** Single precision limits the fit like noise 90 dB down. */
const ROUNDING = 1e-9;

/** Estimates one transmitter's channel from its carriers. */
export class ChannelEstimator {
  /** The input: the carriers, divided by the replica. Spoilt ones are overwritten. */
  readonly response: Complexes = new Complexes(CARRIERS);
  /** The direct path: its place in `model`, its delay, and that delay's standard deviation. */
  first: i32 = 0;
  delay: f64 = 0;
  sigma: f64 = 0;
  /** Per carrier. */
  signalPower: f64 = 0;
  noisePower: f64 = 0;

  private folded: Complexes = new Complexes(CARRIERS);
  private plain: PathFinder = new PathFinder(this.folded);
  private leveller: Leveller = new Leveller(this.response);
  /** That of the response as it is, or the leveller's. */
  private finder: PathFinder = this.plain;
  private residual: Complexes = new Complexes(CARRIERS);
  private residualPowers: Floats = floats(CARRIERS);

  get model(): PathModel {
    return this.finder.model;
  }

  /** False if the transmitter is not heard. */
  estimate(): bool {
    let heard = false;
    this.finder = this.plain;
    for (let repairs = 0; ; repairs++) {
      fold(this.response, this.folded);
      heard = this.finder.find();
      unfold(this.model.residual, this.residual);
      if (repairs === MOST_REPAIRS || !this.repairCarriers()) break;
    }
    if (!heard) return false;
    const power = this.response.energy(CARRIERS) / CARRIERS;
    this.noisePower = max(this.model.residualPower(), ROUNDING * power);
    this.signalPower = power - this.noisePower;
    if (this.model.count > 1) this.discountGain();
    this.first = this.model.earliest();
    // The bound grows without limit as two paths meet; the error does not.
    const bound = min(Math.sqrt(this.model.variance(this.first) * this.noisePower), CELL);
    this.sigma = this.firstSigma(bound);
    this.delay = this.model.delays[this.first] + this.earlyBias(bound);
    return true;
  }

  /** Whether a path of the model is sure enough to be reported. */
  isSure(path: i32): bool {
    return path === this.first || this.model.worth(path) > SURE_EVIDENCE * this.finder.noise(this.model);
  }

  /** Replaces spoilt carriers by what the model predicts. False if there are none. */
  private repairCarriers(): bool {
    const powers = this.residualPowers;
    putPowers(this.residual, powers, CARRIERS);
    const limit = SPOILT * this.finder.noise(this.model);
    if (!(powers[indexOfLargest(powers, CARRIERS)] > limit)) return false;
    for (let k = 0; k < CARRIERS; k++) {
      if (powers[k] < 0.5 * limit) continue;
      this.response.re[k] -= this.residual.re[k];
      this.response.im[k] -= this.residual.im[k];
    }
    return true;
  }

  /** Drops the paths that only stand in for an uneven gain. */
  private discountGain(): void {
    if (!this.isUnevenGain(MOST_SLOPE)) {
      if (this.isSimplerLevelled()) this.finder = this.leveller.finder;
      if (this.model.count < 3 || !this.isUnevenGain(MOST_UNEVENNESS)) return;
    }
    this.finder.keepSinglePath();
  }

  /**
   * A cable's slope or a filter's droop is fitted as paths on both sides of the true one. Unlike echoes it leaves
   * the phase straight, so the further paths explain nothing that is in quadrature to the single one.
   */
  private isUnevenGain(most: f64): bool {
    const response = this.response;
    const residual = this.residual;
    const single = this.finder.singlePath();
    if (single.residualPower() - this.noisePower > most * this.signalPower) return false;
    const delay = single.delays[0];
    const startPhase = Math.atan2(single.im[0], single.re[0]) + 0.5 * (CARRIERS - 1) * delay;
    let explained = 0.0;
    for (let k = 0; k < CARRIERS; k++) {
      NativeMath.sincos(startPhase - k * delay);
      const before = NativeMath.sincos_cos * response.im[k] - NativeMath.sincos_sin * response.re[k];
      const after = NativeMath.sincos_cos * residual.im[k] - NativeMath.sincos_sin * residual.re[k];
      explained += before * before - after * after;
    }
    return explained < PHASE_EVIDENCE * this.finder.noise(this.model);
  }

  /** Beside echoes an uneven gain splits the first path too. Without that gain, fewer paths then fit as well. */
  private isSimplerLevelled(): bool {
    const model = this.model;
    const gap = model.nextLag(model.earliest());
    if (gap > 3 * CELL) return false;
    const paths = gap < SPLIT ? model.count : min(model.count, FEW_PATHS + 1);
    const levelled = this.leveller.finder;
    if (!this.leveller.level(this.noisePower + MOST_SLOPE * this.signalPower, paths)) return false;
    if (!levelled.find() || levelled.model.count >= model.count) return false;
    // Each further path also fits some noise.
    const allowed = PHASE_EVIDENCE + ECHO_EVIDENCE * (model.count - levelled.model.count - 1);
    return levelled.model.cost - model.cost < allowed * this.finder.noise(model);
  }

  /**
   * The fit can slide a weak first path ahead of a close echo far more easily than towards it, so it lands early by
   * about the square of its own uncertainty over the gap.
   */
  private earlyBias(bound: f64): f64 {
    const gap = this.model.nextLag(this.first);
    const weakness = 1 - this.model.relativePower(this.first, 2 * CELL);
    return weakness * min((BIAS_FACTOR * bound * bound) / gap, MOST_BIAS * gap);
  }

  private firstSigma(bound: f64): f64 {
    const model = this.model;
    if (model.count < 3 || model.nextLag(this.first) > 2 * CELL) return bound;
    if (this.echoSpacing() < CONTINUUM_SPACING) return Math.sqrt(norm(CLOSE_ECHO_FACTOR * bound, CONTINUUM_SIGMA));
    const isCrowded = model.count >= CROWD || model.nextLag(this.first, model.nextLag(this.first)) < 2 * CELL;
    return Math.sqrt(norm(CLOSE_ECHO_FACTOR * bound, isCrowded ? CROWD_SIGMA : 0));
  }

  private echoSpacing(): f64 {
    const echoes = min(this.model.count - 1, CONTINUUM_ECHOES);
    let lag = 0.0;
    for (let echo = 0; echo < echoes; echo++) lag = this.model.nextLag(this.first, lag);
    return lag / echoes;
  }
}
