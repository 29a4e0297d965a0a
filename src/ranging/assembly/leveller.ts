import { Cholesky } from './matrix';
import { PathFinder } from './path-finder';
import { CELL, PathModel } from './path-model';
import { CARRIERS } from './plan';
import { fold, unfold } from './steering';
import { add, Complexes, Doubles, doubles, get, LANES, splat, sumOfLanes, sumOfProducts } from './vectors';

/** The gain in nepers is a sum of Legendre polynomials from degree 1 on. So many follow two periods of ripple. */
const TERMS = 8;
/** The weights that are to be expected: of the first term (1 dB across the band), and of each other. */
const USUAL_SLOPE = 0.06;
const USUAL_RIPPLE = 0.01;
/** The shares of the power that a gain's slope and its ripple may hold: 2 dB across the band, and ±0.27 dB. */
export const MOST_SLOPE = 0.0045;
const MOST_RIPPLE = 0.0005;
const MOST_STRONG_PATHS = 7;
const MOST_UNKNOWNS = TERMS + 3 * MOST_STRONG_PATHS;
/** The share of the power from which a further echo is fitted along with the gain. */
const WEAKEST = 3e-5;
const ROUNDS = 2;
/** Covers the rounding of single precision. */
const DAMPING = 1e-6;

/** Takes out of a response the smooth, real gain that all its paths have in common. */
export class Leveller {
  private folded: Complexes = new Complexes(CARRIERS);
  /** Works on the levelled response. */
  readonly finder: PathFinder = new PathFinder(this.folded);

  private levelled: Complexes = new Complexes(CARRIERS);
  private fitted: Complexes = new Complexes(CARRIERS);
  private scratch: Complexes = new Complexes(CARRIERS);
  private polynomials: StaticArray<Complexes> = arraysOf(TERMS);
  private weights: Doubles = doubles(TERMS);
  private derivatives: StaticArray<Complexes> = arraysOf(MOST_UNKNOWNS);
  private normal: Cholesky = new Cholesky(MOST_UNKNOWNS);
  private step: Doubles = doubles(MOST_UNKNOWNS);

  constructor(private response: Complexes) {
    for (let k = 0; k < CARRIERS; k++) {
      const x = f64(2 * k + 1) / CARRIERS - 1;
      let previous = 1.0;
      let value = x;
      for (let degree = 1; degree <= TERMS; degree++) {
        this.polynomials[degree - 1].re[k] = f32(value);
        const next = (f64(2 * degree + 1) * x * value - f64(degree) * previous) / f64(degree + 1);
        previous = value;
        value = next;
      }
    }
  }

  /**
   * Fits the gain to the strong paths: those that leave no more than `unexplained` power per carrier. False if they
   * are not fewer than `paths`, or if the gain is too uneven to be a cable's or a filter's.
   */
  level(unexplained: f64, paths: i32): bool {
    for (let m = 0; m < TERMS; m++) this.weights[m] = 0;
    this.levelled.copy(this.response, CARRIERS);
    fold(this.levelled, this.folded);
    const most = min(paths - 1, MOST_STRONG_PATHS);
    if (!this.finder.findStrongest(unexplained, most)) return false;
    // The gain stands in for half of a weaker echo, whose other half shows once the gain is out. With paths close
    // behind the first, what shows is more likely a continuum.
    const model = this.finder.model;
    const seeksEchoes = model.nextLag(model.earliest()) > 2 * CELL;
    for (let round = 0; round < ROUNDS; round++) {
      if (round > 0) this.finder.refit();
      if (round > 0 && seeksEchoes && this.finder.model.count < most && this.finder.addPathAbove(WEAKEST)) round = 0;
      if (!this.improveGain() || !(seeksEchoes || this.isPlausible())) return false;
      this.divideByGain();
    }
    return this.isPlausible();
  }

  /**
   * One Gauss–Newton step on the gain. Each path's amplitude and delay are unknowns in it too, since an echo can
   * stand in for much of a ripple. Where the data cannot tell the two apart, the gain is drawn towards flat.
   */
  private improveGain(): bool {
    const model = this.finder.model;
    const unknowns = TERMS + 3 * model.count;
    const rows = this.normal.rows;
    const step = this.step;
    this.putDerivatives(model);
    for (let m = 0; m < unknowns; m++) {
      step[m] = inner(this.derivatives[m], model.residual);
      for (let n = 0; n <= m; n++) rows[m][n] = inner(this.derivatives[m], this.derivatives[n]);
      rows[m][m] *= 1 + DAMPING;
    }
    for (let m = 0; m < TERMS; m++) {
      const pull = (0.5 * this.finder.noise(model)) / (m === 0 ? USUAL_SLOPE : USUAL_RIPPLE) ** 2;
      rows[m][m] += pull;
      step[m] -= pull * this.weights[m];
    }
    if (!this.normal.factor(unknowns)) return false;
    this.normal.solve(step);
    for (let m = 0; m < TERMS; m++) this.weights[m] += step[m];
    return true;
  }

  /** Of the folded response: by each weight, and by each path's two amplitudes and its delay. */
  private putDerivatives(model: PathModel): void {
    const fitted = this.fitted;
    const scratch = this.scratch;
    unfold(model.residual, scratch);
    for (let k = 0; k < CARRIERS; k++) {
      fitted.re[k] = this.levelled.re[k] - scratch.re[k];
      fitted.im[k] = this.levelled.im[k] - scratch.im[k];
    }
    for (let m = 0; m < TERMS; m++) {
      scratch.copy(fitted, CARRIERS);
      scratch.multiply(this.polynomials[m], CARRIERS);
      fold(scratch, this.derivatives[m]);
    }
    for (let path = 0; path < model.count; path++) {
      const at = TERMS + 3 * path;
      model.putDerivatives(path, this.derivatives[at], this.derivatives[at + 1], this.derivatives[at + 2]);
    }
  }

  /** The mean square of the polynomial of degree n is 1 / (2n + 1). */
  private isPlausible(): bool {
    const weights = this.weights;
    let ripple = 0.0;
    for (let m = 1; m < TERMS; m++) ripple += (weights[m] * weights[m]) / f64(2 * m + 3);
    return (weights[0] * weights[0]) / 3 < MOST_SLOPE && ripple < MOST_RIPPLE;
  }

  private divideByGain(): void {
    for (let k = 0; k < CARRIERS; k++) {
      let exponent = 0.0;
      for (let m = 0; m < TERMS; m++) exponent += this.weights[m] * this.polynomials[m].re[k];
      const loss = f32(Math.exp(-exponent));
      this.levelled.re[k] = this.response.re[k] * loss;
      this.levelled.im[k] = this.response.im[k] * loss;
    }
    fold(this.levelled, this.folded);
  }
}

function arraysOf(count: i32): StaticArray<Complexes> {
  const arrays = new StaticArray<Complexes>(count);
  for (let i = 0; i < count; i++) arrays[i] = new Complexes(CARRIERS);
  return arrays;
}

/** Re Σ āb */
function inner(a: Complexes, b: Complexes): f64 {
  let total = splat(0);
  for (let k = 0; k < CARRIERS; k += LANES) {
    total = add(total, sumOfProducts(get(a.re, k), get(b.re, k), get(a.im, k), get(b.im, k)));
  }
  return sumOfLanes(total);
}
