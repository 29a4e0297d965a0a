// After power, a new site or a break in the signal, each result has its time to come. Nothing else gives it that time.
import { Measurement } from '../../../reports/verdicts/measurement.js';
import { TRANSMITTER_COUNT } from '../../../src/signal/plan.js';

/** The fix, or the range of the transmitter with this number. */
export type Result = 'fix' | number;
/** `start` is power or a new site. */
export type Cause = 'start' | 'break';

/** A result in one epoch. One that is `expected` is waited for, and one that is `owed` also uses up its time. */
export type Standing = 'given' | 'owed' | 'expected' | 'not expected';

interface Wait {
  cause: Cause;
  /** s from the scenario's start; absent until the result is first owed. */
  began?: number;
  /** s for which it has been missing while it was owed, and while it was owed or expected. */
  owed: number;
  waited: number;
  /** What was missing last, in words. */
  lacking?: string;
  ranOut?: boolean;
}

export const RESULTS: Result[] = ['fix', ...Array.from({ length: TRANSMITTER_COUNT }, (_, i) => i + 1)];

export class Acquisition {
  private readonly pending = new Map<Result, Wait>();
  /** The results whose signal is away. Their time starts when it is back. */
  private readonly interrupted = new Set<Result>();
  /** A result that once missed its time gets no other, or a dead receiver would cost the limit at every step. */
  private readonly forfeited = new Set<Result>();
  private readonly longest = new Map<Cause, Wait>();
  private slowest?: number;

  constructor(
    /** s */
    readonly limits: Record<Cause, number>,
    /** s between epochs */
    private readonly interval: number,
  ) {}

  /** The longest that the receiver has needed so far, s; undefined before its first acquisition. */
  get timeNeeded(): number | undefined {
    return this.slowest;
  }

  restart(cause: Cause, results: readonly Result[] = RESULTS): void {
    for (const result of results.filter((one) => !this.forfeited.has(one))) {
      // A break before the first result does not shorten the time after a start.
      const first = this.pending.get(result)?.cause === 'start' ? 'start' : cause;
      this.pending.set(result, { cause: first, owed: 0, waited: 0 });
    }
  }

  signal(result: Result, isPresent: boolean): void {
    if (!isPresent) this.interrupted.add(result);
    else if (this.interrupted.delete(result)) this.restart('break', [result]);
  }

  /** Whether the result is still waited for in an epoch that stands for `span` seconds. */
  isAwaited(
    result: Result,
    standing: Standing,
    { time, span, status }: { time: number; span: number; status?: string },
  ): boolean {
    const wait = this.pending.get(result);
    if (!wait || standing === 'not expected') return false;
    const limit = this.limits[wait.cause] + this.interval / 2;
    // The time before the first epoch of a wait may lie before the signal came back.
    const seconds = wait.waited > 0 ? span : this.interval;
    if (standing !== 'expected') wait.began ??= time;
    if (standing !== 'given') {
      wait.waited += seconds;
      wait.lacking =
        result !== 'fix' ? `it gave no range for TM${result}` : status ? `it said "${status}"` : 'it gave no status';
    }
    if (standing === 'owed') wait.owed += seconds;
    wait.ranOut = wait.owed > limit;
    if (wait.ranOut) this.forfeited.add(result);
    if (wait.ranOut || standing === 'given') this.pending.delete(result);
    if (standing === 'given') this.slowest = Math.max(this.slowest ?? 0, wait.waited > limit ? 0 : wait.waited);
    if (wait.began !== undefined && wait.owed > (this.longest.get(wait.cause)?.owed ?? -1))
      this.longest.set(wait.cause, wait);
    return standing === 'owed' ? !wait.ranOut : standing === 'expected' && wait.waited <= limit;
  }

  /** The longest time for which a result was owed after one of these causes. It is late by up to one epoch. */
  longestAfter(causes: readonly Cause[]): Measurement | undefined {
    const [wait] = causes.flatMap((cause) => this.longest.get(cause) ?? []).sort((a, b) => b.owed - a.owed);
    if (!wait) return undefined;
    const { began = 0, owed, lacking, ranOut } = wait;
    const bounds = ranOut ? { above: Infinity } : { below: Math.min(owed, this.interval) };
    const end = ranOut ? ', and that had not changed when its time ran out' : '';
    const detail = lacking && `From ${began.toFixed(2)} s on ${lacking}${end}.`;
    return new Measurement(Number(owed.toFixed(3)), 's', { ...bounds, detail });
  }
}
