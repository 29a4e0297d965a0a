import { CancelledError, excerpt, InstrumentError, type QueuedError, RejectedError, ReplyError } from '../errors.js';
import { type Expected, readsAs } from './read-back.js';
import { Turns, unlessAborted } from './turns.js';
import { parseBoolean, parseNumber } from './values.js';
import type { Request, Steps, Wire } from './wire.js';

export interface CallOptions {
  /** Seconds. A transfer that keeps moving may take longer. */
  timeout?: number;
  signal?: AbortSignal;
}

export interface BlockOptions extends CallOptions {
  /** A block that announces more is refused unread. 256 MiB by default. */
  maxBytes?: number;
  /** Reads the error queue after the reply, for a message that also holds settings. */
  checkErrors?: boolean;
  /** Sent straight after the command, which so ends in its own comma or blank. */
  block?: Uint8Array;
}

export interface ReadBackOptions extends CallOptions {
  /** How far a number may be from the one expected, in its own unit. */
  tolerance?: number;
}

/** The calls that can be made on an instrument. Concurrent callers take turns. */
export class Exchange {
  private readonly turns = new Turns();

  /** Every call ends when one of `lifetime` fires. */
  constructor(
    protected readonly wire: Wire,
    private readonly lifetime: AbortSignal[],
    private readonly timeout?: number,
  ) {}

  /** The instrument's name, as errors give it. */
  get name(): string {
    return this.wire.name;
  }

  /** Sends a command and checks nothing. */
  write(command: string, options: CallOptions = {}): Promise<void> {
    return this.perform('command', command, options, (dialogue, deadline) => dialogue.send(command, deadline));
  }

  /** Sends a command, then reads the error queue and throws a `RejectedError` if it holds anything. */
  set(command: string, options: CallOptions = {}): Promise<void> {
    return this.setChecked(command, undefined, options);
  }

  /** Like `set`, with a block straight after `command`, which so ends in its own comma or blank. */
  setBlock(command: string, block: Uint8Array, options: CallOptions = {}): Promise<void> {
    return this.setChecked(command, block, options);
  }

  /** `set`, then `query`, whose reply must be as expected. Returns that reply. */
  setVerified(command: string, query: string, expected: Expected, options: ReadBackOptions = {}): Promise<string> {
    return this.exclusive(async (exchange) => {
      await exchange.set(command);
      return exchange.queryAs(query, (reply) => {
        if (readsAs(reply, expected, options.tolerance)) return reply;
        throw new ReplyError(this.name, command, `${query} reads back ${excerpt(reply)}, not ${expected}`);
      });
    }, options);
  }

  /** Sends a command and returns the line that answers it. */
  query(command: string, options: CallOptions = {}): Promise<string> {
    return this.perform('query', command, options, (dialogue, deadline) => dialogue.query(command, deadline));
  }

  /** `query`, with the reply passed through a parser whose errors then name instrument and command. */
  async queryAs<T>(command: string, parse: (reply: string) => T, options?: CallOptions): Promise<T> {
    const reply = await this.query(command, options);
    try {
      return parse(reply);
    } catch (error) {
      if (error instanceof InstrumentError || !(error instanceof Error)) throw error;
      throw new ReplyError(this.name, command, error.message, { cause: error });
    }
  }

  queryNumber(command: string, options?: CallOptions): Promise<number> {
    return this.queryAs(command, parseNumber, options);
  }

  queryBoolean(command: string, options?: CallOptions): Promise<boolean> {
    return this.queryAs(command, parseBoolean, options);
  }

  /** The data of the block that answers the command. It has an `ArrayBuffer` to itself. */
  async queryBlock(command: string, options: BlockOptions = {}): Promise<Buffer> {
    const reply = await this.queryAny(command, options);
    if (typeof reply !== 'string') return reply;
    throw new ReplyError(this.name, command, `expected a binary block, got ${excerpt(reply)}`);
  }

  /** For a command whose reply may be text or a block. */
  queryAny(command: string, options: BlockOptions = {}): Promise<string | Buffer> {
    return this.perform('query', command, options, async (dialogue, deadline) => {
      if (options.checkErrors) await dialogue.readOldErrors(deadline);
      const reply = await dialogue.ask(command, deadline, options.maxBytes, options.block);
      if (options.checkErrors) this.rejectOn(await dialogue.readErrors(deadline), command);
      return reply;
    });
  }

  /** The next line from a device that talks unasked. A timeout here keeps the link and loses nothing. */
  readLine(options: CallOptions = {}): Promise<string> {
    return this.perform('listen', undefined, options, (dialogue, deadline) => dialogue.line(deadline));
  }

  /** Drops what a talker has said so far, so that `readLine` gives what it says from now on. */
  discardInput(options: CallOptions = {}): Promise<void> {
    return this.perform('listen', undefined, options, async (dialogue) => void dialogue.reader.discard(true));
  }

  /**
   * Keeps other callers out while `steps` runs. Its calls must go to the exchange that it is given: one on the
   * session would wait for `steps` to end. `options` apply to each of them.
   */
  exclusive<T>(steps: (exchange: Exchange) => Promise<T>, options: CallOptions = {}): Promise<T> {
    return this.inTurn(undefined, options, async (signal) => {
      const over = new AbortController();
      const exchange = new Exchange(this.wire, [signal, over.signal], options.timeout ?? this.timeout);
      try {
        return await unlessAborted(steps(exchange), signal);
      } finally {
        over.abort('its exclusive exchange has ended');
        await exchange.idle();
      }
    });
  }

  protected idle(): Promise<void> {
    return this.turns.idle();
  }

  private setChecked(command: string, block: Uint8Array | undefined, options: CallOptions): Promise<void> {
    return this.perform('command', command, options, async (dialogue, deadline) => {
      this.rejectOn(await dialogue.sendChecked(command, deadline, block), command);
    });
  }

  private rejectOn(errors: QueuedError[], command: string): void {
    if (errors.length > 0) throw new RejectedError(this.name, command, errors);
  }

  private async perform<T>(
    kind: Request['kind'],
    command: string | undefined,
    options: CallOptions,
    steps: Steps<T>,
  ): Promise<T> {
    if (/[\r\n]/.test(command ?? '')) throw new InstrumentError(this.name, command, 'a command cannot span lines');
    const timeout = options.timeout ?? this.timeout;
    return this.inTurn(command, options, (signal) => this.wire.perform({ kind, command, timeout, signal }, steps));
  }

  private async inTurn<T>(
    command: string | undefined,
    { signal }: CallOptions,
    job: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const signals = signal ? [...this.lifetime, signal] : this.lifetime;
    try {
      return await this.turns.take(signals, job);
    } catch (error) {
      const fired = signals.find(({ aborted }) => aborted);
      if (!fired) throw error;
      const why = fired.reason instanceof Error ? fired.reason.message : String(fired.reason);
      throw new CancelledError(this.name, command, `cancelled: ${why}`, { cause: fired.reason });
    }
  }
}
