import type { Measurement } from '../../../reports/verdicts/measurement.js';
import { countOf } from '../../../reports/verdicts/sampling.js';
import { whereabouts } from '../measures/evidence.js';
import type { WatchedEpoch } from './watched.js';

/** What is wrong with an epoch, false if nothing is, or undefined if it cannot be told there. */
export type Inspection = (epoch: WatchedEpoch, index: number) => string | false | undefined;

/** Counts the epochs at fault and tells of the first. Undefined if there was nothing to watch. */
export function tally(epochs: readonly WatchedEpoch[], inspect: Inspection): Measurement | undefined {
  const findings = epochs.map(inspect);
  const watched = findings.filter((finding) => finding !== undefined);
  if (watched.length === 0) return undefined;
  const count = countOf(watched.map(Boolean));
  const first = findings.findIndex(Boolean);
  if (first < 0) return count;
  return count.explained(
    `In ${count.value} of ${watched.length} epochs, first ${whereabouts(epochs[first].firmware)}: ${findings[first]}.`,
  );
}
