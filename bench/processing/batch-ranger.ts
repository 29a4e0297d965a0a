import { InputError, type Warn } from '../../src/errors.js';
import { type CaptureOptions, openCapture } from '../../src/formats/capture/capture.js';
import { createRanger, type RangerOptions } from '../../src/ranging/ranger.js';
import type { EpochRanging, Ranger } from '../../src/ranging/types.js';
import type { Capture } from '../../src/signal/capture.js';
import { whyNotCovered } from '../../src/signal/coverage.js';

/** Plain data, from which any thread can open the capture for itself. */
export interface RangingJob {
  path: string;
  capture?: CaptureOptions;
  ranger: RangerOptions;
}

/** Epochs that a thread takes at a time: some milliseconds of work. */
export const BATCH_EPOCHS = 32;

/** Ranges a capture one batch at a time, in any order. */
export class BatchRanger {
  readonly capture: Capture;
  private readonly ranger: Ranger;
  private readonly samples: Float32Array;

  constructor(job: RangingJob, warn?: Warn) {
    this.capture = openCapture(job.path, { ...job.capture, warn });
    try {
      const cause = whyNotCovered(this.capture.format);
      if (cause) throw InputError.at(job.path, undefined, cause);
      this.ranger = createRanger(this.capture.format, job.ranger);
    } catch (error) {
      this.capture.close();
      throw error;
    }
    this.samples = new Float32Array(this.capture.epochLength);
  }

  range(batch: number): EpochRanging[] {
    const epochs: EpochRanging[] = [];
    const end = Math.min((batch + 1) * BATCH_EPOCHS, this.capture.epochCount);
    for (let epoch = batch * BATCH_EPOCHS; epoch < end; epoch++) {
      this.capture.read(epoch, this.samples);
      epochs.push(this.ranger.range(this.samples));
    }
    return epochs;
  }
}
