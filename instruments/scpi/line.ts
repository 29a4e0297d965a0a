import { TurnedAway } from '../visa/link.js';
import type { Resource } from '../visa/resource.js';

/** ms for which an instrument may still count its last client: one of ours, or one that we know nothing of. */
const LINGER = { afterOurs: 3000, afterOthers: 1500 };
const PAUSE = { least: 10, most: 200 }; // ms
const REFUSALS = ['ECONNREFUSED', 'ECONNRESET', 'EPIPE'];

const lines = new Map<string, Line>();

/** What is known of the way to an instrument. It outlives links and sessions. */
export class Line {
  /** An exchange broke off, so its reply may still come: on a serial line or behind a gateway, even on a new link. */
  replyOwed = false;
  private closedByUs = -Infinity;
  private refusedSince: number | undefined;

  static to(resource: Resource): Line {
    const key = JSON.stringify(resource);
    const line = lines.get(key) ?? new Line();
    lines.set(key, line);
    return line;
  }

  linkClosed(byUs: boolean): void {
    if (byUs) this.closedByUs = performance.now();
    this.refusedSince = undefined;
  }

  /** ms to wait before connecting again, or undefined if the failure is not that of an instrument between clients. */
  pauseAfter(error: unknown): number | undefined {
    if (!(error instanceof TurnedAway || REFUSALS.includes((error as NodeJS.ErrnoException)?.code ?? '')))
      return undefined;
    const now = performance.now();
    this.refusedSince ??= now;
    const until = Math.max(this.closedByUs + LINGER.afterOurs, this.refusedSince + LINGER.afterOthers);
    return now < until ? Math.min(Math.max((now - this.refusedSince) / 2, PAUSE.least), PAUSE.most) : undefined;
  }
}
