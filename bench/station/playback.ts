import { Worker } from 'node:worker_threads';
import type { CaptureRecord } from '../../reports/record/schema.js';
import { InputError } from '../../src/errors.js';
import type { Replica } from '../../src/signal/replica.js';
import type { SampleReference } from '../journal/journal.js';
import { packagePath } from '../support/package.js';
import { orAbort } from '../support/patience.js';
import type { Channel, Recording, SignalView } from './protocol.js';
import { Refusal } from './refusal.js';
import { SnapshotReader } from './stored-epochs.js';
import { signalOf } from './views.js';

export interface PlaybackRequest {
  folder: string;
  /** The scenario's id in that run. */
  id: string;
  scenarioFiles: readonly string[];
}

export interface Recomputed {
  recording: Recording;
  /** One for each point. */
  epochs: { channels: Channel[]; samples?: SampleReference }[];
  captures: CaptureRecord[];
  replica: Replica;
}

export interface Playback {
  recording: Recording;
  signalAt(epoch: number): SignalView;
}

/** Recomputes the tracks in a thread of its own, so that a run goes on and RF off is heard meanwhile. */
export async function openPlayback(request: PlaybackRequest, signal: AbortSignal): Promise<Playback> {
  const script = packagePath('dist', 'bench', 'station', 'playback-worker.js');
  const worker = new Worker(script, { workerData: request, execArgv: [] });
  const answer = new Promise<Recomputed | { problem: string }>((resolve, reject) => {
    worker.on('message', resolve).on('error', reject);
    worker.on('exit', () => resolve({ problem: 'the scenario stopped before its last epoch' }));
  });
  const result = await orAbort(answer, signal).finally(() => worker.terminate());
  if ('problem' in result) throw new InputError(result.problem);
  const { recording, epochs, captures, replica } = result;
  const snapshots = new SnapshotReader(request.folder, captures);
  signal.addEventListener('abort', () => snapshots.close());
  return {
    recording,
    signalAt(index) {
      const epoch = epochs[index];
      if (!epoch) throw new Refusal(404, 'no such epoch');
      return signalOf(epoch.channels, snapshots.read(epoch.samples), replica);
    },
  };
}
