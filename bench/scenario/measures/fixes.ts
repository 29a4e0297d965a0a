import { type Measurement, widenedTo } from '../../../reports/verdicts/measurement.js';
import { countOf, percentileOf, rmsOf, shareOf, shareWithin } from '../../../reports/verdicts/sampling.js';
import { horizontalDistance, type Point } from '../../../src/geodesy/types.js';
import { valueIn } from '../../support/units.js';
import type { Track, TrackEpoch } from '../tracks/track.js';
import { measure, TRUTH, truthUncertainty } from './available.js';
import { fixMissText, metres, statusCounts, whereabouts, worstOf } from './evidence.js';
import { ofFixesIn } from './localisation.js';

export function truePosition({ truth }: TrackEpoch): Point {
  if (!truth.position) throw new Error('the scene has no position to hold a fix against; make it with sceneAt');
  return truth.position;
}

/** Horizontal error of an epoch's fix, m; Infinity if there is none. */
export function horizontalError(epoch: TrackEpoch): number {
  return epoch.fix?.position ? horizontalDistance(epoch.fix.position, truePosition(epoch)) : Infinity;
}

/** The worst fix among the epochs, and why there was none in the others. */
function fixEvidence(epochs: readonly TrackEpoch[]): string {
  const worst = worstOf(epochs, horizontalError);
  const miss = worst && `At worst, ${whereabouts(worst)}, ${fixMissText(worst)}.`;
  return [miss, statusCounts(epochs)].filter(Boolean).join(' ');
}

/** The share of epochs with a fix within a distance: metres, or text with a unit. Its bounds allow for the uncertainty of the truth. */
export function fixesWithin(track: Track, distance: number | string): Measurement {
  const radius = valueIn('m', distance);
  const within = measure(track, 'fixes', () => {
    const errors = track.epochs.map(horizontalError);
    const margin = truthUncertainty(track);
    const [least, share, most] = [-margin, 0, margin].map((shift) => shareWithin(errors, radius + shift));
    const wider = { below: share.value - least.low, above: most.high - share.value };
    const truth = { source: TRUTH, type: 'B', distribution: 'shift of the radius' } as const;
    return widenedTo(share, wider, truth).explained(fixEvidence(track.epochs));
  });
  return ofFixesIn(track, within);
}

/** A percentile of the horizontal error. A missing fix counts as a miss. */
export function fixError(track: Track, percent = 95): Measurement {
  const error = measure(track, 'fixes', () =>
    percentileOf(track.epochs.map(horizontalError), percent, 'm')
      .widenedBy(truthUncertainty(track), TRUTH)
      .explained(fixEvidence(track.epochs)),
  );
  return ofFixesIn(track, error);
}

/** A percentile of the size of the height error. */
export function heightError(track: Track, percent = 95): Measurement {
  return measure(track, 'height', () => {
    const excess = (epoch: TrackEpoch): number => (epoch.fix?.position?.z ?? Infinity) - truePosition(epoch).z;
    const size = (epoch: TrackEpoch): number => Math.abs(excess(epoch));
    const worst = worstOf(track.epochs, size);
    const miss =
      worst &&
      `At worst, ${whereabouts(worst)}, it was ${metres(size(worst))} too ${excess(worst) < 0 ? 'low' : 'high'}.`;
    return percentileOf(track.epochs.map(size), percent, 'm')
      .widenedBy(truthUncertainty(track), TRUTH)
      .explained([miss, statusCounts(track.epochs)].filter(Boolean).join(' '));
  });
}

/** The rms horizontal error of the fixes given. */
export function fixScatter(track: Track): Measurement {
  return measure(track, 'fixes', () => rmsOf(track.epochs.map(horizontalError).filter(Number.isFinite), 'm'));
}

/** The share of epochs with a fix. */
export function availability(track: Track): Measurement {
  return measure(track, 'fixes', () =>
    shareOf(track.epochs.map(({ fix }) => fix?.position !== undefined)).explained(statusCounts(track.epochs)),
  );
}

/**
 * How many fixes are off by more than a distance and by more than twice the accuracy that they claim. Those whose
 * error the bench's estimator shares are set aside.
 */
export function misleadingFixes(track: Track, distance: number | string): Measurement {
  const tolerance = valueIn('m', distance);
  const misleads = (epoch: TrackEpoch): boolean =>
    epoch.fix?.position !== undefined && horizontalError(epoch) > Math.max(tolerance, 2 * (epoch.fix.accuracy ?? 0));
  const isShared = (epoch: TrackEpoch): boolean =>
    misleads(epoch) && horizontalError(epoch) <= (epoch.sharedError ?? 0);
  return measure(track, 'fixes', () => {
    const counts = (epoch: TrackEpoch): boolean => misleads(epoch) && !isShared(epoch);
    const count = countOf(track.epochs.map(counts)).explained(fixEvidence(track.epochs.filter(counts)));
    const shared = track.epochs.filter(isShared).length;
    return shared > 0
      ? count.restingOn({ judged: track.epochs.length - shared, setAside: { 'estimator missed too': shared } })
      : count;
  });
}

/** The rms distance between two estimators' fixes of the same epochs. It tells a ranging fault from a solver's. */
export function disagreement(one: Track, other: Track): Measurement {
  const distances = (): number[] =>
    one.epochs.flatMap(({ fix }, i) => {
      const position = other.epochs[i]?.fix?.position;
      return fix?.position && position ? [horizontalDistance(fix.position, position)] : [];
    });
  return measure(one, 'fixes', () => measure(other, 'fixes', () => rmsOf(distances(), 'm')));
}
