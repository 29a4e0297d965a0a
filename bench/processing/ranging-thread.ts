import { Worker } from 'node:worker_threads';
import { InputError, type Warn } from '../../src/errors.js';
import type { EpochRanging } from '../../src/ranging/types.js';
import { packagePath } from '../support/package.js';
import type { RangingJob } from './batch-ranger.js';
import { unpackEpochs } from './packed-epochs.js';
import type { BatchReply } from './range-worker.js';

/** Batches that a thread holds at once, so that it never waits while the main thread is busy with one of its own. */
const QUEUE_LENGTH = 4;

export interface ThreadListener {
  ranged(batch: number, epochs: EpochRanging[]): void;
  failed(error: Error): void;
  warn?: Warn;
}

/** A worker thread that reads and ranges the batches that it is given. */
export class RangingThread {
  private readonly worker: Worker;
  private queued = 0;

  constructor(job: RangingJob, listener: ThreadListener) {
    this.worker = new Worker(packagePath('dist/bench/processing/range-worker.js'), {
      workerData: job,
      // None of the flags of a test runner or loader that this process may run under.
      execArgv: [],
      // A batch's objects die young, and the default would cost each thread tens of megabytes.
      resourceLimits: { maxYoungGenerationSizeMb: 3 },
    });
    this.worker.on('message', ({ batch, packed, warnings }: BatchReply) => {
      // An idle thread must not keep the process alive if the caller stops reading without closing.
      if (--this.queued === 0) this.worker.unref();
      for (const warning of warnings) listener.warn?.(warning);
      listener.ranged(batch, unpackEpochs(packed));
    });
    // An error keeps its name on the way here, but not its class.
    this.worker.on('error', (error) =>
      listener.failed(error.name === 'InputError' ? new InputError(error.message) : error),
    );
    this.worker.unref();
  }

  get hasRoom(): boolean {
    return this.queued < QUEUE_LENGTH;
  }

  assign(batch: number): void {
    this.queued++;
    this.worker.ref();
    this.worker.postMessage(batch);
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}
