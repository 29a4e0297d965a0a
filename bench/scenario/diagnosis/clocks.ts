// The clock terms of several chains, and the time at which a fix is given.

import { horizontalDistance } from '../../../src/geodesy/types.js';
import { median } from '../../../src/numerics/statistics.js';
import { wrapRange } from '../../../src/signal/plan.js';
import { rangeErrors } from '../judge/tolerances.js';
import { saysContradiction } from '../measures/evidence.js';
import type { TrackEpoch } from '../tracks/track.js';
import { fixed, fixIsWorse, mostly, type Suspect, toleranceOf, type Witnessed } from './witnessed.js';

/** m between chains from which one clock term cannot serve both. */
const APART = 2;
/** s */
export const LONGEST_LAG = 3;
const LAG_STEP = 0.05;

/** Whether it may have taken the site's chains for one, though their ranges then contradict each other. */
export function mayMixChains({ firmware, setup, separatesChains }: Witnessed): boolean {
  if (separatesChains || new Set(setup?.site.transmitters.map(({ chain }) => chain)).size < 2) return false;
  const asOne = firmware.truth.signals.map((signal) => ({ ...signal, chain: 0 }));
  return [...rangeErrors(firmware, asOne).values()].some((error) => Math.abs(error) > APART);
}

/** The second chain's clock term minus the first's, m; NaN unless both are given. */
function between({ setup }: Witnessed, epoch: TrackEpoch | undefined): number {
  const [first, second] = new Set(setup?.site.transmitters.map(({ chain }) => chain));
  return wrapRange((epoch?.fix?.clocks[second] ?? Number.NaN) - (epoch?.fix?.clocks[first] ?? Number.NaN));
}

/** It has a term for one chain alone, or the same for both, or it finds a contradiction that only one term would give. */
function hasOneTerm(epoch: Witnessed): boolean {
  const { firmware, resolved } = epoch;
  if (!(Math.abs(between(epoch, resolved)) > APART) || !fixIsWorse(epoch)) return false;
  if (!firmware.fix?.position) return !epoch.separatesChains && saysContradiction(firmware);
  return new Set(Object.values(firmware.fix.clocks)).size === 1;
}

const termError = (epoch: Witnessed): number =>
  wrapRange(between(epoch, epoch.firmware) - between(epoch, epoch.resolved));

export const clocks: Suspect = {
  blame: (epoch) =>
    hasOneTerm(epoch) ||
    (epoch.fixJudged && !fixIsWorse(epoch) && Math.abs(termError(epoch)) > APART + toleranceOf(epoch)),
  pattern(blamed) {
    if (mostly(blamed, hasOneTerm))
      return 'Its ranges are right, and give the fix with a clock term for each chain. It behaves as if it had one term for all.';
    const negated = (epoch: Witnessed): number => between(epoch, epoch.firmware) + between(epoch, epoch.resolved);
    if (mostly(blamed, (epoch) => Math.abs(wrapRange(negated(epoch))) < APART))
      return 'Its ranges and fixes are right. Its clock terms have the wrong sign.';
    const errors = blamed.map((epoch) => Math.abs(termError(epoch))).filter(Number.isFinite);
    if (errors.length < blamed.length) return undefined;
    return `Its ranges and fixes are right. Its clock terms differ by typically ${fixed(median(errors))} from what those ranges give.`;
  },
};

/** How many fixes are unlike the bench's of so many seconds before, and the summed distance of the others, m. */
function mismatchAt(epochs: readonly Witnessed[], lag: number): { count: number; distance: number } {
  let [earlier, count, distance] = [0, 0, 0];
  for (const [i, { firmware, setup, awaited, betweenFixes }] of epochs.entries()) {
    const due = firmware.time - lag + LAG_STEP / 2;
    while (earlier < i && (epochs[earlier].setup !== setup || epochs[earlier + 1].firmware.time <= due)) earlier++;
    if (awaited || betweenFixes) continue;
    const [fix, then] = [firmware.fix?.position, epochs[earlier].bench.fix?.position];
    const apart = fix && then ? horizontalDistance(fix, then) : fix || then ? Infinity : 0;
    if (apart > toleranceOf(epochs[earlier])) count++;
    else distance += apart;
  }
  return { count, distance };
}

/** The least and most s by which the fixes may follow the bench's, if that explains nearly all that they differ by. */
export function lagOf(epochs: readonly Witnessed[]): [number, number] | undefined {
  if (epochs.some(({ lacks }) => lacks.bench.fixes || lacks.firmware.fixes)) return undefined;
  const lags = Array.from({ length: Math.round(LONGEST_LAG / LAG_STEP) + 1 }, (_, i) => i * LAG_STEP);
  const fits = lags.map((lag) => ({ lag, ...mismatchAt(epochs, lag) }));
  const [best] = fits.toSorted((a, b) => a.count - b.count || a.distance - b.distance);
  // A fix that never changes fits the longest lag as well as any.
  const isBounded = fits[fits.length - 1].count > best.count;
  if (!isBounded || fits[0].count < 5 || best.count > 0.1 * fits[0].count) return undefined;
  // Between two captures there are no epochs that could tell lags apart.
  const alike = fits.filter(({ count, distance }) => count === best.count && distance <= 1.1 * best.distance);
  return [alike[0].lag, alike[alike.length - 1].lag];
}
