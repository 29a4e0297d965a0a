import type { ReceiverEpoch } from '../../instruments/roles/index.js';
import type { CaptureRecord, ScenarioRecord } from '../../reports/record/schema.js';
import type { Site } from '../../src/positioning/site.js';
import { type LiveRig, Skipped } from '../live/live-rig.js';
import { ReceiverFailure, TimeTagFailure } from '../receivers/device.js';
import type { SampledEpoch } from '../receivers/epoch.js';

export interface CaptureRequest {
  step: string;
  source: CaptureRecord['source'];
  /** Stored beside the samples; a new site starts a new capture file. */
  site?: Site;
  /** The epochs' times were read from the rig's clock, not from one of the source's own. */
  onRigClock?: boolean;
  produce(live: LiveRig): AsyncIterable<SampledEpoch>;
  consume(epoch: SampledEpoch): void;
}

/**
 * The only way from a scenario to the instruments. A run performs each step and stores what came back; a replay
 * hands back what was stored. Steps happen one at a time, in the order in which they were asked for.
 */
export interface Journal {
  /** The result must survive JSON. */
  perform<T>(step: string, action: (live: LiveRig) => Promise<T>): Promise<T>;
  /** Epochs reach `consume` with their time counted from the scenario's start. */
  capture(request: CaptureRequest): Promise<void>;
}

/** Where an epoch's samples are: which of the scenario's captures, and which epoch in it. */
export interface SampleReference {
  capture: number;
  index: number;
  /** 16-bit converter codes, as opposed to floats. */
  whole: boolean;
  voltsPerUnit?: number;
}

export function storedAt({ captures }: ScenarioRecord, samples: SampleReference | undefined): string | undefined {
  return samples && `epoch ${samples.index} of ${captures[samples.capture].file}`;
}

/** The kinds of error that a replay must raise again, the most special first, by their flags in a reading. */
const ERROR_KINDS = { timeTagsFailed: TimeTagFailure, receiverFailed: ReceiverFailure, skipped: Skipped };
type ErrorKinds = Partial<Record<keyof typeof ERROR_KINDS, boolean>>;

export function kindsOf(error: unknown): ErrorKinds {
  return Object.fromEntries(
    Object.entries(ERROR_KINDS).flatMap(([flag, Kind]) => (error instanceof Kind ? [[flag, true]] : [])),
  );
}

export function errorOf(message: string, kinds: ErrorKinds): Error {
  const [, Kind = Error] = Object.entries(ERROR_KINDS).find(([flag]) => kinds[flag as keyof ErrorKinds]) ?? [];
  return new Kind(message);
}

/** A line of a readings file after the first, which holds the rig's facts. */
export type Reading =
  | ({ step: string; result?: unknown; error?: string } & ErrorKinds)
  | {
      epoch: Omit<ReceiverEpoch, 'snapshot'>;
      samples?: SampleReference;
    };

/** Runs tasks one after another. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<T>(task: () => Promise<T>): Promise<T> {
    const result = this.last.then(task);
    this.last = result.catch(() => {});
    return result;
  }
}
