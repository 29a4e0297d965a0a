import { zeros } from '../../numerics/symmetric.js';
import type { Adjustment } from '../adjustment.js';

const DIRECTIONS = 16;
const HALVINGS = 14;

/**
 * By how much the weighted sum of squares rises if the receiver is moved infinitely far off, in the best direction u.
 * The ranges of a chain then differ by −u·transmitter, so that sum is q + 2 b·u + uᵀSu.
 */
export function planeWaveMisfit({ rows, constraints, problem }: Adjustment): number {
  // Chains that a tracked offset joins count as one.
  const isJoined = constraints.some(({ minus }) => minus !== undefined);
  const centres = problem.chains.map(() => zeros(4));
  for (const { measurement, weight, length, residual, bias } of rows) {
    const centre = centres[isJoined ? 0 : measurement.clock];
    centre[0] += weight * measurement.transmitter.x;
    centre[1] += weight * measurement.transmitter.y;
    centre[2] += weight * (length + residual - bias);
    centre[3] += weight;
  }
  let [q, bx, by, xx, xy, yy] = [0, 0, 0, 0, 0, 0];
  for (const { measurement, weight, length, residual, bias } of rows) {
    const centre = centres[isJoined ? 0 : measurement.clock];
    const x = measurement.transmitter.x - centre[0] / centre[3];
    const y = measurement.transmitter.y - centre[1] / centre[3];
    const range = length + residual - bias - centre[2] / centre[3];
    q += weight * (range * range - (residual - bias) ** 2);
    bx += weight * range * x;
    by += weight * range * y;
    xx += weight * x * x;
    xy += weight * x * y;
    yy += weight * y * y;
  }
  return leastOnCircle((x, y) => q + 2 * (bx * x + by * y + xy * x * y) + xx * x * x + yy * y * y);
}

function leastOnCircle(form: (x: number, y: number) => number): number {
  let [best, least] = [0, Infinity];
  const attempt = (angle: number): void => {
    const value = form(Math.cos(angle), Math.sin(angle));
    if (value < least) [best, least] = [angle, value];
  };
  let step = (2 * Math.PI) / DIRECTIONS;
  for (let i = 0; i < DIRECTIONS; i++) attempt(i * step);
  for (let i = 0; i < HALVINGS; i++) {
    const from = best;
    step /= 2;
    attempt(from - step);
    attempt(from + step);
  }
  return least;
}
