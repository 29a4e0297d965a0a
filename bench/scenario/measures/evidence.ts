// Words for a miss: when and where it was, how large, what the firmware claimed, and which stored epoch shows it.
import type { TrackEpoch } from '../tracks/track.js';

export const metres = (value: number): string => `${Number(Math.abs(value).toPrecision(3))} m`;

export function whereabouts({ time, truth: { position }, stored }: TrackEpoch): string {
  const place = position && ` at (${[position.x, position.y, position.z].map((value) => value.toFixed(1)).join(', ')})`;
  return `at ${time.toFixed(2)} s${place ?? ''}${stored ? `, ${stored}` : ''}`;
}

export function claimText({ fix }: TrackEpoch): string {
  return fix?.accuracy === undefined ? 'claiming no accuracy' : `claiming ${metres(fix.accuracy)}`;
}

export function fixMissText(epoch: TrackEpoch): string {
  const [fix, truth] = [epoch.fix?.position, epoch.truth.position];
  if (!fix || !truth) return 'there was no fix';
  const [east, north] = [fix.x - truth.x, fix.y - truth.y];
  const way = `${metres(east)} ${east < 0 ? 'west' : 'east'} and ${metres(north)} ${north < 0 ? 'south' : 'north'}`;
  return `the fix was ${way} of the truth, ${claimText(epoch)}`;
}

/** Counts the epochs that have no fix by the firmware's own words; empty if there are none. */
export function statusCounts(epochs: readonly TrackEpoch[]): string {
  const counts = new Map<string, number>();
  for (const { fix: { status = 'no answer', position } = {} } of epochs) {
    if (!position) counts.set(status, (counts.get(status) ?? 0) + 1);
  }
  const missing = [...counts.values()].reduce((total, count) => total + count, 0);
  const reasons = [...counts].map(([status, count]) => `'${status}' in ${count}`);
  return missing > 0 ? `No fix in ${missing} of ${epochs.length} epochs; the status was ${reasons.join(', ')}.` : '';
}

/** The item with the largest finite size. */
export function worstOf<T>(items: readonly T[], sizeOf: (item: T) => number): T | undefined {
  let [worst, largest]: [T | undefined, number] = [undefined, -Infinity];
  for (const item of items) {
    const size = sizeOf(item);
    if (size > largest && size < Infinity) [worst, largest] = [item, size];
  }
  return worst;
}

/** Whether it says that its solver ran, and found the ranges at odds. */
export function saysContradiction({ fix }: TrackEpoch): boolean {
  return /diverg|inconsist|resid|integr/i.test(fix?.status ?? '');
}
