import { Cholesky, dot, Matrix, matrix } from './matrix';
import { CARRIERS } from './plan';
import { Steering } from './steering';
import { Complexes, Doubles, doubles, norm, TURN } from './vectors';

export const MOST_PATHS = 32;
/** The resolution of the band as a delay, in rad per carrier: 7.67 m. */
export const CELL = TURN / CARRIERS;

const LEAST_DAMPING = 1e-4;
const MOST_DAMPING = 10.0;
const LONGEST_STEP = 0.4 * CELL;

/**
 * A sum of paths fitted to a folded response (see steering.ts) by regularised least squares. Only the delays are
 * searched; the amplitudes follow from them linearly (variable projection).
 */
export class PathModel {
  count: i32 = 0;
  /** rad per carrier; a whole turn is one wrap length. */
  readonly delays: Doubles = doubles(MOST_PATHS);
  /** Amplitudes at the middle of the band. */
  readonly re: Doubles = doubles(MOST_PATHS);
  readonly im: Doubles = doubles(MOST_PATHS);
  readonly residual: Complexes = new Complexes(CARRIERS);
  residualEnergy: f64 = 0;
  /** The residual's energy plus ridge · Σ|amplitude|². */
  cost: f64 = 0;
  /** Keeps close paths from cancelling each other with huge amplitudes. */
  ridge: f64 = 0;

  private steering: Steering = new Steering(MOST_PATHS);
  private gram: Cholesky = new Cholesky(MOST_PATHS);
  private slopes: Matrix = matrix(MOST_PATHS, MOST_PATHS);
  private curvature: Matrix = matrix(MOST_PATHS, MOST_PATHS);
  private gradient: Doubles = doubles(MOST_PATHS);
  private newton: Cholesky = new Cholesky(MOST_PATHS);
  private step: Doubles = doubles(MOST_PATHS);
  private origin: Doubles = doubles(MOST_PATHS);

  constructor(private response: Complexes) {}

  /** Takes the delays of another model, but for the one at `except`. Call `solve` or `refine` next. */
  copyDelays(other: PathModel, except: i32 = -1): void {
    this.count = 0;
    this.ridge = other.ridge;
    for (let i = 0; i < other.count; i++) if (i !== except) this.append(other.delays[i]);
  }

  append(delay: f64): void {
    this.delays[this.count++] = delay;
  }

  power(path: i32): f64 {
    return norm(this.re[path], this.im[path]);
  }

  /** Per carrier, allowing for the three numbers that each path takes from the data. */
  residualPower(): f64 {
    return this.residualEnergy / (CARRIERS - 1.5 * this.count);
  }

  /** How far one path lies behind another, 0 to a whole turn. */
  lag(path: i32, other: i32): f64 {
    const lag = this.delays[path] - this.delays[other];
    return lag - TURN * Math.floor(lag / TURN);
  }

  /** Delays lie on a circle, so the earliest path is the one that follows the longest silence. */
  earliest(): i32 {
    let first = 0;
    let shortestSpan = Infinity;
    for (let i = 0; i < this.count; i++) {
      let span = 0.0;
      for (let j = 0; j < this.count; j++) span = max(span, this.lag(j, i));
      if (span < shortestSpan) {
        shortestSpan = span;
        first = i;
      }
    }
    return first;
  }

  /** The least lag behind `path` that exceeds `beyond`, or Infinity. */
  nextLag(path: i32, beyond: f64 = 0): f64 {
    let next = Infinity;
    for (let i = 0; i < this.count; i++) {
      const lag = this.lag(i, path);
      if (lag > beyond) next = min(next, lag);
    }
    return next;
  }

  /** The distance from a path to the nearest other one, ahead or behind. */
  clearance(path: i32): f64 {
    let nearest = Infinity;
    for (let i = 0; i < this.count; i++)
      if (i !== path) nearest = min(nearest, min(this.lag(i, path), this.lag(path, i)));
    return nearest;
  }

  /**
   * A path's power as a share of that of the strongest path up to `reach` behind it. Paths that cancel each other
   * count for no more than the whole response.
   */
  relativePower(path: i32, reach: f64): f64 {
    let strongest = 0.0;
    for (let i = 0; i < this.count; i++) if (this.lag(i, path) <= reach) strongest = max(strongest, this.power(i));
    return this.power(path) / min(strongest, this.response.energy(CARRIERS) / CARRIERS);
  }

  /** The share of the response's energy that a path and those up to `reach` behind it hold together. */
  shareWithin(path: i32, reach: f64): f64 {
    let energy = 0.0;
    for (let i = 0; i < this.count; i++) {
      for (let j = 0; j < this.count; j++) {
        if (max(this.lag(i, path), this.lag(j, path)) > reach) continue;
        energy += (this.re[i] * this.re[j] + this.im[i] * this.im[j]) * this.steering.overlap(i, j);
      }
    }
    return energy / this.response.energy(CARRIERS);
  }

  /** Finds the amplitudes, the residual and the cost for the present delays. */
  solve(): void {
    const steering = this.steering;
    for (let i = 0; i < this.count; i++) {
      steering.aim(i, this.delays[i]);
      steering.correlate(i, this.response);
      this.re[i] = steering.re;
      this.im[i] = steering.im;
      const row = this.gram.rows[i];
      for (let j = 0; j < i; j++) row[j] = steering.overlap(i, j);
      row[i] = CARRIERS + this.ridge;
    }
    this.gram.factor(this.count);
    this.gram.solve(this.re);
    this.gram.solve(this.im);
    this.residualEnergy = steering.subtract(this.response, this.re, this.im, this.count, this.residual);
    this.cost =
      this.residualEnergy + this.ridge * (dot(this.re, this.re, this.count) + dot(this.im, this.im, this.count));
  }

  /** Levenberg–Marquardt on the delays of a solved model, until a step promises less than `tolerance` of the cost. */
  refine(tolerance: f64, mostSteps: i32): void {
    let damping = LEAST_DAMPING;
    for (let step = 0; step < mostSteps; step++) {
      this.linearise();
      const before = this.cost;
      if (!(this.planStep(damping) >= tolerance * before)) return;
      for (let i = 0; i < this.count; i++) this.origin[i] = this.delays[i];
      this.move(1);
      while (!(this.cost < before) && damping < MOST_DAMPING) {
        damping = max(10 * damping, 0.03);
        this.planStep(damping);
        this.move(1);
      }
      if (!(this.cost < before)) {
        this.move(0);
        return;
      }
      damping = max(damping / 5, LEAST_DAMPING);
    }
  }

  /** How much the cost would rise without a path, if the others kept their delays. */
  worth(path: i32): f64 {
    return this.power(path) / this.gram.inverseDiagonal(path);
  }

  /** How the folded response changes with a path's real amplitude, its imaginary one, and its delay. */
  putDerivatives(path: i32, byRe: Complexes, byIm: Complexes, byDelay: Complexes): void {
    this.steering.putVector(path, 1, 0, byRe);
    this.steering.putVector(path, 0, 1, byIm);
    this.steering.putDerivative(path, f32(this.re[path]), f32(this.im[path]), byDelay);
  }

  /** The Cramér–Rao bound on the variance of a path's delay, for noise of unit power. */
  variance(path: i32): f64 {
    this.linearise();
    return this.planStep(1e-9) < 0 ? Infinity : 0.5 * this.newton.inverseDiagonal(path);
  }

  /**
   * With paths V and their derivatives V′ by delay: the gradient is Re(āᵢ v′ᵢ·r), and Kaufman's curvature is
   * Re(āᵢaⱼ) (V′ᵀV′ − V′ᵀV G⁻¹ VᵀV′)ᵢⱼ.
   */
  private linearise(): void {
    const count = this.count;
    const steering = this.steering;
    steering.putDerivativeOverlaps(count, this.slopes, this.curvature);
    for (let i = 0; i < count; i++) {
      steering.correlateDerivative(i, this.residual);
      this.gradient[i] = this.re[i] * steering.re + this.im[i] * steering.im;
      const slope = this.slopes[i];
      const row = this.curvature[i];
      this.gram.whiten(slope);
      for (let j = 0; j <= i; j++) {
        row[j] = (row[j] - dot(slope, this.slopes[j], count)) * (this.re[i] * this.re[j] + this.im[i] * this.im[j]);
      }
    }
  }

  /** Returns the drop in cost that the step promises, or −1 if there is no step. */
  private planStep(damping: f64): f64 {
    for (let i = 0; i < this.count; i++) {
      const row = this.newton.rows[i];
      const curvature = this.curvature[i];
      for (let j = 0; j < i; j++) row[j] = curvature[j];
      row[i] = curvature[i] * (1 + damping);
      this.step[i] = this.gradient[i];
    }
    if (!this.newton.factor(this.count)) return -1;
    this.newton.solve(this.step);
    return dot(this.step, this.gradient, this.count);
  }

  private move(share: f64): void {
    let longest = LONGEST_STEP;
    for (let i = 0; i < this.count; i++) longest = max(longest, abs(this.step[i]));
    const scale = (share * LONGEST_STEP) / longest;
    for (let i = 0; i < this.count; i++) this.delays[i] = this.origin[i] + scale * this.step[i];
    this.solve();
  }
}
