import { dot, invertSymmetric, multiplyVector, zeros } from './symmetric.js';

/** A linear Kalman filter with scalar observations. Matrices are stored row by row. */
export class Kalman {
  covariance: number[];

  constructor(
    public state: number[],
    variances: readonly number[],
  ) {
    this.covariance = zeros(state.length ** 2);
    variances.forEach((variance, i) => {
      this.covariance[i * state.length + i] = variance;
    });
  }

  /** x ← T x, P ← T P Tᵀ + Q */
  predict(transition: readonly number[], noise: readonly number[]): void {
    const size = this.state.length;
    this.state = multiplyVector(transition, this.state);
    const half = timesTransposed(transition, this.covariance, size);
    this.covariance = timesTransposed(half, transition, size);
    for (let i = 0; i < noise.length; i++) this.covariance[i] += noise[i];
  }

  /** Variance of `row`·x. */
  varianceOf(row: readonly number[]): number {
    let total = 0;
    for (let i = 0; i < row.length; i++) {
      for (let j = 0; j < row.length; j++) total += row[i] * this.covariance[i * row.length + j] * row[j];
    }
    return total;
  }

  /** Takes an observation of `row`·x, given as its difference from the prediction. */
  correct(row: readonly number[], innovation: number, variance: number): void {
    const size = this.state.length;
    const shared = multiplyVector(this.covariance, row);
    const total = dot(row, shared) + variance;
    for (let i = 0; i < size; i++) {
      this.state[i] += (shared[i] * innovation) / total;
      for (let j = 0; j < size; j++) this.covariance[i * size + j] -= (shared[i] * shared[j]) / total;
    }
  }

  copy(): Kalman {
    const copy = new Kalman([...this.state], []);
    copy.covariance = [...this.covariance];
    return copy;
  }

  /** The covariance of the first `count` elements. */
  block(count: number): number[] {
    const size = this.state.length;
    return this.covariance.filter((_, i) => i < count * size && i % size < count);
  }

  /** Takes the posterior of the first elements, found elsewhere, and moves the others as they are correlated. */
  condition(mean: readonly number[], covariance: readonly number[]): void {
    const [size, count] = [this.state.length, mean.length];
    const inverse = this.block(count);
    const change = inverse.map((value, i) => covariance[i] - value);
    invertSymmetric(inverse, count);
    const shift = mean.map((value, i) => value - this.state[i]);
    const gains = this.state.map((_, i) => multiplyVector(inverse, this.covariance.slice(i * size, i * size + count)));
    gains.forEach((gain, i) => {
      this.state[i] += dot(gain, shift);
      const changed = multiplyVector(change, gain);
      for (let j = 0; j <= i; j++) {
        const value = i < count ? covariance[i * count + j] : this.covariance[i * size + j] + dot(changed, gains[j]);
        this.covariance[i * size + j] = this.covariance[j * size + i] = value;
      }
    });
  }

  /** Replaces what is known of one element by an independent value. */
  reset(index: number, value: number, variance: number): void {
    const size = this.state.length;
    for (let i = 0; i < size; i++) this.covariance[i * size + index] = this.covariance[index * size + i] = 0;
    this.covariance[index * size + index] = variance;
    this.state[index] = value;
  }
}

/** A Bᵀ */
function timesTransposed(a: readonly number[], b: readonly number[], size: number): number[] {
  const product: number[] = [];
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      let total = 0;
      for (let k = 0; k < size; k++) total += a[i * size + k] * b[j * size + k];
      product.push(total);
    }
  }
  return product;
}
