// What is always true of a sound receiver, as checks that the bench records by itself from every epoch.
import type { Measurement } from '../../../reports/verdicts/measurement.js';
import { atLeast, atMost, type Check, type CheckOptions, within } from '../checks.js';
import { fixAgainstRanges, grossErrors, snrError } from './errors.js';
import { ALERT_LIMIT, accuracyHolds, accuracyUseful, hazardousFixes } from './integrity.js';
import { falseFixes, falseRanges, gaps, timeTags } from './presence.js';
import type { History } from './watched.js';

type Monitor = [watch: (history: History) => Measurement | undefined, limit: Check, description: string];

const none = atMost(0);

const MONITORS = {
  timeTags: [timeTags, none, 'Epochs whose time tag is out of step'],
  falseRanges: [falseRanges, none, 'Epochs with a range for a silent transmitter, or two for one'],
  falseFixes: [falseFixes, none, 'Fixes with fewer than three transmitters on the air'],
  gaps: [gaps, none, "Clean epochs without a range, or without a fix where the bench's estimator has one"],
  grossErrors: [grossErrors, none, 'Epochs with a range, position or height that is metres off'],
  fixAgainstRanges: [fixAgainstRanges, none, "Clean fixes that the firmware's own ranges do not bear out"],
  snrError: [snrError, within('3 dB'), "Claimed SNR minus that of the samples, worst transmitter's median"],
  accuracyHolds: [accuracyHolds, atLeast('80 %'), 'Clean fixes within their claimed 95 % radius'],
  accuracyUseful: [accuracyUseful, atLeast('90 %'), 'Clean fixes whose claimed radius is not needlessly large'],
  hazardousFixes: [hazardousFixes, none, `Fixes over ${ALERT_LIMIT} m off that claim to be well within that`],
} satisfies Record<string, Monitor>;

export type MonitorName = keyof typeof MONITORS;

/** Spread these into a scenario's `checks`. One that finds nothing to watch is left out of the results. */
export function monitors(options: Pick<CheckOptions, 'requirement'> = {}): Record<MonitorName, Check> {
  const checks = Object.entries(MONITORS).map(([name, [, limit, description]]) => [
    name,
    { ...limit, ...options, description, watches: name },
  ]);
  return Object.fromEntries(checks);
}

export function watchedValue(name: string, history: History): Measurement | undefined {
  return MONITORS[name as MonitorName][0](history);
}
