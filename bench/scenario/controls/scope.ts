import type { ScaledSnapshot } from '../../receivers/epoch.js';
import { scopeEpochs } from '../../receivers/scope-samples.js';
import type { Track } from '../tracks/track.js';
import { assertCount } from './count.js';
import { assertGeneratorsHeard } from './silence-check.js';
import type { Stage } from './stage.js';

const OHMS = 50;

export interface ScopeRecords {
  /** The bench's ranges of each record. A signal that was sent over one path is fitted as one path. */
  track: Track;
  /** One signal period each. */
  snapshots: LeveledSnapshot[];
}

export interface LeveledSnapshot extends ScaledSnapshot {
  /** What a mean square of 1 in these samples stands for at the receiver's input, dBm. */
  unitLevel: number;
  /** The fraction by which the scope's clock was fast against the signal's. It has been taken out of the samples. */
  timebaseError?: number;
}

export interface ScopeControl {
  capture(records: number): Promise<ScopeRecords>;
}

export function scopeControl(stage: Stage): ScopeControl {
  const { scope, combinerLoss, attenuator, pad } = stage.facts;
  return {
    async capture(count) {
      assertCount(count);
      const truth = stage.truth();
      const direct = truth.signals.filter(({ paths }) => !paths);
      const toReceiver =
        combinerLoss + (attenuator?.insertionLoss ?? 0) + (stage.air.attenuation ?? 0) + pad - (scope?.loss ?? 0);
      const records: ScopeRecords = {
        track: { label: 'Scope', epochs: [], lacks: { fixes: 'a scope gives no fixes' } },
        snapshots: [],
      };
      await stage.journal.capture({
        step: 'Capture on the scope',
        source: 'scope',
        onRigClock: true,
        produce: (live) => scopeEpochs(live, count),
        consume({ time, snapshot, timebaseError }) {
          if (!snapshot?.voltsPerUnit) throw new Error('a scope record came without its scale');
          records.track.epochs.push({ time, truth, ranges: stage.range(snapshot, direct) });
          const unitLevel = 10 * Math.log10((1000 * snapshot.voltsPerUnit ** 2) / OHMS) - toReceiver;
          records.snapshots.push({ ...snapshot, unitLevel, timebaseError });
        },
      });
      await assertGeneratorsHeard(stage, records.track.epochs, 'scope');
      return records;
    },
  };
}
