/** Bytes to send, with their terminator. Several parts make one message. */
export type Reply = string | Uint8Array | (string | Uint8Array)[];

/** One link to a simulated device. */
export interface Client {
  /** Sends a message unasked: a greeting, an echo, a prompt, an NMEA sentence. */
  send(message: Reply): void;
  /** Sends the start of a message, which a later `send` or reply ends. */
  sendPart(part: Reply): void;
  /** Breaks the link. */
  drop(): void;
  /** Fires when the link has ended. */
  readonly closed: AbortSignal;
}

/** A simulated instrument, as the servers see it. All clients share its state; each has its own buffers. */
export interface Device {
  /** What ends a command; LF by default. A CR before an LF, or an LF after a CR, is dropped with it. */
  readonly terminator?: '\n' | '\r';
  /**
   * Carries out one whole message, given without its terminator and with any binary blocks in place. A client's
   * next message waits for the promise, which may settle late or never. An error breaks the link.
   */
  handle(message: Buffer, client: Client): Reply | undefined | Promise<Reply | undefined>;
  connected?(client: Client): void;
  /** While this is false, new links are dropped, and so is an open one at its next message. */
  isOnline?(): boolean;
  /** For a serial poll. The server adds the "message available" bit. */
  statusByte?(): number;
  /** A client sent a command over an unread reply (SCPI error -410). A raw socket cannot tell. */
  interrupted?(): void;
}

const MESSAGE_AVAILABLE = 16;

export function statusByteOf(device: Device, replyWaiting: boolean): number {
  return ((device.statusByte?.() ?? 0) & 0xff) | (replyWaiting ? MESSAGE_AVAILABLE : 0);
}
