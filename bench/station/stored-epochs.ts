// A stored scenario's epochs, in any order.
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Snapshot } from '../../instruments/roles/index.js';
import { pathInRun } from '../../reports/record/paths.js';
import type { CaptureRecord, ScenarioRecord } from '../../reports/record/schema.js';
import { InputError } from '../../src/errors.js';
import { openCapture } from '../../src/formats/capture/capture.js';
import type { Capture } from '../../src/signal/capture.js';
import type { Reading, SampleReference } from '../journal/journal.js';
import type { RigFacts } from '../rigs/facts.js';
import { fileIn } from './confined.js';

export type StoredEpoch = Extract<Reading, { epoch: unknown }>;

/** The rig's facts and at most `most` of the receiver's epochs. A line that a killed run left half written ends them. */
export async function readEpochs(
  folder: string,
  { id, readings = '', captures }: ScenarioRecord,
  most: number,
): Promise<{ facts: RigFacts; epochs: StoredEpoch[]; notes: string[] }> {
  const file = fileIn(folder, readings);
  if (!file) throw new InputError(`the run holds no readings of ${id}`);
  const input = createReadStream(file);
  const [epochs, notes]: [StoredEpoch[], string[]] = [[], []];
  let facts: RigFacts | undefined;
  for await (const line of createInterface({ input })) {
    const reading = parseLine(line);
    facts ??= reading as RigFacts | undefined;
    if (!reading) notes.push(`The readings are damaged after epoch ${epochs.length}.`);
    else if (isReceiverEpoch(reading, captures)) {
      if (epochs.length < most) epochs.push(reading);
      else notes.push(`Only the first ${most} epochs are shown.`);
    }
    if (notes.length > 0) break;
  }
  input.destroy();
  if (!facts || epochs.length === 0) throw new InputError(`the run holds no epoch of the receiver for ${id}`);
  return { facts, epochs, notes };
}

function parseLine(line: string): object | undefined {
  try {
    return Object(JSON.parse(line));
  } catch {
    return undefined;
  }
}

function isReceiverEpoch(reading: object, captures: readonly CaptureRecord[]): reading is StoredEpoch {
  return 'epoch' in reading && captures[(reading as StoredEpoch).samples?.capture ?? -1]?.source !== 'scope';
}

export function hasSamples(folder: string, { file }: CaptureRecord): boolean {
  return [file, file.replace(/-meta$/, '-data')].every((name) => fileIn(folder, name));
}

/** Reads snapshots, with one capture open at a time. */
export class SnapshotReader {
  private open?: { place: number; capture?: Capture };

  constructor(
    private readonly folder: string,
    private readonly captures: readonly CaptureRecord[],
  ) {}

  /** Undefined if the run has no samples for it. */
  read(reference: SampleReference | undefined): Snapshot | undefined {
    const capture = reference && this.capture(reference.capture);
    if (!capture || reference.index >= capture.epochCount) return undefined;
    const samples = new Float32Array(capture.epochLength);
    capture.read(reference.index, samples);
    return { ...capture.format, samples: reference.whole ? Int16Array.from(samples) : samples };
  }

  close(): void {
    this.open?.capture?.close();
    this.open = undefined;
  }

  private capture(place: number): Capture | undefined {
    if (this.open?.place !== place) {
      this.close();
      const stored = this.captures[place];
      const present = stored && hasSamples(this.folder, stored);
      this.open = { place, capture: present ? openCapture(pathInRun(this.folder, stored.file)) : undefined };
    }
    return this.open.capture;
  }
}
