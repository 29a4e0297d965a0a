import { type Measurement, unavailable } from '../../../reports/verdicts/measurement.js';
import type { Track, TrackPart } from '../tracks/track.js';

/** Computes a value from a part of a track, or says why this rig cannot give it. It notes the epochs that a route lost. */
export function measure(track: Track, part: TrackPart, compute: () => Measurement): Measurement {
  const reason = (part === 'ranges' ? undefined : track.lacks.fixes) ?? track.lacks[part];
  if (reason) return unavailable(reason);
  const acquiring = track.epochs.reduce((total, { leftOut }) => total + (leftOut?.acquiring ?? 0), 0);
  const value = compute();
  if (acquiring === 0) return value;
  return value.restingOn({
    judged: value.epochs?.judged ?? track.epochs.length,
    setAside: { ...value.epochs?.setAside, acquiring },
  });
}

export const TRUTH = 'True positions and ranges: survey and cable lengths';

/** The largest uncertainty of the truth in a track, m. */
export function truthUncertainty(track: Track): number {
  return track.epochs.reduce((largest, { truth }) => Math.max(largest, truth.uncertainty ?? 0), 0);
}
