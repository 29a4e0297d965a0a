import type { Counter } from '../../../instruments/roles/index.js';
import type { Measurement } from '../../../reports/verdicts/measurement.js';
import { slopeOf } from '../../../reports/verdicts/sampling.js';
import { unwrap } from '../../../src/numerics/statistics.js';
import type { LiveRig } from '../../live/live-rig.js';
import { valueIn } from '../../support/units.js';
import type { Series } from '../measures/clocks.js';
import { assertCount } from './count.js';
import type { Stage } from './stage.js';

export interface Clock {
  /** Seconds of rig time since the scenario began. */
  now(): Promise<number>;
  /** Seconds, or text with a unit. On a virtual rig it returns at once, with the time passed. */
  wait(time: number | string): Promise<void>;
}

export interface CounterControl {
  /** Starts one reading a second of the time from the first chain's pulse to the second's, and returns at once. */
  start(seconds: number): Promise<void>;
  /** Waits for the last reading. Values are in s; their times are good to a second. */
  fetch(): Promise<Series>;
}

export function clockControl(stage: Stage): Clock {
  return {
    now: async () => stage.sinceStart(await stage.journal.perform('Read the clock', ({ clock }) => clock.now())),
    async wait(time) {
      const seconds = valueIn('s', time);
      if (seconds > 0) await stage.journal.perform('Wait', ({ clock, signal }) => clock.wait(seconds, signal));
    },
  };
}

export function counterControl(stage: Stage): CounterControl {
  const name = stage.facts.counter?.instrument ?? '';
  const counter = (live: LiveRig): Promise<Counter> => live.instruments.get(name, 'counter');
  let started = 0;
  return {
    async start(seconds) {
      assertCount(seconds);
      stage.referenceOffset.counterStarted();
      started = await stage.journal.perform('Start the counter', async (live) => {
        await (await counter(live)).start(seconds);
        return live.clock.now();
      });
    },
    async fetch() {
      const value = await stage.journal.perform('Read the counter', async (live) =>
        (await counter(live)).fetch(live.signal),
      );
      stage.referenceOffset.counterRead();
      return { time: value.map((_, i) => stage.sinceStart(started) + i + 0.5), value };
    },
  };
}

const OFFSET_READINGS = 6;

/** The second reference's fractional frequency against the first's. A fast one gives its pulse earlier and earlier. */
export async function offsetByCounter(stage: Stage): Promise<Measurement> {
  const counter = counterControl(stage);
  await counter.start(OFFSET_READINGS);
  const { time, value } = await counter.fetch();
  return slopeOf(time, unwrap(value, 1), '').times(-1);
}
