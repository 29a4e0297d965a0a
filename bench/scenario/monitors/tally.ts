import type { DataSheet, Field } from '../../../reports/record/data-sheet.js';
import type { Unwatched } from '../../../reports/record/schema.js';
import { addedCounts } from '../../../reports/record/set-aside.js';
import { Measurement } from '../../../reports/verdicts/measurement.js';
import type { RigFacts } from '../../rigs/facts.js';
import type { Check } from '../checks.js';
import type { Acquisition } from '../judge/acquisition.js';
import type { Finding, Ruling } from '../judge/ruling.js';
import { whereabouts } from '../measures/evidence.js';

/** What a monitor knows of a scenario. */
export interface History {
  facts: RigFacts;
  sheet: DataSheet;
  /** The fields that the data sheet or the driver says are not given. */
  omitted: readonly Field[];
  acquisition: Pick<Acquisition, 'longestAfter'>;
  epochs: readonly Ruling[];
}

/** A value, or why there was nothing to watch. */
export type Watched = Measurement | { unwatched: Unwatched; reason: string };

export interface Monitor {
  watch(history: History, tolerance?: number): Watched;
  limit: Check;
  description: string;
  /** The results without which there is nothing to watch. */
  needs?: 'ranges' | 'fixes' | 'either';
}

export const noOccasion = (reason: string): Watched => ({ unwatched: 'no occasion', reason });
export const notGiven = (what: string): Watched => ({
  unwatched: 'not given',
  reason: `the receiver gives no ${what}`,
});

const FIELD_NAMES = { accuracy: 'accuracy', snr: 'signal-to-noise ratio', used: 'flags of use' } as const;

/** Why a monitor that needs this field has nothing to watch, if the results lack it. */
export function withoutField({ omitted, epochs }: History, field: keyof typeof FIELD_NAMES): Watched | undefined {
  if (omitted.includes(field)) return notGiven(FIELD_NAMES[field]);
  if (!epochs.some(({ missing }) => missing.includes(field))) return undefined;
  const remedy = `If it has none, add "${field}" to "omits" in the data sheet`;
  return { unwatched: 'withheld', reason: `the receiver gave no ${FIELD_NAMES[field]}. ${remedy}` };
}

/** Notes on a value how many epochs it was made of, and how many more lacked a field that it needs. */
export function lackingField(value: Measurement, judged: number, lacking: number): Measurement {
  return lacking > 0 ? value.restingOn({ judged, setAside: { 'field missing': lacking } }) : value;
}

/** Counts the epochs at fault, or with `%` gives their share, and tells of the first. Undefined if the rule never applied. */
export function tally(
  epochs: readonly Ruling[],
  inspect: (epoch: Ruling, index: number) => Finding,
  unit: '' | '%' = '',
): Measurement | undefined {
  const findings = epochs.map(inspect);
  const misses = findings.flatMap((finding, i) =>
    typeof finding === 'object' ? { epoch: epochs[i], ...finding } : [],
  );
  const faults = misses.filter(({ setAside }) => !setAside);
  const judged = findings.filter((finding) => finding === 'met').length + faults.length;
  if (judged + misses.length === 0) return undefined;
  const [first] = faults;
  const detail =
    first && `In ${faults.length} of ${judged} epochs, first ${whereabouts(first.epoch.firmware)}: ${first.miss}.`;
  const value = new Measurement(unit ? (100 * faults.length) / (judged || 1) : faults.length, unit, {
    count: judged,
    detail,
  });
  const lost = misses.flatMap(({ setAside }) => (setAside ? { judged: 0, setAside: { [setAside]: 1 } } : []));
  return lost.length > 0 ? value.restingOn({ ...addedCounts(lost), judged }) : value;
}
