// Writes the epoch records of docs/receiver-protocol.md. It shares no code with the driver that reads them.
import type { Results } from '../firmware/part.js';

export interface EpochRecord extends Results {
  sequence: number;
  samples?: Int16Array;
}

/** The record's bytes, in parts. Chains are named by their numbers. */
export function encodeEpoch({
  sequence,
  time,
  ranges,
  fix,
  processingTime,
  samples = new Int16Array(),
}: EpochRecord): Uint8Array[] {
  const clocks = Object.entries(fix?.clocks ?? {});
  const head = Buffer.alloc(80 + 24 * ranges.length + 16 * clocks.length);
  const position = fix?.position;
  const tail = Buffer.alloc(processingTime === undefined ? 0 : 8);
  if (processingTime !== undefined) tail.writeDoubleLE(processingTime);
  let at = head.writeUInt32LE(head.length + samples.byteLength + tail.length);
  at = head.writeUInt32LE(sequence, at);
  at = head.writeDoubleLE(time, at);
  head.write(fix?.status ?? '', at, 24, 'latin1');
  at += 24;
  for (const value of [position?.x, position?.y, position?.z, fix?.accuracy]) {
    at = head.writeDoubleLE(value ?? Number.NaN, at);
  }
  at = head.writeUInt16LE(ranges.length, at);
  at = head.writeUInt16LE(clocks.length, at);
  at = head.writeUInt32LE(samples.length, at);
  for (const { transmitter, used, snr, wrapped, resolved } of ranges) {
    head.set([transmitter, used ? 1 : 0], at);
    at = head.writeFloatLE(snr ?? Number.NaN, at + 4);
    at = head.writeDoubleLE(wrapped, at);
    at = head.writeDoubleLE(resolved ?? Number.NaN, at);
  }
  for (const [chain, clock] of clocks) {
    head[at] = Number(chain);
    at = head.writeDoubleLE(clock, at + 8);
  }
  return [head, new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength), tail];
}
