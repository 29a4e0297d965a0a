// A check of fixes brings the localisation metrics of the very epochs that it judged, with no word from the scenario.
import type { LocalisationRecord } from '../../../reports/record/schema.js';
import type { Measurement } from '../../../reports/verdicts/measurement.js';
import { localisationOf } from '../../../src/positioning/localisation.js';
import type { Setup } from '../tracks/estimator.js';
import type { Track } from '../tracks/track.js';

/** s. A scene that is emitted anew jumps after a pause, which is no motion. */
const LONGEST_STEP = 1.5;

const judged = new WeakMap<Measurement, Track>();

/** Notes which track a measurement of fixes speaks of. */
export function ofFixesIn(track: Track, measurement: Measurement): Measurement {
  if (!measurement.unavailable) judged.set(measurement, track);
  return measurement;
}

/** `setup` is what the receiver was last told. */
export function localisationBehind(measurement: Measurement, setup: Setup | undefined): LocalisationRecord | undefined {
  const track = judged.get(measurement);
  const fixes = track?.epochs.flatMap(({ time, truth, fix }) =>
    truth.position ? [{ time, truth: truth.position, position: fix?.position }] : [],
  );
  if (!fixes?.length) return undefined;
  const noHeight =
    track?.lacks.height ?? (setup?.height === undefined ? undefined : 'the receiver was told its height');
  const floors = noHeight ? [] : setup?.site.floors?.map(({ z }) => z);
  const metrics = localisationOf(
    fixes.toSorted((a, b) => a.time - b.time),
    { floors, longestStep: LONGEST_STEP },
  );
  // A fix so far off that its square overflows cannot be stored.
  return Number.isFinite(metrics.errors?.spherical.rms ?? 0) ? { ...metrics, noHeight } : undefined;
}
