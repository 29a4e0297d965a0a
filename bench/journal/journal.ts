import type { ReceiverEpoch } from '../../instruments/roles/index.js';
import type { CaptureRecord, ScenarioRecord } from '../../reports/record/schema.js';
import type { Site } from '../../src/positioning/site.js';
import type { LiveRig } from '../live/live-rig.js';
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

/** A line of a readings file after the first, which holds the rig's facts. */
export type Reading =
  | { step: string; result?: unknown; error?: string; skipped?: boolean; receiverFailed?: boolean }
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
