import type { ScaledSnapshot } from '../../receivers/epoch.js';
import { scopeEpochs } from '../../receivers/scope-samples.js';
import { snapshotRanger, trackRanges } from '../tracks/estimator.js';
import type { Track } from '../tracks/track.js';
import { assertCount } from './count.js';
import { assertGeneratorsHeard } from './silence-check.js';
import type { Stage } from './stage.js';

const OHMS = 50;

export interface ScopeRecords {
  /** The bench's ranger on each record. */
  track: Track;
  /** One signal period each. */
  snapshots: LeveledSnapshot[];
}

export interface LeveledSnapshot extends ScaledSnapshot {
  /** What a mean square of 1 in these samples stands for at the receiver's input, dBm. */
  unitLevel: number;
}

export interface ScopeControl {
  capture(records: number): Promise<ScopeRecords>;
}

export function scopeControl(stage: Stage): ScopeControl {
  const range = snapshotRanger({ replica: stage.replica });
  const { scope, combinerLoss, attenuator, pad } = stage.facts;
  return {
    async capture(count) {
      assertCount(count);
      const truth = stage.truth();
      const toReceiver =
        combinerLoss +
        (attenuator?.insertionLoss ?? 0) +
        (stage.attenuation ?? 0) +
        stage.fade +
        pad -
        (scope?.loss ?? 0);
      const records: ScopeRecords = {
        track: { label: 'Scope', epochs: [], lacks: { fixes: 'a scope gives no fixes' } },
        snapshots: [],
      };
      await stage.journal.capture({
        step: 'Capture on the scope',
        source: 'scope',
        produce: (live) => scopeEpochs(live, count),
        consume({ time, snapshot }) {
          if (!snapshot?.voltsPerUnit) throw new Error('a scope record came without its scale');
          records.track.epochs.push({ time, truth, ranges: trackRanges(range(snapshot)) });
          const unitLevel = 10 * Math.log10((1000 * snapshot.voltsPerUnit ** 2) / OHMS) - toReceiver;
          records.snapshots.push({ ...snapshot, unitLevel });
        },
      });
      assertGeneratorsHeard(stage, records.track.epochs, 'scope');
      return records;
    },
  };
}
