// Each epoch with what is needed to try one stage of a firmware apart from the others.
import { horizontalDistance } from '../../../src/geodesy/types.js';
import { audibleSignals } from '../judge/reception.js';
import type { Ruling } from '../judge/ruling.js';
import { placeError } from '../judge/tolerances.js';
import type { History } from '../monitors/tally.js';
import { epochSolver, type Setup } from '../tracks/estimator.js';
import type { Signal } from '../tracks/scene.js';
import type { TrackEpoch } from '../tracks/track.js';

export interface Witnessed extends Ruling {
  /** The transmitters that the data sheet promises to hear. */
  audible: Signal[];
  /** What the bench's solver makes of the firmware's own ranges. */
  resolved?: TrackEpoch;
  /** In some epoch it gave two chains different clock terms, so it has one for each. */
  separatesChains: boolean;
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

export function witnessed({ epochs, sheet }: Pick<History, 'epochs' | 'sheet'>): Witnessed[] {
  const solvers = new Map<Setup, ReturnType<typeof epochSolver>>();
  let changed = -Infinity;
  const separatesChains = epochs.some(({ firmware }) => new Set(Object.values(firmware.fix?.clocks ?? {})).size > 1);
  return epochs.map((epoch, i) => {
    const { firmware, setup, lacks } = epoch;
    const before = epochs[i - 1];
    if (before && before.setup === setup && hasChanged(before.firmware, firmware)) changed = firmware.time;
    const known = {
      audible: audibleSignals(firmware.truth, sheet),
      steadyFor: firmware.time - changed,
      separatesChains,
      ...epoch,
    };
    if (!setup || lacks.firmware.ranges || !firmware.truth.position) return known;
    const solve = solvers.get(setup) ?? epochSolver(setup);
    solvers.set(setup, solve);
    const ranges = [...new Map(firmware.ranges.map((range) => [range.transmitter, range])).values()];
    return { ...known, resolved: { ...solve({ ...firmware, ranges }), truth: firmware.truth } };
  });
}

function hasChanged({ truth: before }: TrackEpoch, { truth: now }: TrackEpoch): boolean {
  const moved = before.position && now.position && horizontalDistance(before.position, now.position) > 0;
  return moved || before.signals.length !== now.signals.length;
}

/** m within which a sound firmware's fix agrees with the bench's. */
export function toleranceOf({ bench }: Ruling): number {
  return SOLVERS_DIFFER + 2 * (bench.fix?.accuracy ?? 0);
}

/** The horizontal error that the samples and the firmware's own ranges both allow, m; Infinity if they give no fix. */
export function errorAllowed({ bench, resolved, lacks }: Witnessed): number {
  if (!resolved) return Infinity;
  return Math.max(placeError(resolved) ?? Infinity, lacks.bench.fixes ? 0 : (placeError(bench) ?? Infinity));
}

/** The fix is missing or far off, although its own ranges give a good one. */
export function fixIsWorse(epoch: Witnessed): boolean {
  const { firmware, lacks } = epoch;
  const allowed = errorAllowed(epoch);
  if (lacks.firmware.fixes || epoch.betweenFixes || allowed === Infinity) return false;
  const error = placeError(firmware);
  return error === undefined ? allowed < 1 && toleranceOf(epoch) < 4 : error > 2 * allowed + toleranceOf(epoch);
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
