import { type AmbiguityRule, applyRule } from '../ambiguity/rules.js';
import { distance, type Point } from '../geodesy/types.js';
import { dot, invertSymmetric, multiplyVector, zeros } from '../numerics/symmetric.js';
import type { Measurement, Problem } from './problem.js';

/** The clocks follow x, y and z among the unknowns. */
export const FIRST_CLOCK = 3;

/** The observation equation of one range: range − bias = |position − transmitter| + clock. Lengths are in m. */
export class Row {
  /** With its whole wraps restored. */
  range: number;
  /** 1/m² */
  weight = 1;
  /** The error expected of this range. */
  bias = 0;
  used = true;
  /** `range` minus its fitted value. */
  residual = 0;
  /** Distance from the transmitter to the receiver. */
  length = 0;
  /** Unit vector from the transmitter to the receiver. */
  dx = 0;
  dy = 0;
  dz = 0;

  constructor(readonly measurement: Measurement) {
    this.range = measurement.range;
  }

  /** Takes over what has been decided about another row of the same range. */
  adopt({ range, weight, bias, used }: Row): void {
    this.range = range;
    this.weight = weight;
    this.bias = bias;
    this.used = used;
  }
}

/** A direct observation of one unknown, or with `minus` of the difference of two. */
export interface Constraint {
  unknown: number;
  minus?: number;
  value: number;
  weight: number;
  /** Variance that the value has beyond what its weight says, m². */
  slack?: number;
}

/** A copy, with another value or weight if given. All copies have one shape, which keeps the loops over them quick. */
export function copyOf(of: Constraint, value = of.value, weight = of.weight): Constraint {
  return { unknown: of.unknown, minus: of.minus, value, weight, slack: of.slack };
}

/** Whether it is a tracked clock, or a tracked offset between two. */
export const isTie = ({ unknown }: Constraint): boolean => unknown >= FIRST_CLOCK;

/** Whether it is the receiver's own tracked clock. */
export const isReceiverTie = (tie: Constraint): boolean => isTie(tie) && tie.minus === undefined;

const MOST_ITERATIONS = 40;
const MOST_HALVINGS = 12;
/** m */
const CONVERGED = 1e-5;

/** Weighted least squares on times of arrival: δx = (AᵀPA)⁻¹ AᵀP δl, iterated. */
export class Adjustment {
  readonly rows: Row[] = [];
  readonly size: number;
  /** x, y, z and the clocks, m. */
  unknowns: number[];
  /** The barometer and the tracked clocks. */
  constraints: Constraint[] = [];
  /** Weak knowledge of where the receiver is. It keeps the iteration in bounds and does not count as observed. */
  priors: Constraint[] = [];
  /** A filter's predicted position and the inverse of its covariance. A copy is without it. */
  prediction: { position: number[]; precision: number[] } | undefined;
  /** (AᵀPA)⁻¹ of the last step. */
  readonly cofactors: number[];
  /** ln det AᵀPA of the last step. */
  logDeterminant = 0;
  readonly heightFixed: boolean;

  constructor(
    readonly problem: Problem,
    start: Point,
  ) {
    const { measurements, chains, height } = problem;
    for (const measurement of measurements) this.rows.push(new Row(measurement));
    this.size = FIRST_CLOCK + chains.length;
    this.unknowns = [start.x, start.y, height?.value ?? start.z, ...zeros(chains.length)];
    this.cofactors = zeros(this.size * this.size);
    this.heightFixed = height?.sigma === 0;
    if (height?.sigma) this.constraints.push({ unknown: 2, value: height.value, weight: height.sigma ** -2 });
  }

  get position(): Point {
    return { x: this.unknowns[0], y: this.unknowns[1], z: this.unknowns[2] };
  }

  /** Observations in use minus unknowns. */
  get redundancy(): number {
    let count = this.constraints.length - this.size + (this.heightFixed ? 1 : 0);
    if (this.prediction) count += this.heightFixed ? 2 : 3;
    for (const row of this.rows) if (row.used) count++;
    return count;
  }

  copy(): Adjustment {
    const copy = new Adjustment(this.problem, this.position);
    copy.unknowns = [...this.unknowns];
    copy.constraints.length = 0;
    for (const constraint of this.constraints) copy.constraints.push(copyOf(constraint));
    copy.priors = this.priors;
    for (let i = 0; i < this.rows.length; i++) copy.rows[i].adopt(this.rows[i]);
    return copy;
  }

  /** A copy without the tracked clocks. */
  untied(): Adjustment {
    const copy = this.copy();
    copy.constraints = copy.constraints.filter((constraint) => !isTie(constraint));
    return copy;
  }

  /** Restores whole wraps as seen from the present position, and sets the clocks to match. */
  resolveWraps(rule: AmbiguityRule, wrapLength: number): void {
    const { position } = this;
    for (let clock = 0; clock < this.problem.chains.length; clock++) {
      const rows = this.rows.filter((row) => row.measurement.clock === clock);
      const distances = rows.map((row) => distance(row.measurement.transmitter, position));
      const measured = rows.map((row) => row.measurement.range);
      const ranges = applyRule(rule, measured, distances, wrapLength);
      for (let i = 0; i < rows.length; i++) rows[i].range = ranges[i];
    }
    this.alignClocks();
  }

  /** Sets each clock to the value that fits best at the present position. */
  alignClocks(): void {
    const totals = zeros(this.problem.chains.length);
    const weights = zeros(totals.length);
    this.linearise();
    for (const { measurement, weight, residual } of this.rows) {
      totals[measurement.clock] += weight * residual;
      weights[measurement.clock] += weight;
    }
    for (let clock = 0; clock < totals.length; clock++)
      this.unknowns[FIRST_CLOCK + clock] += totals[clock] / weights[clock];
  }

  /** Updates the rows' residuals and directions, and returns the weighted sum of squares. */
  linearise(): number {
    const { unknowns } = this;
    let squares = 0;
    for (const row of this.rows) {
      const { transmitter, clock } = row.measurement;
      const dx = unknowns[0] - transmitter.x;
      const dy = unknowns[1] - transmitter.y;
      const dz = unknowns[2] - transmitter.z;
      const length = Math.sqrt(dx * dx + dy * dy + dz * dz) || Number.MIN_VALUE;
      row.length = length;
      row.dx = dx / length;
      row.dy = dy / length;
      row.dz = this.heightFixed ? 0 : dz / length;
      row.residual = row.range - length - unknowns[FIRST_CLOCK + clock];
      squares += row.weight * (row.residual - row.bias) ** 2;
    }
    for (const constraint of this.constraints) squares += constraint.weight * this.misfit(constraint) ** 2;
    for (const prior of this.priors) squares += prior.weight * this.misfit(prior) ** 2;
    return squares + this.predictionSquares();
  }

  /** The squared distance from the prediction, in standard deviations. */
  predictionSquares(): number {
    if (!this.prediction) return 0;
    const misfit = this.prediction.position.map((value, axis) => value - this.unknowns[axis]);
    return dot(misfit, multiplyVector(this.prediction.precision, misfit));
  }

  /** Observed minus fitted. */
  misfit({ unknown, minus, value }: Constraint): number {
    return value - this.unknowns[unknown] + (minus === undefined ? 0 : this.unknowns[minus]);
  }

  /** Forms and inverts the normal equations as last linearised. Returns δx, or undefined if they are singular. */
  solveNormal(): number[] | undefined {
    const { cofactors: normal, size } = this;
    const right = zeros(size);
    for (let i = 0; i < normal.length; i++) normal[i] = 0;
    for (const row of this.rows) addRow(normal, right, row);
    for (const constraint of this.constraints) addConstraint(normal, right, constraint, this.misfit(constraint));
    for (const prior of this.priors) addConstraint(normal, right, prior, this.misfit(prior));
    this.addPrediction(normal, right);
    if (this.heightFixed) normal[2 * size + 2] = 1;
    this.logDeterminant = invertSymmetric(normal, size);
    if (Number.isNaN(this.logDeterminant)) return undefined;
    if (this.heightFixed) normal[2 * size + 2] = 0;
    return multiplyVector(normal, right);
  }

  private addPrediction(normal: number[], right: number[]): void {
    if (!this.prediction) return;
    const { position, precision } = this.prediction;
    const axes = this.heightFixed ? 2 : 3;
    for (let i = 0; i < axes; i++) {
      for (let j = 0; j < axes; j++) {
        normal[i * this.size + j] += precision[3 * i + j];
        right[i] += precision[3 * i + j] * (position[j] - this.unknowns[j]);
      }
    }
  }

  /** One Gauss-Newton step, halved until it lowers the sum of squares. Returns its length in m, NaN if singular. */
  step(): number {
    const before = this.linearise();
    const change = this.solveNormal();
    if (!change) return Number.NaN;
    const from = [...this.unknowns];
    const length = Math.sqrt(dot(change, change));
    let share = 1;
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++, share /= 2) {
      for (let i = 0; i < from.length; i++) this.unknowns[i] = from[i] + share * change[i];
      if (this.linearise() <= before || share * length < CONVERGED) break;
    }
    return share * length;
  }

  /** Iterates until a step is shorter than `tolerance` m, and says whether that happened. */
  converge(tolerance = CONVERGED, iterations = MOST_ITERATIONS): boolean {
    for (let i = 0; i < iterations; i++) {
      const length = this.step();
      if (!(length > tolerance)) return length <= tolerance;
    }
    return false;
  }

  /** Covariance of one unknown with a row's fitted range: an element of Q aᵀ. */
  covarianceWith(unknown: number, row: Row): number {
    const q = this.cofactors;
    const at = unknown * this.size;
    return q[at] * row.dx + q[at + 1] * row.dy + q[at + 2] * row.dz + q[at + FIRST_CLOCK + row.measurement.clock];
  }

  /** Variance of a row's fitted range: a Q aᵀ. */
  fittedVariance(row: Row): number {
    return (
      row.dx * this.covarianceWith(0, row) +
      row.dy * this.covarianceWith(1, row) +
      row.dz * this.covarianceWith(2, row) +
      this.covarianceWith(FIRST_CLOCK + row.measurement.clock, row)
    );
  }
}

/** Adds aᵀ p a to the lower triangle of the normal matrix, and aᵀ p δl to the right-hand side. */
function addRow(normal: number[], right: number[], row: Row): void {
  const { weight, dx, dy, dz } = row;
  const size = right.length;
  const clock = FIRST_CLOCK + row.measurement.clock;
  normal[0] += weight * dx * dx;
  normal[size] += weight * dy * dx;
  normal[size + 1] += weight * dy * dy;
  normal[2 * size] += weight * dz * dx;
  normal[2 * size + 1] += weight * dz * dy;
  normal[2 * size + 2] += weight * dz * dz;
  normal[clock * size] += weight * dx;
  normal[clock * size + 1] += weight * dy;
  normal[clock * size + 2] += weight * dz;
  normal[clock * size + clock] += weight;
  const pull = weight * (row.residual - row.bias);
  right[0] += pull * dx;
  right[1] += pull * dy;
  right[2] += pull * dz;
  right[clock] += pull;
}

function addConstraint(
  normal: number[],
  right: number[],
  { unknown, minus, weight }: Constraint,
  misfit: number,
): void {
  const size = right.length;
  normal[unknown * size + unknown] += weight;
  right[unknown] += weight * misfit;
  if (minus === undefined) return;
  normal[minus * size + minus] += weight;
  normal[Math.max(unknown, minus) * size + Math.min(unknown, minus)] -= weight;
  right[minus] -= weight * misfit;
}
