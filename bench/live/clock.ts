import { setTimeout as sleep } from 'node:timers/promises';
import type { SimulatorControl } from '../virtual/control.js';

/** The time that passes at the rig, in seconds from any origin. */
export interface RigClock {
  now(): Promise<number>;
  wait(seconds: number, signal: AbortSignal): Promise<void>;
  /** YYYY-MM-DD */
  today(): Promise<string>;
}

export const wallClock: RigClock = {
  now: async () => performance.now() / 1000,
  wait: (seconds, signal) => sleep(seconds * 1000, undefined, { signal }),
  // Sweden writes its local date in the ISO form.
  today: async () => new Date().toLocaleDateString('sv'),
};

export function simulatedClock(simulator: SimulatorControl): RigClock {
  return {
    now: () => simulator.now(),
    async wait(seconds, signal) {
      signal.throwIfAborted();
      await simulator.advance(seconds);
    },
    today: () => simulator.today(),
  };
}
