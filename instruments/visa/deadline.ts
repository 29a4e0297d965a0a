const LONGEST_TIMER = 2 ** 31 - 1; // ms
/** Bytes that count as progress: about a second's worth at 9600 baud. */
const PROGRESS = 1024;

/** What a wait ends with when its time is up. A message tells what the link knows of the cause. */
export class Expired extends Error {}

/** The time allowed for one exchange, and its cancellation. Its timer keeps the process alive; links do not. */
export class Deadline {
  private readonly span: number;
  private timer: NodeJS.Timeout | undefined;
  private readonly waiters = new Set<(reason: unknown) => void>();
  private lastTurn: NodeJS.Immediate | undefined;
  private due = 0;
  private moved = 0;
  private ended: { reason: unknown } | undefined;

  constructor(
    readonly seconds: number,
    private readonly signal?: AbortSignal,
  ) {
    this.span = Math.min(seconds * 1000, LONGEST_TIMER);
    this.renew();
    signal?.addEventListener('abort', this.cancel);
  }

  /** Milliseconds left. */
  get remaining(): number {
    return Math.max(0, Math.ceil(this.due - performance.now()));
  }

  /** Starts the time again with each KiB of a transfer. */
  progress(bytes: number): void {
    this.moved += bytes;
    if (this.moved >= PROGRESS && !this.ended) this.renew();
  }

  /** Starts the time again, even if it was up. A cancellation stays. */
  renew(): this {
    if (this.ended?.reason instanceof Expired) this.ended = undefined;
    if (this.signal?.aborted) this.cancel();
    this.moved = 0;
    this.countFrom(performance.now());
    this.timer ??= setTimeout(this.expire, this.span);
    return this;
  }

  /** Lets the time start no earlier than `start`, as `performance.now()` counts. */
  countFrom(start: number): void {
    this.due = Math.max(this.due, start + this.span);
  }

  /** A wait that may come to nothing: undefined after `seconds`. It does not use up this deadline's time. */
  async briefly<T>(seconds: number, wait: (deadline: Deadline) => Promise<T>): Promise<T | undefined> {
    const brief = new Deadline(Math.min(seconds, this.seconds), this.signal);
    try {
      return await wait(brief);
    } catch (error) {
      if (error instanceof Expired) return undefined;
      throw error;
    } finally {
      brief.release();
      this.renew();
    }
  }

  check(): void {
    if (this.ended) throw this.ended.reason;
  }

  /** The promise's result, unless the deadline ends first. */
  race<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.ended) reject(this.ended.reason);
      this.waiters.add(reject);
      promise.then(resolve, reject).then(() => this.waiters.delete(reject));
    });
  }

  release(): void {
    clearTimeout(this.timer);
    clearImmediate(this.lastTurn);
    this.signal?.removeEventListener('abort', this.cancel);
  }

  /** Timers run before input is polled, so a reply that came while this process was busy gets one more turn. */
  private readonly expire = (): void => {
    this.lastTurn = setImmediate(() => {
      const { remaining } = this;
      this.timer = remaining > 0 ? setTimeout(this.expire, Math.min(remaining, LONGEST_TIMER)) : undefined;
      if (remaining === 0) this.end(new Expired());
    });
  };

  private readonly cancel = (): void => this.end(this.signal?.reason);

  private end(reason: unknown): void {
    this.ended ??= { reason };
    for (const reject of this.waiters) reject(this.ended.reason);
    this.waiters.clear();
  }
}
