// How long scenarios take on a lab rig, if the receiver acquires at once and no check needs a second look.
import { EPOCH_INTERVAL } from '../../src/signal/plan.js';

/** s for each. A segment is 16 kB of a sequence, in a file of its own on some generators. */
const COSTS = { scenes: 3.05, uploads: 1, segments: 0.01, epochs: EPOCH_INTERVAL, records: 0.5, seconds: 1 };

/**
 * Seconds for so much work. A `scene` is an upload and the wait for its trigger; `uploads` are further ones, as for a
 * second generator or a sequence; `records` are a scope's.
 */
export function timeFor(work: Partial<typeof COSTS>): number {
  return Object.entries(work).reduce((total, [kind, count]) => total + count * COSTS[kind as keyof typeof COSTS], 0);
}

export function durationText(seconds: number): string {
  if (seconds < 90) return `${Math.max(Math.round(seconds), 1)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** For all of these times, of which some may be unknown; undefined if all are. */
export function totalText(times: readonly (number | undefined)[]): string | undefined {
  const known = times.filter((time) => time !== undefined);
  if (known.length === 0) return undefined;
  const unknown = times.length - known.length;
  const rest = unknown > 0 ? `, without ${unknown} of ${times.length} scenarios that give no estimate` : '';
  return `On a lab rig this takes about ${durationText(known.reduce((a, b) => a + b))}${rest}.`;
}

/** Undefined if the scenario gives no estimate, or its estimate fails: that must never stop a run. */
export function labTimeOf<P>(scenario: { labTime?(params: P): number }, params: P): number | undefined {
  try {
    const seconds = scenario.labTime?.(params);
    return Number.isFinite(seconds) ? seconds : undefined;
  } catch {
    return undefined;
  }
}
