import type { Deadline } from './deadline.js';

/** Some bytes from the instrument. `end` marks the last of a message, on links that tell. */
export interface Chunk {
  data: Buffer;
  end: boolean;
}

/** An open path to an instrument. It moves bytes and knows nothing of what they mean. One call at a time. */
export interface Link {
  /** False once either side has closed it. */
  readonly alive: boolean;
  /** Whether the protocol itself keeps what was said before the link opened from being taken for a reply. */
  readonly startsInStep?: boolean;
  /** Sends the parts as one message. */
  write(parts: Uint8Array[], deadline: Deadline): Promise<void>;
  read(deadline: Deadline): Promise<Chunk>;
  /** Hands over what has arrived unasked, without waiting. */
  unread(): Buffer[];
  /** Makes the instrument forget pending input and replies. Only links that mark the end of a message have it. */
  clear?(deadline: Deadline): Promise<void>;
  /** Never rejects. */
  close(): Promise<void>;
}

/** The instrument closed the link or has none to give, as when it still counts its last client. */
export class TurnedAway extends Error {}

/** Cuts the parts of a message into runs of at most `size` bytes, without copying. There is always one run. */
export function splitMessage(parts: Uint8Array[], size: number): Uint8Array[][] {
  const runs: Uint8Array[][] = [[]];
  let room = size;
  for (let part of parts) {
    while (part.length > 0) {
      if (room === 0) {
        runs.push([]);
        room = size;
      }
      const piece = part.subarray(0, room);
      runs[runs.length - 1].push(piece);
      room -= piece.length;
      part = part.subarray(piece.length);
    }
  }
  return runs;
}

export function byteCount(parts: Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}
