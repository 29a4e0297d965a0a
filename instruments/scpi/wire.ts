import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Connection, Traffic } from '../connection.js';
import { InstrumentError, LinkError, RejectedError, ReplyError, TimeoutError } from '../errors.js';
import { Deadline, Expired } from '../visa/deadline.js';
import { TurnedAway } from '../visa/link.js';
import { openLink } from '../visa/open.js';
import { parseResource, type Resource } from '../visa/resource.js';
import type { Dialect } from './dialect.js';
import { ClearFailed, Dialogue } from './dialogue.js';
import { Line } from './line.js';
import { Marker } from './marker.js';
import { MalformedReply } from './values.js';

const DEFAULT_TIMEOUT = 5; // s
/** The most that is spent on asking why a query went unanswered, in s. */
const DIAGNOSIS = 1;

const SYSTEM_ERRORS: Record<string, string> = {
  ECONNREFUSED: 'connection refused; check the port, and that remote control is enabled',
  ENOTFOUND: 'no such host',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'no route to the host',
  ENETUNREACH: 'no route to the network',
  ECONNRESET: 'the instrument closed the link',
  EPIPE: 'the instrument closed the link',
};

export interface Request {
  kind: 'command' | 'query' | 'listen';
  command: string | undefined;
  timeout: number | undefined;
  signal: AbortSignal;
}

export type Steps<T> = (dialogue: Dialogue, deadline: Deadline) => Promise<T>;

/** Keeps a link to one instrument: opens it when needed, gives it up after a failure, and says what went wrong. */
export class Wire {
  readonly name: string;
  private readonly resource: Resource;
  private dialogue: Dialogue | undefined;
  private closing: Promise<unknown> = Promise.resolve();
  private readonly marker: Marker | undefined;
  private readonly line: Line;
  private readonly debt: Pick<Line, 'replyOwed'>;

  constructor(
    private readonly connection: Connection,
    private readonly dialect: Dialect,
  ) {
    this.name = connection.name;
    this.resource = parseResource(connection.resource);
    this.marker = Marker.of(dialect);
    this.line = Line.to(this.resource);
    // Only a serial line carries a late reply over to a new session. On any other, RF off need not wait for one.
    this.debt = this.resource.transport === 'serial' ? this.line : { replyOwed: false };
  }

  /** Runs one exchange. No command is ever sent twice. */
  async perform<T>(request: Request, steps: Steps<T>): Promise<T> {
    // Two turns of the event loop hold one poll, which finds a link that the far end has dropped meanwhile.
    await nextTurn();
    await nextTurn();
    const dialogue = await this.ready(request);
    const deadline = new Deadline(this.timeoutOf(request), request.signal);
    const before = dialogue.reader.received;
    try {
      return await steps(dialogue, deadline);
    } catch (error) {
      const unheard = !dialogue.begun && request.kind !== 'listen';
      if (!(unheard && (await this.waitedForTurn(error, request))))
        throw await this.recover(error, request, deadline, dialogue.reader.received - before);
    } finally {
      deadline.release();
    }
    return this.perform(request, steps);
  }

  /** Gives up the link; resolves when its port is free. */
  async drop(): Promise<void> {
    const { dialogue } = this;
    if (dialogue?.answered || dialogue?.begun) this.line.linkClosed(dialogue.link.alive);
    if (dialogue) this.closing = Promise.all([this.closing, dialogue.link.close()]);
    this.dialogue = undefined;
    await this.closing;
  }

  private timeoutOf({ timeout }: Request): number {
    const usual = this.connection.timeout ?? this.dialect.timeout ?? DEFAULT_TIMEOUT;
    return timeout ?? Math.max(usual, this.dialogue?.answered ? 0 : (this.dialect.firstTimeout ?? 0));
  }

  /** Many instruments serve one client at a time, and take a while to notice that the last has gone. */
  private async waitedForTurn(error: unknown, { signal }: Request): Promise<boolean> {
    const pause = this.line.pauseAfter(error);
    if (pause === undefined) return false;
    await this.drop();
    await sleep(pause, undefined, { signal });
    return true;
  }

  private async ready(request: Request, clear = true): Promise<Dialogue> {
    if (this.dialogue?.link.alive) return this.dialogue;
    await this.drop();
    const deadline = new Deadline(this.timeoutOf(request), request.signal);
    try {
      const started = performance.now();
      const link = await openLink(this.resource, { ...this.dialect.serial, ...this.connection.serial }, deadline);
      const dialogue = new Dialogue(link, this.dialect, this.marker, (traffic) => this.report(traffic));
      this.dialogue = dialogue;
      deadline.check();
      this.report({ direction: 'note', text: `connected to ${this.connection.resource}` });
      if (request.kind !== 'listen') await this.settle(dialogue, performance.now() - started, deadline, clear);
      return dialogue;
    } catch (error) {
      const failure = this.connectionFailure(error, request, deadline);
      await this.drop();
      if (error instanceof ClearFailed) return this.ready(request, false);
      if (await this.waitedForTurn(error, request)) return this.ready(request, clear);
      this.marker?.forget();
      throw this.noted(failure);
    } finally {
      deadline.release();
    }
  }

  private async settle(dialogue: Dialogue, latency: number, deadline: Deadline, clear: boolean): Promise<void> {
    await dialogue.drain(latency, deadline);
    if (!dialogue.link.alive) throw new TurnedAway('the instrument closed the link');
    if (this.debt.replyOwed) await dialogue.resynchronise(deadline, clear);
    this.debt.replyOwed = false;
  }

  private connectionFailure(error: unknown, { command }: Request, { seconds }: Deadline): InstrumentError {
    const { name, resource } = this.connection;
    const unreachable = name === resource ? 'cannot connect' : `cannot reach ${resource}`;
    if (!(error instanceof Expired)) {
      return new LinkError(name, command, `${unreachable}: ${explain(error)}`, { cause: error });
    }
    if (!this.dialogue) return new LinkError(name, command, `${unreachable}: no answer within ${seconds} s`);
    const state =
      this.dialogue.reader.received > 0 ? 'keeps sending unasked' : 'has not answered since the last failure';
    return new TimeoutError(name, command, `not sent: the instrument ${state} (waited ${seconds} s)`);
  }

  private async recover(error: unknown, request: Request, deadline: Deadline, received: number): Promise<Error> {
    if (error instanceof RejectedError) return error;
    const failure = this.exchangeFailure(error, request, deadline, received);
    const timedOut = error instanceof Expired;
    if (request.kind === 'listen' && (timedOut || request.signal.aborted)) return failure;
    this.noted(failure);
    this.marker?.retry();
    this.debt.replyOwed = request.kind !== 'listen';
    const rejection = timedOut && request.kind === 'query' ? await this.diagnose(request, deadline) : undefined;
    if (this.debt.replyOwed || request.kind === 'listen') await this.drop();
    return rejection ?? failure;
  }

  /** A rejected query gets no reply. Many models keep an error queue for each link, so ask on the same one. */
  private async diagnose({ command = '', signal }: Request, { seconds }: Deadline): Promise<Error | undefined> {
    const { dialogue } = this;
    if (!(dialogue?.begun && dialogue.canResynchronise)) return undefined;
    const deadline = new Deadline(Math.min(seconds, DIAGNOSIS), signal);
    try {
      await dialogue.resynchronise(deadline);
      // The query errors, -400 to -499, only tell of the reply that was given up.
      const errors = (await dialogue.readErrors(deadline)).filter(({ code }) => code > -400 || code < -499);
      this.debt.replyOwed = false;
      return errors.length > 0
        ? new RejectedError(this.name, command, errors, `no reply within ${seconds} s; the instrument reports`)
        : undefined;
    } catch {
      return undefined;
    } finally {
      deadline.release();
    }
  }

  private exchangeFailure(error: unknown, request: Request, { seconds }: Deadline, received: number): InstrumentError {
    const { command, kind } = request;
    if (error instanceof InstrumentError) return error;
    const doubt = kind === 'command' ? '; the command may or may not have taken effect' : '';
    if (error instanceof MalformedReply) return new ReplyError(this.name, command, error.message + doubt);
    if (!(error instanceof Expired)) return new LinkError(this.name, command, explain(error) + doubt, { cause: error });
    const what = received > 0 ? `${received} bytes came, but no whole reply` : 'no reply';
    const cause = error.message && ` (${error.message})`;
    return new TimeoutError(this.name, command, `timed out: ${what} within ${seconds} s${cause}${doubt}`);
  }

  private noted(failure: InstrumentError): InstrumentError {
    this.report({ direction: 'note', text: failure.problem });
    return failure;
  }

  private report(traffic: Traffic): void {
    this.connection.onTraffic?.(traffic);
  }
}

function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const code = (error as NodeJS.ErrnoException).code ?? '';
  return SYSTEM_ERRORS[code] ?? (error.message.replace(/^Error:? /, '') || code);
}
