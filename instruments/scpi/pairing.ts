import { setTimeout as sleep } from 'node:timers/promises';
import type { Deadline } from '../visa/deadline.js';
import type { Link } from '../visa/link.js';
import type { Marker } from './marker.js';
import type { Messages } from './messages.js';

/** s of waiting */
const PATIENCE = {
  /** For the reply to a marker that this instrument has never answered. */
  untriedMarker: 1,
  /** For a greeting, where there is no marker. */
  greeting: 0.5,
  /** For what follows a line that may not be the reply. */
  sequel: 0.5,
  /** For a reply behind an empty line, before the marker is asked whether one is coming. */
  afterBlank: 0.25,
};

type Reply = string | Buffer;

/**
 * Keeps replies paired with their queries. Silence cannot show that no greeting or stale reply is on its way, but the
 * reply to a marker does, because instruments answer in order.
 */
export class Pairing {
  /** Whether the next thing that the instrument says will answer the next query. */
  inStep: boolean;
  private readonly opened = performance.now();
  /** What became of the marker, until the first reply after it has been read. */
  private lastMarker: 'matched' | 'owed' | undefined;
  private afterBlock = false;

  constructor(
    private readonly link: Pick<Link, 'clear' | 'startsInStep'>,
    private readonly messages: Messages,
    private readonly knownMarker: Marker | undefined,
  ) {
    this.inStep = link.startsInStep === true;
  }

  get marker(): Marker | undefined {
    return this.knownMarker?.standing === 'ignored' ? undefined : this.knownMarker;
  }

  /** Gets past all that the instrument has said or still owes. */
  async regain(deadline: Deadline): Promise<void> {
    const { marker, messages } = this;
    if (marker) {
      messages.discard();
      await messages.send(marker.query, deadline);
      const skip = (within: Deadline): Promise<void> => messages.skipTo(marker, within);
      await (marker.standing === 'answered' ? skip(deadline) : deadline.briefly(PATIENCE.untriedMarker, skip));
      this.lastMarker = marker.standing === 'answered' ? 'matched' : 'owed';
    } else if (!this.link.clear) {
      const left = PATIENCE.greeting - (performance.now() - this.opened) / 1000;
      if (left > 0) await deadline.briefly(left, (brief) => brief.race(sleep(1000 * left)));
    }
    messages.discard();
    deadline.renew();
    this.inStep = true;
  }

  /** The reply to the query just sent. */
  async reply(deadline: Deadline, maxBytes: number): Promise<Reply> {
    const { marker, messages, lastMarker } = this;
    const command = messages.lastCommand;
    const next = (within: Deadline): Promise<Reply> => messages.next(within, maxBytes);
    this.lastMarker = undefined;
    let reply = await next(deadline);
    if (marker && lastMarker === 'owed') reply = await this.pastOwedMarker(reply, marker, next, deadline);
    else if (marker && lastMarker && typeof reply === 'string' && marker.matches(reply)) {
      // What was taken for the marker's reply may have been a greeting of the same form, and this the true one.
      const sequel = marker.isAskedBy(command) ? reply : await deadline.briefly(PATIENCE.sequel, next);
      if (sequel !== undefined) [messages.markerReply, reply] = [reply, sequel];
    }
    if (reply === '') reply = await this.pastBlank(next, deadline);
    if (typeof reply === 'string') this.knownMarker?.learn(command, reply);
    // A twin of the marker's reply would have come by now, and another query may well give the same text.
    if (!this.knownMarker?.isAskedBy(command)) messages.markerReply = undefined;
    this.afterBlock = typeof reply !== 'string';
    return reply;
  }

  /** The instrument is slow, and the marker's reply comes before the query's; or it ignores the marker. */
  private async pastOwedMarker(
    first: Reply,
    marker: Marker,
    next: (within: Deadline) => Promise<Reply>,
    deadline: Deadline,
  ): Promise<Reply> {
    const { messages } = this;
    const sequels = async (brief: Deadline): Promise<void> => {
      while (typeof reply === 'string' && !marker.matches(reply)) {
        const sequel = await next(brief);
        messages.noteDiscarded(reply);
        reply = sequel;
      }
    };
    let reply = first;
    // Where messages have ends, a query makes the instrument drop the reply that it owed.
    if (!this.link.clear) await deadline.briefly(PATIENCE.sequel, sequels);
    if (typeof reply !== 'string' || !marker.matches(reply)) {
      marker.standing = 'ignored';
      return reply;
    }
    marker.standing = 'answered';
    messages.markerReply = reply;
    return marker.isAskedBy(messages.lastCommand) ? reply : next(deadline);
  }

  /** An empty line is a spare terminator if a reply follows it, and else the reply. */
  private async pastBlank(next: (within: Deadline) => Promise<Reply>, deadline: Deadline): Promise<Reply> {
    const { messages } = this;
    const marker = this.link.clear ? undefined : this.marker;
    if (!marker && !this.afterBlock) return '';
    const filled = async (within: Deadline): Promise<Reply> => {
      for (;;) {
        const reply = await next(within);
        if (reply !== '') return reply;
      }
    };
    const reply = await deadline.briefly(marker ? PATIENCE.afterBlank : deadline.seconds, filled);
    if (reply !== undefined || !marker) return reply ?? '';
    await messages.send(marker.query, deadline);
    const first = await filled(deadline);
    if (typeof first === 'string' && marker.matches(first)) return '';
    await messages.skipTo(marker, deadline);
    return first;
  }
}
