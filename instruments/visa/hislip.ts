import { excerpt } from '../errors.js';
import { type Channel, connectChannel, type Decoder } from './channel.js';
import { type Deadline, Expired } from './deadline.js';
import { Inbox } from './hislip-inbox.js';
import {
  dataPerMessage,
  encodeMessage,
  encodeSize,
  FATAL,
  FIRST_MESSAGE_ID,
  HEADER_SIZE,
  LARGEST_MESSAGE,
  type Message,
  messageDecoder,
  TYPE,
  VENDOR,
  VERSION,
} from './hislip-protocol.js';
import { byteCount, type Chunk, type Link, splitMessage, TurnedAway } from './link.js';

/** The control bit for overlapped mode, in which the instrument numbers its replies by itself. */
const OVERLAPPED = 1;
/** s for the proper answer to follow an error message, or a reply that names no message. */
const GRACE = { afterError: 0.25, afterUnnamed: 1 };

/** For an instrument that will not state its largest message. */
const ASSUMED_MESSAGE = 256; // bytes

/** A request got an error message for its answer. */
class Declined extends Error {}

class HislipLink implements Link {
  readonly startsInStep = true;
  private readonly inbox = new Inbox();
  /** The last error that was not fatal. It may be why a reply does not come. */
  private complaint: string | undefined;
  private nextId = FIRST_MESSAGE_ID;
  /** Whether a whole reply was read since the last message sent; the instrument is told so. */
  private replyRead = false;

  constructor(
    private readonly synchronous: Channel<Message>,
    private readonly asynchronous: Channel<Message>,
    private readonly writeSize: number,
    private features: number,
  ) {}

  get alive(): boolean {
    return this.synchronous.alive && this.asynchronous.alive;
  }

  async write(parts: Uint8Array[], deadline: Deadline): Promise<void> {
    while (this.inbox.interruptions < 0) this.sort(await this.asynchronous.next(deadline));
    this.complaint = undefined;
    const runs = splitMessage(parts, this.writeSize);
    for (const [index, run] of runs.entries()) {
      const type = index === runs.length - 1 ? TYPE.dataEnd : TYPE.data;
      const message = encodeMessage({ type, control: Number(this.replyRead), parameter: this.nextId }, run);
      this.replyRead = false;
      this.inbox.expect(this.features & OVERLAPPED ? undefined : this.nextId);
      this.nextId = (this.nextId + 2) >>> 0;
      await this.synchronous.send(message, deadline);
      deadline.progress(byteCount(run));
    }
  }

  async read(deadline: Deadline): Promise<Chunk> {
    const { inbox } = this;
    try {
      while (inbox.ready.length === 0) {
        const next = (within: Deadline): Promise<Message> => this.synchronous.next(within);
        const doubt = inbox.unnamed && inbox.heldSize === 0;
        const message = await (doubt ? deadline.briefly(GRACE.afterUnnamed, next) : next(deadline));
        for (const notice of this.asynchronous.takeAll()) this.sort(notice);
        if (message) this.sort(message);
        else inbox.acceptUnnamed();
        if (inbox.heldSize > 0) deadline.progress(message?.payload.length ?? 0);
      }
    } catch (error) {
      const unfinished = inbox.heldSize > 0 ? `${inbox.heldSize} bytes came, but no whole reply` : undefined;
      throw error instanceof Expired ? new Expired(this.complaint ?? unfinished) : error;
    }
    this.replyRead ||= inbox.ready.at(-1)?.end === true;
    return inbox.ready.shift() as Chunk;
  }

  unread(): Buffer[] {
    for (const message of [...this.asynchronous.takeAll(), ...this.synchronous.takeAll()]) this.sort(message);
    return this.inbox.ready.splice(0).map(({ data }) => data);
  }

  async clear(deadline: Deadline): Promise<void> {
    const start = encodeMessage({ type: TYPE.asyncDeviceClear });
    const { control } = await ask(this.asynchronous, start, TYPE.asyncDeviceClearAcknowledge, deadline);
    const complete = encodeMessage({ type: TYPE.deviceClearComplete, control });
    this.features = (await ask(this.synchronous, complete, TYPE.deviceClearAcknowledge, deadline)).control;
    this.nextId = FIRST_MESSAGE_ID;
    this.replyRead = false;
    this.inbox.expect(undefined);
    this.inbox.interruptions = 0;
  }

  async close(): Promise<void> {
    this.synchronous.close();
    this.asynchronous.close();
  }

  private sort(message: Message): void {
    if (message.type === TYPE.error) this.complaint = describeError(message);
    this.inbox.add(message);
  }
}

export async function openHislip(
  address: { host: string; port: number; device: string },
  deadline: Deadline,
): Promise<Link> {
  const synchronous = await connectChannel(address, replyDecoder(), deadline);
  let asynchronous: Channel<Message> | undefined;
  try {
    const hello = encodeMessage({ type: TYPE.initialize, parameter: VERSION | VENDOR }, [Buffer.from(address.device)]);
    const session = await ask(synchronous, hello, TYPE.initializeResponse, deadline);
    asynchronous = await connectChannel(address, replyDecoder(), deadline);
    const join = encodeMessage({ type: TYPE.asyncInitialize, parameter: session.parameter & 0xffff });
    await ask(asynchronous, join, TYPE.asyncInitializeResponse, deadline);
    const offer = encodeMessage({ type: TYPE.asyncMaxMessageSize }, encodeSize(LARGEST_MESSAGE));
    const size = await ask(asynchronous, offer, TYPE.asyncMaxMessageSizeResponse, deadline).then(
      ({ payload }) => dataPerMessage(payload),
      (error) => (error instanceof Declined ? ASSUMED_MESSAGE - HEADER_SIZE : Promise.reject(error)),
    );
    return new HislipLink(synchronous, asynchronous, size, session.control);
  } catch (error) {
    synchronous.close();
    asynchronous?.close();
    throw error;
  }
}

/** Sends a message and skips all until one of type `answer`. */
async function ask(
  channel: Channel<Message>,
  message: Uint8Array[],
  answer: number,
  deadline: Deadline,
): Promise<Message> {
  await channel.send(message, deadline);
  const until = async (types: number[], within: Deadline): Promise<Message> => {
    for (;;) {
      const reply = await channel.next(within);
      if (types.includes(reply.type)) return reply;
    }
  };
  const first = await until([answer, TYPE.error], deadline);
  const reply =
    first.type === answer ? first : await deadline.briefly(GRACE.afterError, (brief) => until([answer], brief));
  if (!reply) throw new Declined(describeError(first));
  return reply;
}

/** A fatal error ends the link, with its text as the cause. */
function replyDecoder(): Decoder<Message> {
  const decode = messageDecoder();
  return (data) => {
    const messages = decode(data);
    const fatal = messages.find(({ type }) => type === TYPE.fatalError);
    if (fatal) throw new (fatal.control === FATAL.tooManyClients ? TurnedAway : Error)(describeError(fatal));
    return messages;
  };
}

function describeError({ control, payload }: Message): string {
  return `HiSLIP error ${control}: ${excerpt(payload.toString())}`;
}
