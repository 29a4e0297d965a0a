import { mean, sum } from '../numerics/statistics.js';
import { Adjustment, FIRST_CLOCK, isTie } from './adjustment.js';
import { centroid } from './geometry.js';

/** The normal matrix is dense, and grows with the square of this. */
export const MOST_JOINT_EPOCHS = 100;

/**
 * Adjusts the ranges of several solved epochs for one position, with a clock for each chain in each epoch
 * (thesis equation 33). The ranges keep the wraps and weights that they were given on their own.
 */
export function jointAdjustment(parts: readonly Adjustment[]): Adjustment {
  const firstClocks = parts.map((_, i) => sum(parts.slice(0, i).map(({ problem }) => problem.chains.length)));
  const measurements = parts.flatMap(({ problem }, i) =>
    problem.measurements.map((measurement) => ({ ...measurement, clock: firstClocks[i] + measurement.clock })),
  );
  const chains = parts.flatMap(({ problem }) => problem.chains);
  const heights = parts.flatMap(({ problem }) => problem.height ?? []);
  const height = heights[0] && {
    value: mean(heights.map(({ value }) => value)),
    sigma: heights[0].sigma / Math.sqrt(heights.length),
  };
  const problem = { time: parts[0].problem.time, measurements, chains, height };
  const joint = new Adjustment(problem, centroid(parts.map(({ position }) => position)));
  for (const [i, row] of parts.flatMap(({ rows }) => rows).entries()) joint.rows[i].adopt(row);
  parts.forEach(({ constraints }, i) => {
    const shift = firstClocks[i];
    for (const { unknown, minus, value, weight } of constraints.filter(isTie)) {
      // Successive tracked clocks are one piece of knowledge, not many.
      joint.constraints.push({
        unknown: unknown + shift,
        minus: minus && minus + shift,
        value,
        weight: weight / parts.length,
      });
    }
  });
  joint.alignClocks();
  return joint;
}

/** Gives each part the joint solution's position and its own clocks from it. */
export function distribute(joint: Adjustment, parts: readonly Adjustment[]): void {
  const clocks = joint.unknowns.slice(FIRST_CLOCK);
  for (const part of parts) {
    part.unknowns = [...joint.unknowns.slice(0, FIRST_CLOCK), ...clocks.splice(0, part.problem.chains.length)];
    part.linearise();
    part.solveNormal();
  }
}
