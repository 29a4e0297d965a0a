import type { Socket } from 'node:net';
import { expect } from 'vitest';
import { LOOPBACK, listen } from '../../bench/virtual/servers/listener.js';
import type { Driver } from '../../instruments/driver.js';
import type { Role, Roles } from '../../instruments/roles/index.js';

/** The bytes that the driver must send next and those that answer them, terminators included; one character a byte. */
export type Step = [sent: string, reply?: string];

/** A look at the error queue that finds it empty. A link's first setting is preceded by one. */
export const NO_ERROR: Step = ['SYST:ERR?\n', '+0,"No error"\n'];

/** A command, and the look at the error queue that follows it. */
export const checked = (command: string, check: Step = NO_ERROR): Step[] => [[command], check];

/** Settings as `[header, value, reply]`, each sent, checked and read back. The reply is the value by default. */
export const readBack = (settings: string[][], check: Step = NO_ERROR): Step[] =>
  settings.flatMap(([header, value, reply = value]): Step[] => [
    ...checked(`${header} ${value}\n`, check),
    [`${header}?\n`, `${reply}\n`],
  ]);

/** The marker of each dialect, which a session sends once before its first query. It is no step of a driver's. */
const MARKERS: Step[] = [
  ['*IDN?\n', 'Any,Instrument,0,0\n'],
  ['*IDN?\r\n', 'Jackson Labs,Any,0,0\r\n'],
  ['MN?\r\n', 'MN=ANY\r\n'],
  ['ID?\r', 'PRS10_0.0_SN_0\r'],
];

/** Runs `use` against a loopback server that plays the steps. Fails on any other byte, and on steps left over. */
export async function transcript<R extends Role, Result>(
  driver: Driver<R>,
  steps: Step[],
  use: (instrument: Roles[R]) => Promise<Result>,
  { options = {}, greeting = '' }: { options?: Record<string, unknown>; greeting?: string } = {},
): Promise<Result> {
  const left = [...steps];
  const marked = new Set<Socket>();
  let unmatched = '';
  const play = (socket: Socket, data: Buffer): void => {
    unmatched += data.toString('latin1');
    for (;;) {
      const marker = marked.has(socket) ? undefined : MARKERS.find(([sent]) => unmatched.startsWith(sent));
      if (marker) marked.add(socket);
      else if (left.length === 0 || !unmatched.startsWith(left[0][0])) break;
      const [sent, reply = ''] = marker ?? left.shift();
      unmatched = unmatched.slice(sent.length);
      socket.write(reply, 'latin1');
    }
    if (!(left[0]?.[0] ?? '').startsWith(unmatched)) socket.destroy();
  };
  const server = await listen((socket) => socket.on('data', (data) => play(socket, data)).write(greeting));
  const instrument = await driver.open(
    { name: 'unit', resource: `TCPIP::${LOOPBACK}::${server.port}::SOCKET` },
    options,
  );
  try {
    return await use(instrument);
  } finally {
    await instrument.close();
    await server.close();
    expect(unmatched, `what was sent at step ${steps.length - left.length + 1}`).toBe(left[0]?.[0] ?? '');
    expect(left, 'steps left over').toEqual([]);
  }
}
