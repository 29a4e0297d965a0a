import type { Point } from '../geodesy/types.js';
import { Kalman } from '../numerics/kalman.js';
import { dot, zeros } from '../numerics/symmetric.js';
import { centroid } from './geometry.js';
import { errorEllipse, positionCovariance } from './quality.js';
import type { Covariance, Fix } from './types.js';

// These filters work on finished fixes and make up no position: an epoch without a fix passes through as it is.

export type Filter = (fix: Fix) => Fix;

/** m/s, before anything is known of the velocity. */
export const FIRST_SPEED = 10;
/** m², so that a fixed height can be treated like any other. */
export const LEAST_VARIANCE = 1e-10;
/** A fix this many standard deviations from the prediction, so many times in a row, starts the filter afresh. */
const JUMP = 6;
const JUMP_EPOCHS = 3;

/** A constant-velocity Kalman filter on the fixes, whose velocity changes by `agility` m/s in a second. */
export function kalmanFilter(agility = 0.5): Filter {
  let kalman: Kalman | undefined;
  let time = 0;
  let jumps = 0;
  return (fix) => {
    const { position, covariance } = fix;
    if (!position || !covariance) return fix;
    if (kalman) {
      predictMotion(kalman, Math.max(fix.time - time, 0), agility);
      jumps = observe(kalman, position, covariance) > JUMP ? jumps + 1 : 0;
    }
    if (!kalman || jumps >= JUMP_EPOCHS) {
      const variances = [covariance.xx, covariance.yy, covariance.zz].map(
        (variance) => 1e6 * (variance + LEAST_VARIANCE),
      );
      kalman = new Kalman(
        [position.x, position.y, position.z, 0, 0, 0],
        [...variances, ...Array(3).fill(FIRST_SPEED ** 2)],
      );
      observe(kalman, position, covariance);
      jumps = 0;
    }
    time = fix.time;
    const [x, y, z] = kalman.state;
    const filtered = positionCovariance(kalman.covariance, 6);
    return { ...fix, position: { x, y, z }, covariance: filtered, ellipse: errorEllipse(filtered) };
  };
}

export function predictMotion(kalman: Kalman, interval: number, agility: number): void {
  const [transition, noise] = [zeros(36), zeros(36)];
  const growth = agility ** 2 * interval;
  for (let place = 0; place < 3; place++) {
    const speed = place + 3;
    transition[7 * place] = transition[7 * speed] = 1;
    transition[6 * place + speed] = interval;
    noise[7 * place] = (growth * interval ** 2) / 3;
    noise[6 * place + speed] = noise[6 * speed + place] = (growth * interval) / 2;
    noise[7 * speed] = growth;
  }
  kalman.predict(transition, noise);
}

/** Takes a position as three independent observations, by LDLᵀ. Returns the innovation in standard deviations. */
function observe(kalman: Kalman, { x, y, z }: Point, { xx, xy, xz, yy, yz, zz }: Covariance): number {
  const yFromX = xy / xx;
  const yRest = yy - yFromX * xy;
  const zFromY = (yz - yFromX * xz) / yRest;
  const zRest = zz - (xz * xz) / xx - zFromY ** 2 * yRest;
  const rows = [
    [1, 0, 0, 0, 0, 0],
    [-yFromX, 1, 0, 0, 0, 0],
    [zFromY * yFromX - xz / xx, -zFromY, 1, 0, 0, 0],
  ];
  let square = 0;
  [xx, yRest, zRest].forEach((rest, i) => {
    const variance = Math.max(rest, LEAST_VARIANCE);
    const innovation = dot([x, y, z], rows[i]) - dot(rows[i], kalman.state);
    square += innovation ** 2 / (kalman.varianceOf(rows[i]) + variance);
    kalman.correct(rows[i], innovation, variance);
  });
  return Math.sqrt(square);
}

/** The mean of each fix and those of the 2q epochs before it. */
export function trailingAverage(degree: number): Filter {
  const window: Fix[] = [];
  return (fix) => {
    if (window.push(fix) > 2 * degree + 1) window.shift();
    return averaged(fix, window);
  };
}

/** The thesis's moving average over 2q + 1 epochs (equation 58). Near the ends the window narrows, so it never lags. */
export async function* centredAverage(fixes: Iterable<Fix> | AsyncIterable<Fix>, degree: number): AsyncIterable<Fix> {
  const window: Fix[] = [];
  let centre = 0;
  const next = (): Fix => {
    const reach = Math.min(centre, window.length - 1 - centre, degree);
    const fix = averaged(window[centre], window.slice(centre - reach, centre + reach + 1));
    if (centre < degree) centre++;
    else window.shift();
    return fix;
  };
  for await (const fix of fixes) if (window.push(fix) > centre + degree) yield next();
  while (centre < window.length) yield next();
}

/** The ellipse stays that of the one fix: neighbouring epochs share their multipath, which no mean removes. */
function averaged(fix: Fix, window: readonly Fix[]): Fix {
  return fix.position ? { ...fix, position: centroid(window.flatMap(({ position }) => position ?? [])) } : fix;
}
