import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '../connection.js';
import { defineDriver } from '../driver.js';
import { CancelledError, excerpt, TimeoutError } from '../errors.js';
import type { Identity, Receiver, ReceiverEpoch } from '../roles/index.js';
import { type Dialect, type Exchange, Session } from '../scpi/session.js';
import { parseResource } from '../visa/resource.js';
import { parseReport, type Report } from './nmea-sentences.js';
import { readOptions } from './options.js';

const DIALECT: Dialect = { terminator: '\r\n', serial: { baudRate: 4800 }, errors: 'none' };
/** Seconds to wait for the next report, unless the connection says otherwise. */
const TIMEOUT = 5;
/** A new link has handed over what a driver or serial server had stored after this many pauses of so many ms. */
const BACKLOG = { pauses: 10, pause: 10 };
const DAY = 86_400; // s

/** Only listens. Each use has a link of its own, so nothing piles up between captures. */
class NmeaReceiver implements Receiver {
  readonly feeds = { samples: false, ranges: false, fixes: true };
  readonly omits = ['accuracy'] as const;
  private closed = false;
  private session: Session | undefined;

  constructor(private readonly connection: Connection) {
    parseResource(connection.resource);
  }

  /** NMEA tells no more of a device than its talker code. */
  async identify(): Promise<Identity> {
    const { address } = await this.anyReport();
    return {
      maker: 'unknown',
      model: `NMEA 0183 talker ${address.slice(0, 2)}`,
      serial: 'unknown',
      firmware: 'unknown',
    };
  }

  async settings(): Promise<Record<string, string>> {
    const { address, fix } = await this.anyReport();
    return { sentence: address, status: fix.status };
  }

  /** The shorter of two steps, in case a sentence was lost. */
  async epochInterval(): Promise<number> {
    const times: number[] = [];
    for await (const { time } of this.capture(3)) times.push(time);
    return Math.min(times[1] - times[0], times[2] - times[1]);
  }

  async *capture(count: number, signal?: AbortSignal): AsyncIterable<ReceiverEpoch> {
    if (count === 0) return;
    const session = await this.open();
    try {
      for (let i = 0; i <= BACKLOG.pauses; i++) {
        if (i > 0) await sleep(BACKLOG.pause);
        await session.discardInput({ signal });
      }
      // The first report may have been measured before the capture began. It only starts the clock.
      let last = await this.nextReport(session, signal);
      const clock = new ReportClock(last);
      for (let i = 0; i < count; i++) {
        last = await this.nextReport(session, signal, last);
        yield { time: clock.advance(last), fix: last.fix };
      }
    } finally {
      await session.close();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.session?.close();
  }

  /** Ends any earlier use, since a serial port opens only once. */
  private async open(): Promise<Session> {
    if (this.closed) throw new CancelledError(this.connection.name, undefined, 'cancelled: it is closed');
    const earlier = this.session;
    const session = new Session(this.connection, DIALECT);
    this.session = session;
    await earlier?.close();
    return session;
  }

  private async anyReport(): Promise<Report> {
    const session = await this.open();
    try {
      return await this.nextReport(session);
    } finally {
      await session.close();
    }
  }

  /** After `last`, only its kind of sentence counts, and a position only with a new time. */
  private async nextReport(exchange: Exchange, signal?: AbortSignal, last?: Report): Promise<Report> {
    const seconds = this.connection.timeout ?? TIMEOUT;
    const end = performance.now() + 1000 * seconds;
    let heard: string | undefined;
    for (let left = seconds; left > 0; left = (end - performance.now()) / 1000) {
      const line = await exchange.readLine({ signal, timeout: left }).catch(unlessTimeout);
      if (line === undefined) break;
      const report = parseReport(line);
      if (report && (!last || follows(last, report))) return report;
      heard = line;
    }
    const hint =
      heard === undefined ? 'no line came; check the cable and the baud rate' : `the last line was ${excerpt(heard)}`;
    throw new TimeoutError(exchange.name, undefined, `no new GGA or GNS sentence within ${seconds} s: ${hint}`);
  }
}

function unlessTimeout(error: unknown): undefined {
  if (!(error instanceof TimeoutError)) throw error;
}

function follows(last: Report, next: Report): boolean {
  const repeated = next.fix.position && next.timeOfDay !== undefined && next.timeOfDay === last.timeOfDay;
  return next.address.slice(2) === last.address.slice(2) && !repeated;
}

/** The sentences' time, running on over midnight. Where a sentence has none, the time of arrival fills the gap. */
class ReportClock {
  private time: number;
  private timeOfDay: number | undefined;
  private arrival = performance.now();

  constructor({ timeOfDay }: Report) {
    this.timeOfDay = timeOfDay;
    this.time = timeOfDay ?? 0;
  }

  advance({ timeOfDay }: Report): number {
    const arrival = performance.now();
    const stated = timeOfDay === undefined || this.timeOfDay === undefined ? undefined : timeOfDay - this.timeOfDay;
    const step = stated === undefined ? (arrival - this.arrival) / 1000 : stated - DAY * Math.round(stated / DAY);
    this.time = Math.round(1e6 * (this.time + step)) / 1e6;
    this.timeOfDay = timeOfDay;
    this.arrival = arrival;
    return this.time;
  }
}

export const nmeaReceiver = defineDriver({
  role: 'receiver',
  open(connection, options) {
    readOptions(connection, options, {});
    return new NmeaReceiver(connection);
  },
});
