import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import type { Client, Device, Reply } from '../../bench/virtual/servers/device.js';
import { LOOPBACK, listen } from '../../bench/virtual/servers/listener.js';
import { type Served, serve, type Transport } from '../../bench/virtual/servers/serve.js';
import type { Connection } from '../../instruments/connection.js';
import { blockHeader } from '../../instruments/scpi/block.js';
import { type Dialect, Session } from '../../instruments/scpi/session.js';
import { Random } from '../../src/numerics/random.js';
import { start } from './cli.js';

export const hasSocat = spawnSync('socat', ['-V']).status === 0;

export const IDENTITY = 'Example,Toy,1,1.0';

export type Script = Record<string, (client: Client) => Reply | undefined | Promise<Reply | undefined>>;

/** A small SCPI instrument with a level and a block of data. Its script adds commands, well behaved or not. */
export class ToyDevice implements Device {
  /** The start of each message received. */
  readonly heard: string[] = [];
  readonly errors: string[] = [];
  data: Buffer = Buffer.alloc(0);
  level = 0;
  online = true;
  connected?: (client: Client) => void;

  constructor(private readonly script: Script = {}) {}

  isOnline(): boolean {
    return this.online;
  }

  interrupted(): void {
    this.errors.push('-410,"Query INTERRUPTED"');
  }

  handle(message: Buffer, client: Client): ReturnType<Device['handle']> {
    const text = message.toString('latin1', 0, 60);
    this.heard.push(text);
    if (text in this.script) return this.script[text](client);
    if (text === '*IDN?') return `${IDENTITY}\n`;
    if (text === 'SYST:ERR?') return `${this.errors.shift() ?? '+0,"No error"'}\n`;
    if (text === 'LEV?') return `${this.level}\n`;
    if (text === 'DATA?') return [blockHeader(this.data.length), this.data, '\n'];
    if (text.startsWith('DATA #')) this.data = message.subarray(7 + Number(text[6]));
    else if (!text.startsWith('LEV ')) this.errors.push('-113,"Undefined header"');
    else if (Number(text.slice(4)) > 1000) this.errors.push('-222,"Data out of range"');
    else this.level = Math.round(Number(text.slice(4)));
    return undefined;
  }
}

/** Seeded bytes, rich in line ends, quotes and block marks. */
export function awkwardBytes(length: number): Buffer {
  const random = new Random('block', length);
  const awkward = Buffer.from('\n\r#"1\x11\x13');
  const pattern = Buffer.from(Array.from({ length: 1021 }, () => awkward[random.uint32() % 14] ?? random.uint32()));
  return Buffer.alloc(length, pattern);
}

/** Serves a device until the test ends. `serial` is a pseudo-terminal that socat joins to the device's socket. */
export async function offer(device: Device, transport: Transport | 'serial'): Promise<Served & { resource: string }> {
  const served = await serve(device, [transport === 'serial' ? 'socket' : transport], { portmapper: false });
  onTestFinished(served.close);
  const [resource] = served.resources;
  return { ...served, resource: transport === 'serial' ? await pseudoTerminal(portOf(resource)) : resource };
}

/** A session that is closed when the test ends. */
export function open(resource: string, dialect?: Dialect, connection: Partial<Connection> = {}): Session {
  const session = new Session({ name: 'toy', resource, timeout: 30, ...connection }, dialect);
  onTestFinished(() => session.close());
  return session;
}

export function portOf(resource: string): number {
  return Number(resource.match(/[:,](\d+)::/)?.[1]);
}

/** A server on loopback that does what `accept` says, until the test ends. Returns its port. */
export async function rawServer(accept: (socket: Socket) => void): Promise<number> {
  const listener = await listen(accept);
  onTestFinished(listener.close);
  return listener.port;
}

/** The same instrument behind a relay that passes on one byte at a time, both ways. */
export async function byteByByte(resource: string): Promise<string> {
  return relayed(resource, async (from, to) => {
    for await (const data of from) {
      for (const byte of data) await new Promise((resolve) => to.write(Buffer.of(byte), () => setImmediate(resolve)));
    }
  });
}

/** The same instrument behind a relay that passes on so many bytes a second, both ways. */
export async function throttled(resource: string, rate: number): Promise<string> {
  const step = Math.ceil(rate / 50);
  return relayed(resource, async (from, to) => {
    for await (const data of from) {
      for (let at = 0; at < data.length; at += step) {
        const piece = data.subarray(at, at + step);
        to.write(piece);
        await sleep((1000 * piece.length) / rate);
      }
    }
  });
}

/** The same instrument behind a relay that drops a second client. */
export async function forOneClient(resource: string): Promise<string> {
  let client: Socket | undefined;
  const port = await rawServer((near) => {
    if (client && !client.destroyed) return void near.destroy();
    client = near;
    const far = connect({ host: LOOPBACK, port: portOf(resource), noDelay: true });
    pipeline(near, far, near, () => [near.destroy(), far.destroy()]);
  });
  return resource.replace(`${portOf(resource)}::`, `${port}::`);
}

async function relayed(resource: string, relay: (from: Socket, to: Socket) => Promise<void>): Promise<string> {
  const port = await rawServer((near) => {
    const far = connect({ host: LOOPBACK, port: portOf(resource), noDelay: true });
    const end = (): Socket[] => [near.destroy(), far.destroy()];
    Promise.race([relay(near, far), relay(far, near)]).then(end, end);
  });
  return resource.replace(`${portOf(resource)}::`, `${port}::`);
}

export async function pseudoTerminal(port: number): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'ilt-tty-'));
  const path = join(folder, 'port');
  const socat = start('socat', ['-d', '-d', `PTY,link=${path},raw,echo=0`, `TCP:${LOOPBACK}:${port},nodelay`]);
  onTestFinished(async () => {
    socat.child.kill('SIGKILL');
    await socat.finished;
    rmSync(folder, { recursive: true });
  });
  await socat.printed(/starting data transfer/);
  return `ASRL${path}::INSTR`;
}
