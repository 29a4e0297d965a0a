import type { Decoder } from './channel.js';
import { byteCount } from './link.js';
import { encodeXdr, XdrReader, type XdrValue } from './xdr.js';

/** ONC RPC (RFC 5531) over TCP. */
export interface Program {
  number: number;
  version: number;
}

export const PORTMAPPER = { number: 100000, version: 2, port: 111, getPort: 3, tcp: 6, replySize: 28 } as const;

export const STATUS = { success: 0, noProgram: 1, wrongVersion: 2, noProcedure: 3, badArguments: 4 } as const;
const STATUS_TEXTS = ['', 'no such program', 'wrong program version', 'no such procedure', 'bad arguments'];

const CALL = 0;
const REPLY = 1;
const ACCEPTED = 0;
const RPC_VERSION = 2;
const NO_AUTHENTICATION = [0, 0];
const LAST_FRAGMENT = 2 ** 31;
const LARGEST_RECORD = 16 << 20; // bytes

/**
 * Joins the fragments of each record. Each starts with a word: the top bit marks the last, the rest is its length.
 * Some portmappers never set that bit, so a record also ends once it has `wholeSize` bytes.
 */
export function recordDecoder(wholeSize = Infinity): Decoder<Buffer> {
  let mark: number[] = [];
  let pieces: Buffer[] = [];
  let size = 0;
  let missing = 0;
  return (data) => {
    const records: Buffer[] = [];
    for (let at = 0; at < data.length; ) {
      if (mark.length < 4) {
        if (mark.push(data[at++]) < 4) continue;
        missing = Buffer.from(mark).readUInt32BE() % LAST_FRAGMENT;
        size += missing;
        if (size > LARGEST_RECORD) throw new Error(`not VXI-11: an RPC record announces ${size} bytes`);
      }
      const piece = data.subarray(at, at + missing);
      if (piece.length > 0) pieces.push(piece);
      at += piece.length;
      missing -= piece.length;
      if (missing > 0) continue;
      if (mark[0] & 0x80 || size >= wholeSize) {
        records.push(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces));
        pieces = [];
        size = 0;
      }
      mark = [];
    }
    return records;
  };
}

function encodeRecord(values: XdrValue[]): Uint8Array[] {
  const body = encodeXdr(values);
  return [...encodeXdr([LAST_FRAGMENT + byteCount(body)]), ...body];
}

export function encodeCall(xid: number, program: Program, procedure: number, args: XdrValue[]): Uint8Array[] {
  const header = [xid, CALL, RPC_VERSION, program.number, program.version, procedure];
  return encodeRecord([...header, ...NO_AUTHENTICATION, ...NO_AUTHENTICATION, ...args]);
}

export function encodeReply(xid: number, status: number, results: XdrValue[]): Uint8Array[] {
  return encodeRecord([xid, REPLY, ACCEPTED, ...NO_AUTHENTICATION, status, ...results]);
}

export interface Call {
  xid: number;
  program: Program;
  procedure: number;
  args: XdrReader;
}

export function decodeCall(record: Buffer): Call {
  const args = new XdrReader(record);
  const [xid, type, rpcVersion, number, version, procedure] = args.uints(6);
  if (type !== CALL || rpcVersion !== RPC_VERSION) throw new Error('not an RPC call');
  skipAuthentication(args);
  skipAuthentication(args);
  return { xid, program: { number, version }, procedure, args };
}

/** The results of call `xid`, or undefined if the record answers some other call. */
export function decodeReply(record: Buffer, xid: number): XdrReader | undefined {
  const results = new XdrReader(record);
  const [answered, type, acceptance] = results.uints(3);
  if (type !== REPLY) throw new Error('not VXI-11: the answer is no RPC reply');
  if (answered !== xid) return undefined;
  if (acceptance !== ACCEPTED) throw new Error('the RPC call was denied');
  skipAuthentication(results);
  const status = results.uint();
  if (status !== STATUS.success) throw new Error(`the RPC call failed: ${STATUS_TEXTS[status] ?? `status ${status}`}`);
  return results;
}

function skipAuthentication(reader: XdrReader): void {
  reader.uint();
  reader.opaque();
}
