// The epoch records that `FETCh?` returns. docs/receiver-protocol.md has the layout.
import type { FirmwareFix, FirmwareRange, ReceiverEpoch, Snapshot } from '../roles/receiver.js';
import { MalformedReply } from '../scpi/values.js';

const HEADER_BYTES = 80;
const RANGE_BYTES = 24;
const CLOCK_BYTES = 16;
const SNAPSHOT_LENGTH = 16384;

/** The most that a record may hold, with what later versions add to it. */
export const LARGEST_RECORD = 40 << 10;

/**
 * Reads a block of records, of which the first must have the sequence number `first`, if that is given.
 * `chains` names the chain numbers, from 1.
 */
export function decodeEpochs(block: Buffer, first: number | undefined, chains: readonly string[]): ReceiverEpoch[] {
  const epochs: ReceiverEpoch[] = [];
  for (let rest = block; rest.length > 0; ) {
    const length = rest.length < HEADER_BYTES ? 0 : rest.readUInt32LE(0);
    if (length < HEADER_BYTES || length > rest.length) throw new MalformedReply('an epoch record has a wrong length');
    const sequence = rest.readUInt32LE(4);
    const expected = first === undefined ? sequence : first + epochs.length;
    if (sequence !== expected) throw new MalformedReply(`expected epoch ${expected}, got epoch ${sequence}`);
    epochs.push(decodeEpoch(rest.subarray(0, length), chains));
    rest = rest.subarray(length);
  }
  return epochs;
}

function decodeEpoch(record: Buffer, chains: readonly string[]): ReceiverEpoch {
  const time = record.readDoubleLE(8);
  if (!Number.isFinite(time)) throw new MalformedReply('an epoch record has no time');
  const clocksAt = HEADER_BYTES + RANGE_BYTES * record.readUInt16LE(72);
  const samplesAt = clocksAt + CLOCK_BYTES * record.readUInt16LE(74);
  const end = samplesAt + 2 * record.readUInt32LE(76);
  if (end > record.length) throw new MalformedReply('an epoch record is shorter than its counts say');
  const ranges = entries(record.subarray(HEADER_BYTES, clocksAt), RANGE_BYTES).map(decodeRange);
  const clocks = entries(record.subarray(clocksAt, samplesAt), CLOCK_BYTES).map((entry) => [
    chains[entry[0] - 1] ?? String(entry[0]),
    entry.readDoubleLE(8),
  ]);
  const fix = decodeFix(record, Object.fromEntries(clocks));
  const snapshot = decodeSnapshot(record.subarray(samplesAt, end));
  const processingTime = record.length >= end + 8 ? record.readDoubleLE(end) : Number.NaN;
  return {
    time,
    ranges,
    ...(fix && { fix }),
    ...(snapshot && { snapshot }),
    ...(processingTime > 0 && { processingTime }),
  };
}

function entries(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: bytes.length / size }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

function decodeRange(entry: Buffer): FirmwareRange {
  const snr = entry.readFloatLE(4);
  const resolved = entry.readDoubleLE(16);
  return {
    transmitter: entry[0],
    wrapped: entry.readDoubleLE(8),
    used: (entry[1] & 1) === 1,
    ...(!Number.isNaN(resolved) && { resolved }),
    ...(!Number.isNaN(snr) && { snr }),
  };
}

function decodeFix(record: Buffer, clocks: Record<string, number>): FirmwareFix | undefined {
  const [status] = record.toString('latin1', 16, 40).split('\0');
  if (status === '') return undefined;
  if (/[^!-~]/.test(status)) throw MalformedReply.expected('a status word', status);
  const [x, y, z, accuracy] = [40, 48, 56, 64].map((offset) => record.readDoubleLE(offset));
  const located = status === 'ok' && [x, y, z].every(Number.isFinite);
  return { status, clocks, ...(located && { position: { x, y, z } }), ...(!Number.isNaN(accuracy) && { accuracy }) };
}

function decodeSnapshot(bytes: Buffer): Snapshot | undefined {
  if (bytes.length === 0) return undefined;
  if (bytes.length !== 2 * SNAPSHOT_LENGTH) {
    throw new MalformedReply(`expected ${SNAPSHOT_LENGTH} samples in a snapshot, got ${bytes.length / 2}`);
  }
  // A copy, so that an epoch that is kept does not keep its whole block.
  const samples = new Int16Array(new Uint8Array(bytes).buffer);
  return { samples, sampleRate: 200e6, complex: false, zeroFrequency: 420e6 };
}
