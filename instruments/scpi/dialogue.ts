import type { Traffic } from '../connection.js';
import { describeErrors, type QueuedError } from '../errors.js';
import { type Deadline, Expired } from '../visa/deadline.js';
import type { Link } from '../visa/link.js';
import { type Dialect, errorReaderOf } from './dialect.js';
import { type Marker, queriesIn } from './marker.js';
import { Messages } from './messages.js';
import { Pairing } from './pairing.js';
import type { Reader } from './reader.js';
import { MalformedReply } from './values.js';

const LARGEST_BLOCK = 256 << 20; // bytes
/** s for a device clear, which some instruments do not even refuse. */
const CLEAR_PATIENCE = 2;

/** Commands, their replies and their errors, on one open link. */
export class Dialogue {
  /** Whether the instrument has replied on this link yet. */
  answered = false;
  /** Whether more than the marker has been sent. Until then the exchange can start again on another link. */
  begun = false;
  readonly reader: Reader;
  private readonly messages: Messages;
  private readonly pairing: Pairing;
  /** Whether a query was sent and its reply not read. */
  private replyDue = false;
  private oldErrorsRead = false;

  constructor(
    readonly link: Link,
    private readonly dialect: Dialect,
    marker: Marker | undefined,
    private readonly report: (traffic: Traffic) => void,
  ) {
    this.messages = new Messages(link, dialect, marker, report);
    this.pairing = new Pairing(link, this.messages, marker);
    this.reader = this.messages.reader;
  }

  /** Sends a command. A setting never waits for the marker, since it may be the one that turns RF off. */
  async send(command: string, deadline: Deadline, block?: Uint8Array, asks = queriesIn(command) > 0): Promise<void> {
    const { messages, pairing } = this;
    // What has arrived before a command cannot be its reply, and more of it may follow.
    if ((messages.discard() && !messages.chatty) || this.replyDue) pairing.inStep = false;
    if (asks && !pairing.inStep) await pairing.regain(deadline);
    this.begun = true;
    this.replyDue = asks;
    await messages.send(command, deadline, block);
  }

  /** The next line that is not noise. */
  async line(deadline: Deadline): Promise<string> {
    return this.heard(await this.messages.line(deadline));
  }

  /** Sends a command and returns its reply, be it text or a block. */
  async ask(
    command: string,
    deadline: Deadline,
    maxBytes = LARGEST_BLOCK,
    block?: Uint8Array,
  ): Promise<string | Buffer> {
    await this.send(command, deadline, block, true);
    return this.reply(deadline, maxBytes);
  }

  async reply(deadline: Deadline, maxBytes: number): Promise<string | Buffer> {
    return this.heard(await this.pairing.reply(deadline, maxBytes));
  }

  async query(command: string, deadline: Deadline): Promise<string> {
    const reply = await this.ask(command, deadline);
    if (typeof reply === 'string') return reply;
    throw new MalformedReply(`expected text, got a block of ${reply.length} bytes`);
  }

  async readErrors(deadline: Deadline): Promise<QueuedError[]> {
    return errorReaderOf(this.dialect)?.((command) => this.query(command, deadline)) ?? [];
  }

  /** Sends a command and returns the errors that it caused. */
  async sendChecked(command: string, deadline: Deadline, block?: Uint8Array): Promise<QueuedError[]> {
    try {
      await this.readOldErrors(deadline);
    } catch (error) {
      // An instrument that has fallen mute may still obey, and the command may be the one that turns RF off.
      if (error instanceof Expired && !block) await this.send(command, deadline.renew(), undefined, false);
      throw error;
    }
    await this.send(command, deadline, block);
    return this.readErrors(deadline);
  }

  /** Empties the error queue once per link, so that errors from before are not blamed on a new command. */
  async readOldErrors(deadline: Deadline): Promise<void> {
    if (this.oldErrorsRead) return;
    const errors = await this.readErrors(deadline);
    if (errors.length > 0) this.report({ direction: 'note', text: `earlier errors: ${describeErrors(errors)}` });
    this.oldErrorsRead = true;
  }

  /** Drops what a new stream delivers unasked. `latency` is the time it took to open, in ms. */
  drain(latency: number, deadline: Deadline): Promise<void> {
    return this.messages.drain(latency, deadline);
  }

  /** Whether `resynchronise` can make sure that no earlier reply is still to come. */
  get canResynchronise(): boolean {
    return Boolean(this.link.clear) || this.pairing.marker?.standing === 'answered';
  }

  /** By a device clear if `clear` allows it and the instrument has one, or else by the marker. */
  async resynchronise(deadline: Deadline, clear = true): Promise<void> {
    this.replyDue = false;
    if (!(clear && (await this.clear(deadline)))) await this.pairing.regain(deadline);
  }

  private async clear(deadline: Deadline): Promise<boolean> {
    const { link } = this;
    if (!link.clear) return false;
    this.report({ direction: 'note', text: 'device clear' });
    const outcome = await deadline.briefly(CLEAR_PATIENCE, async (brief) => {
      try {
        await link.clear?.(brief);
        return 'cleared';
      } catch (error) {
        brief.check();
        return link.alive && !(error instanceof Expired) ? 'refused' : undefined;
      }
    });
    if (!outcome) throw new ClearFailed('the instrument did not answer a device clear');
    this.messages.discard(false);
    return outcome === 'cleared';
  }

  private heard<T>(reply: T): T {
    this.answered = true;
    this.replyDue = false;
    return reply;
  }
}

/** A device clear has cost the link. */
export class ClearFailed extends Error {}
