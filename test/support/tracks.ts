import { distance, horizontalDistance, type Point } from '../../src/geodesy/types.js';
import { Random } from '../../src/numerics/random.js';
import { mean } from '../../src/numerics/statistics.js';
import { insideEllipse } from '../../src/positioning/quality.js';
import type { Site } from '../../src/positioning/site.js';
import { createSolver, type SolverOptions } from '../../src/positioning/solver.js';
import type { Fix, RangeEpoch } from '../../src/positioning/types.js';
import { SPEED_OF_LIGHT, wrapRange } from '../../src/signal/plan.js';

export const HEIGHT = 1.5;
/** m/s between one chain and the next, as in the thesis. */
export const CHAIN_DRIFT = 8.5e-8 * SPEED_OF_LIGHT;

/** Transmitters around the origin at these radii. `chains` has a letter for each. */
export function ringSite(radii: number[] = Array(8).fill(60), chains = ''): Site {
  const transmitters = radii.map((radius, i) => {
    const angle = (2 * Math.PI * i) / radii.length + 0.2;
    return {
      id: `TM${i + 1}`,
      x: radius * Math.cos(angle),
      y: radius * Math.sin(angle),
      z: 4,
      chain: chains[i] ?? 'A',
    };
  });
  return { transmitters };
}

/** Transmitters 200 to 4800 m from the origin in any direction. */
export function longBaselineSite(random: Random, chains = 'AAAAAAAA'): Site {
  const transmitters = [...chains].map((chain, i) => {
    const [radius, angle] = [random.uniform(200, 4800), random.uniform(0, 2 * Math.PI)];
    return {
      id: `TM${i + 1}`,
      x: radius * Math.cos(angle),
      y: radius * Math.sin(angle),
      z: random.uniform(3, 30),
      chain,
    };
  });
  return { transmitters };
}

export type Path = (time: number) => Point;
/** The error of a transmitter's range in m; NaN if it is not heard. */
export type RangeError = (transmitter: number, position: Point, time: number) => number;

export const standing =
  (x: number, y: number, z = HEIGHT): Path =>
  () => ({ x, y, z });

/** Wanders at about 1 m/s within `reach` m of the origin. */
export function wandering(random: Random, reach = 25): Path {
  const [x, y] = [0, 1].map(() => {
    const waves = [0, 1].map(() => ({ rate: random.uniform(0.5, 1.5) / reach, phase: random.uniform(0, 7) }));
    return (time: number) =>
      waves.reduce((total, wave) => total + (reach / 2) * Math.sin(1.4 * wave.rate * time + wave.phase), 0);
  });
  return (time) => ({ x: x(time), y: y(time), z: HEIGHT });
}

/** Drives east and west at 10 m/s, and stands for 2 s after each 4 s. It starts and stops at once. */
export const shuttling: Path = (time) => {
  const way = 10 * Math.min(time % 6, 4) - 20;
  return { x: time % 12 < 6 ? way : -way, y: 5, z: HEIGHT };
};

/** A smooth Gaussian field of unit variance for each transmitter, which changes over `length` m. */
export function placeField(random: Random, length: number, transmitters = 12): RangeError {
  const wave = () => ({
    x: random.normal(0, 1 / length),
    y: random.normal(0, 1 / length),
    phase: random.uniform(0, 7),
  });
  const fields = Array.from({ length: transmitters }, () => Array.from({ length: 18 }, wave));
  return (i, { x, y }) => fields[i].reduce((total, k) => total + Math.cos(k.x * x + k.y * y + k.phase), 0) / 3;
}

export interface Simulation {
  site: Site;
  path: Path;
  count: number;
  seed?: number | string;
  /** s between epochs. */
  interval?: number;
  /** Standard deviation of the noise, m. */
  noise?: number;
  statesSigma?: boolean;
  error?: RangeError;
  /** The receiver's clock in m. Default: anywhere in each epoch. */
  clock?: (time: number) => number;
}

export interface Simulated extends RangeEpoch {
  truth: Point;
  clocks: Record<string, number>;
}

/** Wrapped ranges, with chains that drift apart. */
export function simulate(simulation: Simulation): Simulated[] {
  const { site, path, count, seed = 1, interval = 0.05, noise = 0.05, statesSigma, error, clock } = simulation;
  const random = new Random(seed, 'ranges');
  const chains = [...new Set(site.transmitters.map(({ chain }) => chain))];
  const offsets = chains.map(() => random.uniform(0, 1500));
  return Array.from({ length: count }, (_, epoch) => {
    const time = epoch * interval;
    const truth = path(time);
    const receiver = clock?.(time) ?? random.uniform(0, 1500);
    const clocks = Object.fromEntries(
      chains.map((chain, k) => [chain, receiver + offsets[k] + k * CHAIN_DRIFT * time]),
    );
    const ranges = site.transmitters.map((transmitter, i) => {
      const exact = distance(transmitter, truth) + clocks[transmitter.chain];
      const range = wrapRange(exact + random.normal(0, noise) + (error?.(i, truth, time) ?? 0));
      return { transmitter: transmitter.id, range, sigma: statesSigma ? noise : undefined };
    });
    return { time, truth, clocks, ranges: ranges.filter(({ range }) => !Number.isNaN(range)) };
  });
}

export interface Scored extends Fix {
  truth: Point;
  /** Horizontal, m; Infinity without a fix. */
  error: number;
}

/** Solves with the true height given, unless the options say otherwise. */
export function solveAll(site: Site, epochs: (RangeEpoch & { truth: Point })[], options: SolverOptions = {}): Scored[] {
  const solver = createSolver(site, { height: HEIGHT, ...options });
  return epochs.map(({ truth, ...epoch }) => {
    const fix = solver.solve(epoch);
    return { ...fix, truth, error: fix.position ? horizontalDistance(fix.position, truth) : Infinity };
  });
}

/** The share of the epochs whose 95 % ellipse holds the truth. */
export const coverageOf = (fixes: Scored[]): number =>
  mean(
    fixes.map(({ ellipse, position, truth }) =>
      Number(ellipse && position ? insideEllipse(ellipse, truth.x - position.x, truth.y - position.y) : false),
    ),
  );

export const errorsOf = (fixes: Scored[]): number[] => fixes.map(({ error }) => error);
