import { ANY_MESSAGE_ID, isData, type Message, TYPE } from './hislip-protocol.js';
import type { Chunk } from './link.js';

/** A reply is held back until its end vouches for it. A longer one is passed on as it comes. */
const MOST_HELD = 1 << 16; // bytes
/** Data that names no message is held until some does, up to the largest block. */
const MOST_UNNAMED = 257 << 20; // bytes

/** Sorts what a HiSLIP instrument sends into the reply to the last message and the stale, by IVI-6.1 3.1.2. */
export class Inbox {
  /** The id of the message that is not yet answered. Undefined if there is none, or the instrument numbers replies. */
  private awaited: number | undefined;
  /** Checked, and ready for the reader. */
  readonly ready: Chunk[] = [];
  /** A whole message whose end named no id. By the standard it is stale, but some instruments answer so. */
  unnamed: Buffer[] | undefined;
  /** `AsyncInterrupted` less `Interrupted` messages. They come in pairs, in either order. */
  interruptions = 0;
  /** Whether the reader has the start of a reply and not its end. */
  begun = false;
  /** Bytes that wait for the end of their message. */
  heldSize = 0;
  private held: Buffer[] = [];

  /** Forgets all that was said before the message with this id. */
  expect(id: number | undefined): void {
    this.awaited = id;
    this.begun = false;
    this.unnamed = undefined;
    this.forget();
  }

  add(message: Message): void {
    const { type, parameter, payload } = message;
    if (type === TYPE.interrupted || type === TYPE.asyncInterrupted) {
      this.interruptions += type === TYPE.interrupted ? -1 : 1;
      // The two channels race, so the second of a pair may come after the start of the next reply.
      if (type === TYPE.interrupted || this.interruptions > 0) this.forget();
    }
    if (!isData(message) || this.interruptions > 0) return;
    const end = type === TYPE.dataEnd;
    const named = this.awaited === undefined || parameter === this.awaited;
    if (!named && parameter !== ANY_MESSAGE_ID) {
      this.forget();
      return;
    }
    if (payload.length > 0 || this.held.length === 0) this.held.push(payload);
    this.heldSize += payload.length;
    if (this.heldSize > MOST_UNNAMED) throw new Error('HiSLIP: a reply does not end');
    if (end && !named && !this.begun) {
      this.unnamed = this.held;
      this.forget();
    } else if (end || this.awaited === undefined) this.pass(this.held.length, end);
    // The last piece stays, so that the reader cannot finish before the end has come.
    else if (this.begun || (named && this.heldSize > MOST_HELD)) this.pass(this.held.length - 1, false);
  }

  /** Takes the unnamed message for the reply, since no other has come. */
  acceptUnnamed(): void {
    this.held = this.unnamed ?? [];
    this.pass(this.held.length, true);
  }

  private pass(count: number, end: boolean): void {
    for (const [i, data] of this.held.splice(0, count).entries())
      this.ready.push({ data, end: end && i === count - 1 });
    this.heldSize = this.held[0]?.length ?? 0;
    this.begun = !end && this.awaited !== undefined;
    this.unnamed = undefined;
    if (end) this.awaited = undefined;
  }

  private forget(): void {
    if (this.begun) throw new Error('HiSLIP: the instrument withdrew the reply that it had begun');
    this.held = [];
    this.heldSize = 0;
  }
}
