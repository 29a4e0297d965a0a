// Ranges that others measured, with their truth, and ways to play them that the estimator was not tuned on.
import { readSite } from '../../src/formats/site/site.js';
import { readRanges } from '../../src/formats/tracks/ranges.js';
import { readTruth } from '../../src/formats/tracks/truth.js';
import { horizontalDistance } from '../../src/geodesy/types.js';
import { Random } from '../../src/numerics/random.js';
import { mean, median } from '../../src/numerics/statistics.js';
import { positionAt, type TrackAccuracy, trackAccuracy } from '../../src/positioning/accuracy.js';
import type { Site } from '../../src/positioning/site.js';
import { createSolver, type SolverOptions } from '../../src/positioning/solver.js';
import type { RangeEpoch, TimedPoint } from '../../src/positioning/types.js';
import { wrapRange } from '../../src/signal/plan.js';
import { reference } from './reference.js';

/** The receiver's height in each set, m. */
export const MEASURED_SETS: Record<string, number> = {
  'uwb-lab': 0.97,
  'uwb-sequential': 0,
  'uwb-outside': 1,
  'wifi-office': 1.4,
  'wifi-walk': 1.4,
  'wifi-hall': 3.3,
};

export interface Recording {
  site: Site;
  height: number;
  epochs: RangeEpoch[];
  truth: TimedPoint[];
}

export function measuredSet(name: string): Recording {
  const file = (table: string): string => reference('data', `ranges-${name}`, `${table}.csv`);
  const [site, epochs, truth] = [readSite(file('transmitters')), readRanges(file('ranges')), readTruth(file('truth'))];
  return { site, height: MEASURED_SETS[name], epochs, truth };
}

const backwards = <Timed extends { time: number }>(items: Timed[]): Timed[] =>
  items.map((item) => ({ ...item, time: -item.time })).reverse();

function withClock(set: Recording, clockAt: (time: number) => number): Recording {
  const epochs = set.epochs.map(({ time, ranges }) => {
    const clock = clockAt(time);
    return { time, ranges: ranges.map((one) => ({ ...one, range: wrapRange(one.range + clock) })) };
  });
  return { ...set, epochs };
}

export const VARIANTS: Record<string, (set: Recording) => Recording> = {
  'as measured': (set) => set,
  backwards: (set) => ({ ...set, epochs: backwards(set.epochs), truth: backwards(set.truth) }),
  'second half': (set) => ({ ...set, epochs: set.epochs.slice(set.epochs.length >> 1) }),
  'drifting clock': (set) => withClock(set, (time) => 400 + 90 * time),
  'jumping clock': (set) => {
    const random = new Random('clock');
    return withClock(set, () => random.uniform(0, 1500));
  },
};

export interface Honesty extends TrackAccuracy {
  /** Median semi-major axis, m. */
  major: number;
  /** The share of fixes that are off by more than both 1 m and three semi-major axes. */
  sureAndWrong: number;
}

export function honestyOn({ site, height, epochs, truth }: Recording, options: SolverOptions = {}): Honesty {
  const solver = createSolver(site, { height, ...options });
  const fixes = epochs.map((epoch) => solver.solve(epoch));
  const given = fixes.flatMap(({ time, position, ellipse }) => {
    const at = positionAt(truth, time);
    return at && position && ellipse ? { error: horizontalDistance(position, at), major: ellipse.major } : [];
  });
  return {
    ...trackAccuracy(fixes, truth),
    major: median(given.map(({ major }) => major)),
    sureAndWrong: mean(given.map(({ error, major }) => Number(error > Math.max(1, 3 * major)))),
  };
}
