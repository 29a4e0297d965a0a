// Only differences of pseudoranges have meaning, since each holds the receiver's clock.

import { type Measurement, widenedTo } from '../../../reports/verdicts/measurement.js';
import { countOf, meanOf, percentileOf, rmsOf } from '../../../reports/verdicts/sampling.js';
import { mean } from '../../../src/numerics/statistics.js';
import { WRAP_LENGTH } from '../../../src/signal/plan.js';
import { rangeOf, type Track, type TrackEpoch } from '../tracks/track.js';
import { measure, TRUTH, truthUncertainty } from './available.js';
import { metres, whereabouts, worstOf } from './evidence.js';

export interface DifferenceError {
  time: number;
  transmitter: number;
  /** m; Infinity if either range is missing or unresolved. */
  error: number;
}

const resolved = (epoch: TrackEpoch, transmitter: number): number =>
  rangeOf(epoch, transmitter)?.resolved ?? Number.NaN;

/** The mean range of one group minus that of another in one epoch, m; NaN if one is missing. */
export function rangeDifference(epoch: TrackEpoch, far: readonly number[], near: readonly number[]): number {
  return mean(far.map((id) => resolved(epoch, id))) - mean(near.map((id) => resolved(epoch, id)));
}

/** How much longer the ranges of `far` are than those of `near`, averaged over the epochs that have them all. */
export function extraRange(track: Track, far: readonly number[], near: readonly number[]): Measurement {
  return measure(track, 'ranges', () => {
    const differences = track.epochs.map((epoch) => rangeDifference(epoch, far, near));
    return meanOf(differences.filter(Number.isFinite), 'm');
  });
}

/** Each range minus that of the first transmitter on the same clock, against the truth. */
export function differenceErrors(track: Track): DifferenceError[] {
  return track.epochs.flatMap((epoch) =>
    epoch.truth.signals.flatMap((signal) => {
      const first = epoch.truth.signals.find(({ chain = 0 }) => chain === (signal.chain ?? 0));
      if (!first || first === signal) return [];
      const error = rangeDifference(epoch, [signal.transmitter], [first.transmitter]) - (signal.range - first.range);
      return [{ time: epoch.time, transmitter: signal.transmitter, error: Number.isNaN(error) ? Infinity : error }];
    }),
  );
}

/** The worst of the errors, and whose ranges were missing. */
function rangeEvidence({ epochs }: Track, errors: readonly DifferenceError[]): string {
  const worst = worstOf(errors, ({ error }) => Math.abs(error));
  const epoch = epochs.find(({ time }) => time === worst?.time);
  const missing = errors.filter(({ error }) => error === Infinity);
  const whose = [...new Set(missing.map(({ transmitter }) => transmitter))].join(', ');
  const parts = [
    worst &&
      epoch &&
      `At worst, ${whereabouts(epoch)}, transmitter ${worst.transmitter} was ${metres(worst.error)} too ${worst.error < 0 ? 'near' : 'far'} against the first.`,
    whose && `${missing.length} of ${errors.length} differences are missing or unresolved (transmitters ${whose}).`,
  ];
  return parts.filter(Boolean).join(' ');
}

/**
 * The m differences of an epoch all hold the first transmitter's noise, so their squares correlate by 1/4. That makes
 * a statistic of their size less certain by √(1 + (m − 1) / 4).
 */
function allowingForSharedRange(size: Measurement, perEpoch: number): Measurement {
  const { value, below, above, standardError = 0 } = size;
  const factor = Math.sqrt(1 + Math.max(perEpoch - 1, 0) / 4);
  const wider = {
    below: Math.min(factor * below, value),
    above: factor * above,
    standardError: factor * standardError,
  };
  const source = "Correlation within an epoch, whose differences share one transmitter's range";
  return widenedTo(size, wider, { source, type: 'A', distribution: 'as the scatter' });
}

/** A percentile of the size of the range-difference errors. A missing range counts as a miss. */
export function rangeError(track: Track, percent = 95): Measurement {
  return measure(track, 'ranges', () => {
    const errors = differenceErrors(track);
    const sizes = errors.map(({ error }) => Math.abs(error));
    const perEpoch = sizes.length / track.epochs.length || 1;
    const error = allowingForSharedRange(percentileOf(sizes, percent, 'm', perEpoch), perEpoch);
    return error.widenedBy(truthUncertainty(track), TRUTH).explained(rangeEvidence(track, errors));
  });
}

/** The rms of the range-difference errors that exist. */
export function rangeScatter(track: Track): Measurement {
  return measure(track, 'ranges', () => {
    const errors = differenceErrors(track).flatMap(({ error }) => (Number.isFinite(error) ? error : []));
    const perEpoch = errors.length / track.epochs.length || 1;
    return allowingForSharedRange(rmsOf(errors, 'm', perEpoch), perEpoch);
  });
}

/** How many of the range differences given are over a quarter wrap off. */
export function wrongWraps(track: Track): Measurement {
  return measure(track, 'ranges', () => {
    const given = differenceErrors(track).filter(({ error }) => Number.isFinite(error));
    return countOf(given.map(({ error }) => Math.abs(error) > WRAP_LENGTH / 4)).explained(rangeEvidence(track, given));
  });
}
