// Where the receiver is over time: points with times from 0, joined by straight lines.
import { distance, type Point } from '../../../src/geodesy/types.js';
import type { TimedPoint } from '../../../src/positioning/types.js';

export type Trajectory = readonly TimedPoint[];

/** m/s */
export const WALKING_SPEED = 1.4;
/** s between the points of a trajectory whose speed changes. */
const GRAIN = 0.025;

export function durationOf(trajectory: Trajectory): number {
  return trajectory[trajectory.length - 1].time;
}

/** Before its start and after its end the receiver stands. */
export function positionAt(trajectory: Trajectory, time: number): Point {
  let [low, high] = [0, trajectory.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (trajectory[middle].time <= time) low = middle;
    else high = middle;
  }
  const [from, to] = [trajectory[low], trajectory[high]];
  return partWay(from, to, to.time > from.time ? (time - from.time) / (to.time - from.time) : 1);
}

/** The share is held between 0 and 1. */
export function partWay(from: Point, to: Point, share: number): Point {
  const along = (axis: keyof Point): number => from[axis] + (to[axis] - from[axis]) * Math.min(Math.max(share, 0), 1);
  return { x: along('x'), y: along('y'), z: along('z') };
}

export interface Pace {
  /** m/s; walking speed unless given. */
  speed?: number;
  /** m/s² from rest at the first point, and to rest at the last. Unless given, the speed changes at once. */
  acceleration?: number;
  braking?: number;
}

/** Through way points in their order. */
export function travel(points: readonly Point[], pace: Pace = {}): Trajectory {
  const { speed = WALKING_SPEED, acceleration = Infinity, braking = Infinity } = pace;
  if (points.length === 0) throw new RangeError('a route needs at least one way point');
  if (!(speed > 0 && speed < Infinity && acceleration > 0 && braking > 0))
    throw new RangeError('speed, acceleration and braking must be numbers above 0');
  let length = 0;
  const byLength = points.map(({ x, y, z }, i) => {
    length += distance(points[i - 1] ?? points[0], points[i]);
    return { time: length, x, y, z };
  });
  if (!Number.isFinite(length)) throw new RangeError('each way point needs x, y and z as numbers');
  const slowness = 1 / acceleration + 1 / braking;
  if (slowness === 0 || length === 0) return byLength.map((point) => ({ ...point, time: point.time / speed }));

  const top = Math.min(speed, Math.sqrt((2 * length) / slowness));
  const duration = length / top + (top * slowness) / 2;
  const covered = (time: number): number => {
    if (time < top / acceleration) return (acceleration * time ** 2) / 2;
    if (duration - time < top / braking) return length - (braking * (duration - time) ** 2) / 2;
    return top * (time - top / acceleration / 2);
  };
  const count = Math.ceil(duration / GRAIN);
  return Array.from({ length: count + 1 }, (_, i) => {
    const time = duration * (i / count);
    return { time, ...positionAt(byLength, covered(time)) };
  });
}

/** The same with so many seconds of standing before it and after it. */
export function withRests(trajectory: Trajectory, before: number, after: number): Trajectory {
  const moved = trajectory.map((point) => ({ ...point, time: point.time + before }));
  const last = moved[moved.length - 1];
  return [trajectory[0], ...moved, { ...last, time: last.time + after }];
}

/** One of `count` stretches that each cover a share of it, spread evenly from its start to its end. */
export function stretchOf(trajectory: Trajectory, share: number, index: number, count: number): Trajectory {
  const duration = durationOf(trajectory);
  const from = count > 1 ? ((1 - share) * duration * index) / (count - 1) : 0;
  return section(trajectory, from, from + share * duration);
}

/** The part between two times, with its own time from 0. */
export function section(trajectory: Trajectory, from: number, to: number): Trajectory {
  const [first, last] = [from, to].map((time) => ({ ...positionAt(trajectory, time), time }));
  const inner = trajectory.filter(({ time }) => time > from && time < to);
  return [first, ...inner, last].map((point) => ({ ...point, time: point.time - from }));
}
