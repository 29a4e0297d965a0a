// One simulated instrument on connectors that a test can watch.
import { onTestFinished } from 'vitest';
import { type Ports, SIMULATORS, type Simulator } from '../../bench/virtual/instruments/catalog.js';
import type { GeneratorPort, RfOutput, RigTime, ScopePort } from '../../bench/virtual/ports.js';
import type { Client, Device } from '../../bench/virtual/servers/device.js';
import { serve } from '../../bench/virtual/servers/serve.js';
import { DRIVERS } from '../../instruments/drivers/catalog.js';
import type { Roles } from '../../instruments/roles/index.js';

/** Hands a device one message and returns its reply without the terminator; one character a byte. */
export type Ask = (message: string) => string;

export function asker(device: Device): Ask {
  return (message) => {
    const reply = device.handle(Buffer.from(message, 'latin1'), {} as Client) as string | (string | Uint8Array)[];
    const parts = [reply ?? ''].flat().map((part) => Buffer.from(part));
    return Buffer.concat(parts)
      .toString('latin1')
      .replace(/[\r\n]$/, '');
  };
}

export function simulator<R extends keyof Ports>(driver: string, port: Ports[R], model?: string): Device {
  return (SIMULATORS[driver] as Simulator<R>).create(port, { name: 'unit', model });
}

/** A built-in driver connected to its simulator until the test ends. `ask` goes past the driver. */
export async function simulated<R extends keyof Ports>(
  driver: string,
  port: Ports[R],
  options: { model?: string; [name: string]: unknown } = {},
): Promise<{ instrument: Roles[R]; ask: Ask }> {
  const device = simulator(driver, port, options.model);
  const served = await serve(device, ['socket']);
  onTestFinished(() => served.close());
  const instrument = (await DRIVERS[driver].open({ name: 'unit', resource: served.resources[0] }, options)) as Roles[R];
  onTestFinished(() => instrument.close());
  return { instrument, ask: asker(device) };
}

/** Bytes as a definite block for `Ask` or a transcript. */
export function block(bytes: Uint8Array): string {
  return `#${String(bytes.length).length}${bytes.length}${Buffer.from(bytes).toString('latin1')}`;
}

export function rigTime(start = 0): RigTime {
  let now = start;
  return {
    now: () => now,
    advanceTo(time) {
      now = Math.max(now, time);
    },
  };
}

interface WatchedPort extends GeneratorPort {
  /** Every state of the connector. */
  history: (RfOutput | undefined)[];
  reference: boolean;
  triggered: boolean;
  /** Tells the generator of a gap in its 10 MHz. */
  gap(): void;
}

/** Nothing takes time here. */
export function generatorPort(): WatchedPort {
  return {
    time: rigTime(),
    history: [],
    reference: true,
    triggered: false,
    gap() {},
    spend() {},
    receive() {},
    onReferenceLost(listener) {
      this.gap = listener;
    },
    triggeredSince() {
      return this.triggered;
    },
    output(rf) {
      this.history.push(rf);
    },
    hasReference() {
      return this.reference;
    },
  };
}

/** A sine on every channel, from phase 0 in each record. */
export function sinePort(volts: number, frequency: number): ScopePort {
  return {
    sample: ({ count, sampleRate }) =>
      new Float32Array(count).map((_, i) => volts * Math.sin((2 * Math.PI * frequency * i) / sampleRate)),
  };
}
