import type { Socket } from 'node:net';
import {
  ANY_MESSAGE_ID,
  dataPerMessage,
  encodeMessage,
  encodeSize,
  FATAL,
  FIRST_MESSAGE_ID,
  HEADER_SIZE,
  isData,
  LARGEST_MESSAGE,
  type Message,
  messageDecoder,
  TYPE,
  VENDOR,
  VERSION,
} from '../../../instruments/visa/hislip-protocol.js';
import { splitMessage } from '../../../instruments/visa/link.js';
import { Conversation } from './conversation.js';
import { type Device, statusByteOf } from './device.js';
import { onData, writeParts } from './listener.js';
import { endTogether } from './socket.js';

const UNKNOWN_TYPE = encodeMessage({ type: TYPE.error, control: 1 }, [Buffer.from('Unrecognized message type')]);
const LOCK_ERROR = 3;
/** The control bit by which a client says that it has read a whole reply. */
const REPLY_READ = 1;

/** The id that counts as the last one before any message. */
const NO_MESSAGE_ID = FIRST_MESSAGE_ID - 2;

/** One client's pair of channels, in synchronized mode (IVI-6.1 3.1.1). */
class HislipSession {
  asynchronous: Socket | undefined;
  private readonly conversation: Conversation;
  private writeSize = LARGEST_MESSAGE - HEADER_SIZE;
  private replyWaiting = false;
  /** Whether a whole reply was sent that the client has not said it read. Undefined if it was sent unasked. */
  private readExpected: boolean | undefined = false;
  private lastId = NO_MESSAGE_ID;
  /** Whether the last piece of data was not the last of its message. */
  private receiving = false;
  private clearing = false;

  constructor(
    private readonly device: Device,
    private readonly synchronous: Socket,
  ) {
    this.conversation = new Conversation(device, {
      marksEnd: true,
      deliver: (parts, end, tag) => this.deliver(parts, end, tag),
      drop: () => synchronous.destroy(),
    });
    endTogether(synchronous, this.conversation);
    synchronous.on('close', () => this.asynchronous?.destroy());
  }

  join(asynchronous: Socket): void {
    this.asynchronous = asynchronous;
    writeParts(asynchronous, encodeMessage({ type: TYPE.asyncInitializeResponse, parameter: VENDOR }));
    this.conversation.start();
  }

  onSynchronous(message: Message): void {
    const { type, control, parameter, payload } = message;
    if (!this.asynchronous) {
      refuse(this.synchronous, FATAL.channelsNotOpen, 'The asynchronous channel is not open');
    } else if (type === TYPE.deviceClearComplete) {
      this.clearing = false;
      this.readExpected = false;
      this.receiving = false;
      this.lastId = NO_MESSAGE_ID;
      writeParts(this.synchronous, encodeMessage({ type: TYPE.deviceClearAcknowledge }));
    } else if (type === TYPE.error) {
      // The client's complaint needs no answer.
    } else if (!isData(message) && type !== TYPE.trigger) {
      writeParts(this.synchronous, UNKNOWN_TYPE);
    } else if (!this.clearing) {
      // A message comes in pieces, which all repeat its header.
      if (!this.receiving || parameter !== this.lastId) this.checkRead(Boolean(control & REPLY_READ));
      this.receiving = type === TYPE.data;
      this.lastId = parameter;
      this.conversation.receive(type === TYPE.trigger ? Buffer.from('*TRG') : payload, type !== TYPE.data, parameter);
    }
  }

  answerAsynchronous({ type, control, parameter, payload }: Message): Uint8Array[] {
    switch (type) {
      case TYPE.asyncMaxMessageSize:
        this.writeSize = dataPerMessage(payload);
        return encodeMessage({ type: TYPE.asyncMaxMessageSizeResponse }, encodeSize(LARGEST_MESSAGE));
      case TYPE.asyncDeviceClear:
        this.conversation.clear();
        this.clearing = true;
        this.replyWaiting = false;
        return encodeMessage({ type: TYPE.asyncDeviceClearAcknowledge });
      case TYPE.asyncStatusQuery: {
        if (control & REPLY_READ) [this.replyWaiting, this.readExpected] = [false, false];
        // Clients name their last message or their next. Any other has overtaken one that ends the waiting reply.
        const current = (parameter - this.lastId) >>> 0 <= 2;
        const status = statusByteOf(this.device, this.replyWaiting && current);
        return encodeMessage({ type: TYPE.asyncStatusResponse, control: status });
      }
      case TYPE.error:
        return [];
      case TYPE.asyncRemoteLocalControl:
        return encodeMessage({ type: TYPE.asyncRemoteLocalResponse });
      case TYPE.asyncLock:
        return encodeMessage({ type: TYPE.asyncLockResponse, control: LOCK_ERROR });
      case TYPE.asyncLockInfo:
        return encodeMessage({ type: TYPE.asyncLockInfoResponse });
      default:
        return UNKNOWN_TYPE;
    }
  }

  /** A command over an unread reply is an error for the queue, of which the client gets no message. */
  private checkRead(read: boolean): void {
    if (read !== (this.readExpected ?? read)) this.device.interrupted?.();
    this.readExpected = false;
    this.replyWaiting = false;
  }

  /** A reply that the next command has overtaken is dropped, and the client is told on both channels. */
  private interrupt(): void {
    this.device.interrupted?.();
    const parameter = this.lastId;
    writeParts(this.synchronous, encodeMessage({ type: TYPE.interrupted, parameter }));
    if (this.asynchronous) writeParts(this.asynchronous, encodeMessage({ type: TYPE.asyncInterrupted, parameter }));
  }

  private deliver(parts: Uint8Array[], end: boolean, parameter = ANY_MESSAGE_ID): void {
    const asked = parameter !== ANY_MESSAGE_ID;
    if (asked && parameter !== this.lastId) {
      if (end) this.interrupt();
      return;
    }
    if (end) this.readExpected = asked || undefined;
    const runs = splitMessage(parts, this.writeSize);
    const messages = runs.flatMap((run, index) => {
      const type = end && index === runs.length - 1 ? TYPE.dataEnd : TYPE.data;
      return encodeMessage({ type, parameter }, run);
    });
    this.replyWaiting = true;
    writeParts(this.synchronous, messages);
  }
}

/** Pairs the two connections of each HiSLIP client. */
export class HislipServer {
  private readonly sessions = new Map<number, HislipSession>();
  private lastId = 0;

  constructor(private readonly device: Device) {}

  accept(socket: Socket): void {
    const decode = messageDecoder();
    let handle: ((message: Message) => void) | undefined;
    onData(socket, (data) => {
      for (const message of decode(data)) {
        if (handle) handle(message);
        else handle = this.initialize(socket, message);
      }
    });
  }

  /** A connection's first message says which channel it is. Returns what handles the rest. */
  private initialize(socket: Socket, { type, parameter }: Message): (message: Message) => void {
    if (type === TYPE.initialize) {
      const session = this.openSession(socket);
      return (message) => session.onSynchronous(message);
    }
    const session = type === TYPE.asyncInitialize ? this.sessions.get(parameter) : undefined;
    if (!session || session.asynchronous) {
      refuse(socket, FATAL.badInitialization, 'Invalid initialization sequence');
      return () => undefined;
    }
    session.join(socket);
    return (message) => writeParts(socket, session.answerAsynchronous(message));
  }

  private openSession(socket: Socket): HislipSession {
    do this.lastId = (this.lastId + 1) & 0xffff;
    while (this.sessions.has(this.lastId));
    const id = this.lastId;
    const session = new HislipSession(this.device, socket);
    this.sessions.set(id, session);
    socket.on('close', () => this.sessions.delete(id));
    writeParts(socket, encodeMessage({ type: TYPE.initializeResponse, parameter: VERSION | id }));
    return session;
  }
}

function refuse(socket: Socket, code: number, text: string): void {
  writeParts(socket, encodeMessage({ type: TYPE.fatalError, control: code }, [Buffer.from(text)]));
  socket.end();
}
