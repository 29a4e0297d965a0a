import { distance, type Point } from '../../../src/geodesy/types.js';

export interface Stop {
  position: Point;
  /** One of the given points, not a step between two. */
  surveyed: boolean;
}

/** The points in their order, with steps of at most `stride` metres between them. */
export function walkThrough(points: readonly Point[], stride: number): Stop[] {
  return points.flatMap((to, i) => {
    const from = points[i - 1] ?? to;
    const steps = Math.max(1, Math.ceil(distance(from, to) / stride));
    return Array.from({ length: steps }, (_, step) => {
      const along = (axis: keyof Point): number => from[axis] + ((to[axis] - from[axis]) * (step + 1)) / steps;
      return { position: { x: along('x'), y: along('y'), z: along('z') }, surveyed: step === steps - 1 };
    });
  });
}
