// What a firmware must match where the bench's estimator does well on the same samples.
import type { Measurement } from '../../reports/verdicts/measurement.js';
import { atLeast, atMost, type Check } from '../scenario/checks.js';
import { availability, fixError, heightError, misleadingFixes } from '../scenario/measures/fixes.js';
import { rangeScatter } from '../scenario/measures/ranges.js';
import type { Track } from '../scenario/tracks/track.js';

export interface Comparison {
  description: string;
  /** The limit for a capture of so many epochs. */
  limit(epochs: number): [typeof atMost, string | number];
  /** A measure of `ilt-bench`, and what it takes after the track. A finding's file calls it by the comparison's name. */
  measure: [(track: Track, argument: number) => Measurement, number?];
  /** What it asks of the bench's estimator besides `doesWell`. */
  needs?(bench: Track): boolean;
}

/** m: the rms of the bench's range differences, and the 90th percentile of its fixes' and heights' errors. */
const WELL = { ranges: 0.1, fixes: 0.25, heights: 0.25 };

export const COMPARISONS = {
  misleadingFixes: {
    description: 'Fixes over 0.5 m and over twice their stated accuracy off',
    limit: (epochs) => [atMost, Math.floor(epochs / 4)],
    measure: [misleadingFixes, 0.5],
  },
  availability: { description: 'Epochs with a fix', limit: () => [atLeast, '50 %'], measure: [availability] },
  rangeScatter: {
    description: 'Range differences with their wraps restored, rms error',
    limit: () => [atMost, '0.3 m'],
    measure: [rangeScatter],
  },
  heightError: {
    description: 'Height error, median',
    limit: () => [atMost, '1 m'],
    measure: [heightError, 50],
    needs: (bench) => heightError(bench, 90).value <= WELL.heights,
  },
} satisfies Record<string, Comparison>;

export type ComparisonName = keyof typeof COMPARISONS;

export const comparisons = Object.entries(COMPARISONS) as [ComparisonName, Comparison][];

export function checkOf({ limit, description }: Comparison, epochs: number): Check {
  const [kind, bound] = limit(epochs);
  return kind(bound, { description });
}

export function measurementOf({ measure: [measure, argument = 0] }: Comparison, track: Track): Measurement {
  return measure(track, argument);
}

export function doesWell(bench: Track): boolean {
  return rangeScatter(bench).value <= WELL.ranges && fixError(bench, 90).value <= WELL.fixes;
}
