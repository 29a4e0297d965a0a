import { availableParallelism } from 'node:os';
import { InputError, type Warn } from '../../src/errors.js';
import type { CaptureOptions } from '../../src/formats/capture/capture.js';
import type { RangerOptions } from '../../src/ranging/ranger.js';
import type { EpochRanging } from '../../src/ranging/types.js';
import type { Capture } from '../../src/signal/capture.js';
import { BatchRanger } from './batch-ranger.js';
import { InterferenceLog } from './interference-log.js';
import { Scheduler } from './scheduler.js';

export interface RangeCaptureOptions extends RangerOptions {
  capture?: CaptureOptions;
  /** By default all cores up to six, if the capture is long enough to pay for them. The results are the same. */
  threads?: number;
  /** Takes the reader's warnings and, at the end, a summary of clipping, jammers and silence. */
  warn?: Warn;
  onProgress?(done: number, total: number): void;
}

export interface RangedEpoch extends EpochRanging {
  /** Seconds from the first epoch. */
  time: number;
}

/** Sample values, 1000 of the receiver's epochs, that are worth a further thread. */
const VALUES_PER_THREAD = 16e6;
/** Each thread takes about 25 MB, and the whole stays under 300 MB. */
const MOST_DEFAULT_THREADS = 6;
/** The published ranger is about this much slower, so threads pay off sooner. */
const CLASSIC_EFFORT = 20;

/** Ranges every epoch of a capture file, in order, without holding the file in memory. */
export async function* rangeCapture(path: string, options: RangeCaptureOptions = {}): AsyncIterable<RangedEpoch> {
  const { replica, profile, sensitivity, maxPaths, signalThreshold, threads, warn, onProgress } = options;
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new InputError(`The number of threads must be a whole number of 1 or more, not ${threads}.`);
  }
  const job = { path, capture: options.capture, ranger: { replica, profile, sensitivity, maxPaths, signalThreshold } };
  const own = new BatchRanger(job, warn);
  const { capture } = own;
  const scheduler = new Scheduler(own, job, threads ?? usefulThreads(capture, options), warn);
  const log = new InterferenceLog();
  try {
    let done = 0;
    for (let batch = 0; batch < scheduler.batchCount; batch++) {
      for (const epoch of await scheduler.take(batch)) {
        log.add(epoch);
        yield { time: capture.time(done++), ranges: epoch.ranges, clipped: epoch.clipped, jammers: epoch.jammers };
      }
      onProgress?.(done, capture.epochCount);
    }
    for (const finding of log.findings()) warn?.(`${path}: ${finding}`);
  } finally {
    capture.close();
    await scheduler.stop();
  }
}

function usefulThreads({ epochCount, epochLength }: Capture, { profile }: RangerOptions): number {
  const work = epochCount * epochLength * (profile === 'classic' ? CLASSIC_EFFORT : 1);
  return Math.max(1, Math.min(availableParallelism(), MOST_DEFAULT_THREADS, Math.floor(work / VALUES_PER_THREAD)));
}
