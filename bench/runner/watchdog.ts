// A scenario that blocks its thread also blocks timers and signal handlers, and with them RF off. So another one watches.
import { Worker } from 'node:worker_threads';
import type { Claim } from '../live/lock-file.js';
import type { InstrumentEntry } from '../rigs/description.js';
import { packagePath } from '../support/package.js';

/** ms */
export const BEAT = 250;

export interface WatchdogData {
  /** The count of the main thread's beats. */
  beats: Int32Array;
  /** s from now */
  timeout: number;
  /** To turn RF off if the main thread cannot be freed. */
  generators: (InstrumentEntry & { name: string; claims: Claim[] })[];
}

/** Stops whatever blocks this thread for 30 s, or past the timeout, and then calls `onStuck`. Returns its release. */
export function watchThread(watched: Omit<WatchdogData, 'beats'>, onStuck: () => void): () => void {
  const workerData: WatchdogData = { ...watched, beats: new Int32Array(new SharedArrayBuffer(4)) };
  const heart = setInterval(() => Atomics.add(workerData.beats, 0, 1), BEAT);
  const worker = new Worker(packagePath('dist', 'bench', 'runner', 'watchdog-worker.js'), { workerData, execArgv: [] });
  worker.on('message', onStuck);
  worker.on('error', (error) => process.emitWarning(`no guard against endless loops: ${error.message}`));
  return () => {
    clearInterval(heart);
    void worker.terminate();
  };
}
