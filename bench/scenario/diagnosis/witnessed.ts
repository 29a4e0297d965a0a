// Each epoch with what is needed to try one stage of a firmware apart from the others.
import { horizontalDistance } from '../../../src/geodesy/types.js';
import { horizontalError } from '../measures/fixes.js';
import { slackOf, type WatchedEpoch } from '../monitors/watched.js';
import { epochSolver, type Setup } from '../tracks/estimator.js';
import type { TrackEpoch } from '../tracks/track.js';

export interface Witnessed extends WatchedEpoch {
  /** What the bench's solver makes of the firmware's own ranges. */
  resolved?: TrackEpoch;
  /** s since the true place or the set of transmitters last changed. */
  steadyFor: number;
}

export interface Suspect {
  /** Whether this stage went wrong in an epoch in which those before it did not. */
  blame(epoch: Witnessed): boolean;
  /** The pattern in the epochs that it was blamed for. Undefined withdraws the blame. */
  pattern(blamed: readonly Witnessed[], all: readonly Witnessed[]): string | undefined;
}

/** m by which two sound solvers may differ on the same ranges, beside the accuracy that the samples allow. */
const SOLVERS_DIFFER = 0.2;

export function witnessed(epochs: readonly WatchedEpoch[]): Witnessed[] {
  const solvers = new Map<Setup, ReturnType<typeof epochSolver>>();
  let changed = -Infinity;
  return epochs.map((epoch, i) => {
    const { firmware, setup, lacks } = epoch;
    const before = epochs[i - 1];
    if (before && before.setup === setup && hasChanged(before.firmware, firmware)) changed = firmware.time;
    const steadyFor = firmware.time - changed;
    if (!setup || lacks.firmware.ranges || !firmware.truth.position) return { ...epoch, steadyFor };
    const solve = solvers.get(setup) ?? epochSolver(setup);
    solvers.set(setup, solve);
    const ranges = [...new Map(firmware.ranges.map((range) => [range.transmitter, range])).values()];
    return { ...epoch, steadyFor, resolved: { ...solve({ ...firmware, ranges }), truth: firmware.truth } };
  });
}

function hasChanged({ truth: before }: TrackEpoch, { truth: now }: TrackEpoch): boolean {
  const moved = before.position && now.position && horizontalDistance(before.position, now.position) > 0;
  return moved || before.signals.length !== now.signals.length;
}

/** m within which a sound firmware's fix agrees with the bench's. */
export function toleranceOf({ bench }: WatchedEpoch): number {
  return SOLVERS_DIFFER + 2 * (bench.fix?.accuracy ?? 0);
}

/** The horizontal error that the samples and the firmware's own ranges both allow, m; Infinity if they give no fix. */
export function errorAllowed({ bench, resolved, lacks }: Witnessed): number {
  if (!resolved) return Infinity;
  return Math.max(horizontalError(resolved), lacks.bench.fixes ? 0 : horizontalError(bench));
}

/** The fix is missing or far off, although its own ranges give a good one. */
export function fixIsWorse(epoch: Witnessed): boolean {
  const { firmware, lacks } = epoch;
  const allowed = errorAllowed(epoch);
  if (lacks.firmware.fixes || allowed === Infinity) return false;
  if (!firmware.fix?.position) return allowed < 1 + slackOf(firmware.truth) && toleranceOf(epoch) < 4;
  return horizontalError(firmware) > 2 * allowed + toleranceOf(epoch) + slackOf(firmware.truth);
}

/** Whether nearly all of the items pass a test. */
export function mostly<T>(items: readonly T[], test: (item: T) => boolean): boolean {
  return items.length > 0 && items.filter(test).length >= 0.9 * items.length;
}

export const fixed = (metres: number): string => `${Math.abs(metres).toFixed(2)} m`;

export function namesOf(transmitters: readonly number[]): string {
  const ids = [...new Set(transmitters)].sort((a, b) => a - b);
  return ids.length > 4 ? `${ids.length} transmitters` : ids.map((id) => `TM${id}`).join(', ');
}
