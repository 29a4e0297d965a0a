import type { Decoder } from './channel.js';
import { byteCount } from './link.js';

export const TYPE = {
  initialize: 0,
  initializeResponse: 1,
  fatalError: 2,
  error: 3,
  asyncLock: 4,
  asyncLockResponse: 5,
  data: 6,
  dataEnd: 7,
  deviceClearComplete: 8,
  deviceClearAcknowledge: 9,
  asyncRemoteLocalControl: 10,
  asyncRemoteLocalResponse: 11,
  trigger: 12,
  interrupted: 13,
  asyncInterrupted: 14,
  asyncMaxMessageSize: 15,
  asyncMaxMessageSizeResponse: 16,
  asyncInitialize: 17,
  asyncInitializeResponse: 18,
  asyncDeviceClear: 19,
  asyncStatusQuery: 21,
  asyncStatusResponse: 22,
  asyncDeviceClearAcknowledge: 23,
  asyncLockInfo: 24,
  asyncLockInfoResponse: 25,
} as const;

export const FATAL = { channelsNotOpen: 2, badInitialization: 3, tooManyClients: 4 } as const;

export const HEADER_SIZE = 16;
/** Version 1.0, in the upper half of a parameter. */
export const VERSION = 0x0100_0000;
/** Two letters that name the software: "IL". */
export const VENDOR = 0x494c;
export const FIRST_MESSAGE_ID = 0xffff_ff00;
/** The id of data that answers no particular message. */
export const ANY_MESSAGE_ID = 0xffff_ffff;
/** What we offer to take at once, in bytes. */
export const LARGEST_MESSAGE = 1 << 20;

const PROLOGUE = 0x4853; // "HS"
const LARGEST_CONTROL_PAYLOAD = 1 << 16;

export interface Header {
  type: number;
  control: number;
  parameter: number;
}

/** A message. Data comes in pieces as it arrives, of which only the very last can be of type `dataEnd`. */
export interface Message extends Header {
  payload: Buffer;
}

export function encodeMessage(
  { type, control = 0, parameter = 0 }: Partial<Header> & { type: number },
  payload: Uint8Array[] = [],
): Uint8Array[] {
  const header = Buffer.alloc(HEADER_SIZE);
  header.writeUInt16BE(PROLOGUE);
  header.writeUInt8(type, 2);
  header.writeUInt8(control, 3);
  header.writeUInt32BE(parameter, 4);
  header.writeBigUInt64BE(BigInt(byteCount(payload)), 8);
  return [header, ...payload];
}

export function encodeSize(size: number): Uint8Array[] {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(size));
  return [bytes];
}

/** How much data fits in one message, given the payload in which the other side states its largest. */
export function dataPerMessage(payload: Buffer): number {
  const size = payload.length === 8 ? Number(payload.readBigUInt64BE()) : 0;
  if (size <= HEADER_SIZE) throw new Error('HiSLIP: the stated message size is unusable');
  return Math.min(size, LARGEST_MESSAGE) - HEADER_SIZE;
}

export function isData({ type }: Header): boolean {
  return type === TYPE.data || type === TYPE.dataEnd;
}

export function messageDecoder(): Decoder<Message> {
  let held: Buffer = Buffer.alloc(0);
  let header: Header | undefined;
  let missing = 0;
  return (data) => {
    const messages: Message[] = [];
    held = held.length > 0 ? Buffer.concat([held, data]) : data;
    for (;;) {
      if (!header) {
        if (held.length < HEADER_SIZE) return messages;
        ({ header, length: missing } = decodeHeader(held));
        held = held.subarray(HEADER_SIZE);
      }
      if (held.length < (isData(header) ? Math.min(missing, 1) : missing)) return messages;
      const payload = held.subarray(0, Math.min(missing, held.length));
      held = held.subarray(payload.length);
      missing -= payload.length;
      messages.push({ ...header, type: missing > 0 ? TYPE.data : header.type, payload });
      if (missing === 0) header = undefined;
    }
  };
}

function decodeHeader(bytes: Buffer): { header: Header; length: number } {
  if (bytes.readUInt16BE() !== PROLOGUE) throw new Error('not HiSLIP: a message does not start with "HS"');
  const header = { type: bytes[2], control: bytes[3], parameter: bytes.readUInt32BE(4) };
  const length = Number(bytes.readBigUInt64BE(8));
  if (length > (isData(header) ? 2 ** 32 : LARGEST_CONTROL_PAYLOAD)) {
    throw new Error(`HiSLIP: a message of type ${header.type} announces ${length} bytes`);
  }
  return { header, length };
}
