import { once } from 'node:events';
import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Deadline } from './deadline.js';
import { TurnedAway } from './link.js';

/** Turns a byte stream, however it is split, into items. Throws on malformed input. */
export type Decoder<T> = (data: Buffer) => T[];

/** Reading pauses above this many bytes that nobody has asked for. */
const BACKLOG = 4 << 20;
/** What one arrival costs beyond its bytes, so that a flood of tiny ones is bounded too. */
const OVERHEAD = 256;
/**
 * Buffers at both ends swallow megabytes, and nothing tells how fast the instrument empties them. So what was sent is
 * taken to be under way at this many bytes a second, for at most so many ms, until the instrument says something.
 */
const SLOWEST_NETWORK = 20_000;
const LONGEST_UNDER_WAY = 60_000;
/** The fewest bytes whose time under way counts. */
const TRANSFER = 256;

/** A byte stream read as a queue of items. A wait that is given up loses nothing. */
export class Channel<T> {
  private items: T[] = [];
  private taken = 0;
  private backlog = 0;
  /** When all that was sent has surely arrived. */
  private deliveredBy = 0;
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly stream: Duplex,
    decode: Decoder<T>,
    private readonly bytesPerSecond = SLOWEST_NETWORK,
  ) {
    stream.on('data', (data: Buffer) => this.receive(data, decode));
    stream.on('error', (error) => this.fail(error));
    for (const event of ['end', 'close'])
      stream.on(event, () => this.fail(new TurnedAway('the instrument closed the link')));
  }

  get alive(): boolean {
    return !this.failure;
  }

  async next(deadline: Deadline): Promise<T> {
    deadline.check();
    deadline.countFrom(this.deliveredBy);
    while (this.taken === this.items.length) {
      if (this.failure) throw this.failure;
      // Bytes without an item are part of a long one.
      if (this.items.length === 0) deadline.progress(this.backlog);
      this.takeAll();
      await deadline.race(new Promise<void>((resolve) => (this.wake = resolve)));
    }
    return this.items[this.taken++];
  }

  takeAll(): T[] {
    const items = this.items.slice(this.taken);
    this.items = [];
    this.taken = 0;
    this.backlog = 0;
    this.stream.resume();
    return items;
  }

  /** Resolves when the operating system has taken the bytes. */
  async send(parts: Uint8Array[], deadline: Deadline): Promise<void> {
    deadline.check();
    if (this.failure) throw this.failure;
    const [data, now] = [Buffer.concat(parts), performance.now()];
    const duration = (1000 * data.length) / this.bytesPerSecond;
    // Short messages must not add up to a wait without end.
    if (data.length >= TRANSFER)
      this.deliveredBy = Math.min(Math.max(this.deliveredBy, now) + duration, now + LONGEST_UNDER_WAY);
    deadline.countFrom(this.deliveredBy);
    const sent = new Promise<void>((resolve, reject) => {
      this.stream.write(data, (error) => (error ? reject(error) : resolve()));
    });
    await deadline.race(sent);
  }

  close(): void {
    this.fail(new Error('the link was closed'));
  }

  private receive(data: Buffer, decode: Decoder<T>): void {
    try {
      for (const item of decode(data)) this.items.push(item);
    } catch (error) {
      this.fail(error as Error);
    }
    this.deliveredBy = 0;
    this.backlog += data.length + OVERHEAD;
    if (this.backlog > BACKLOG) this.stream.pause();
    this.wake?.();
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.stream.destroy();
    this.wake?.();
  }
}

export async function connectChannel<T>(
  { host, port }: { host: string; port: number },
  decode: Decoder<T>,
  deadline: Deadline,
): Promise<Channel<T>> {
  deadline.check();
  const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 }).unref();
  const channel = new Channel(socket, decode);
  try {
    await deadline.race(once(socket, 'connect'));
    return channel;
  } catch (error) {
    channel.close();
    throw error;
  }
}
