import type { Snapshot } from '../../../instruments/roles/index.js';
import { sum } from '../../../src/numerics/statistics.js';
import type { Pressures } from '../../../src/positioning/types.js';
import type { EpochRanging } from '../../../src/ranging/types.js';
import { defaultReplica, type Replica } from '../../../src/signal/replica.js';
import type { Journal } from '../../journal/journal.js';
import type { Drum } from '../../rigs/description.js';
import type { RigFacts } from '../../rigs/facts.js';
import { epochIntervalOf } from '../../rigs/facts.js';
import type { Setup } from '../tracks/estimator.js';
import type { Scene, Signal } from '../tracks/scene.js';
import type { TrackEpoch } from '../tracks/track.js';
import { ACQUISITION_LIMIT, Acquisitions } from './acquisition.js';

export type StageEvent =
  | { type: 'setup'; setup: Setup | undefined }
  | { type: 'rf'; on: boolean }
  | { type: 'epoch'; firmware: TrackEpoch; bench: TrackEpoch; snapshot?: Snapshot; ranging?: EpochRanging };

/** The index of the chain that the patch acts on. */
export const PATCHED_CHAIN = 1;

/** How the rig stands during one scenario. The controls share it. */
export class Stage {
  readonly replica: Replica;
  readonly acquisitions: Acquisitions;
  /** What is on the air. */
  scene: Scene = { signals: [] };
  /** Transmitters that the patch has moved to its chain. */
  patched: readonly number[] = [];
  drumCount = 0;
  sharedReference = false;
  /** The attenuator's setting for the scene's levels, and what `fade` has added to it, dB. */
  attenuation?: number;
  fade = 0;
  pressures?: Pressures;
  /** Rig time at the scenario's start, s. */
  origin = 0;

  constructor(
    readonly facts: RigFacts,
    readonly journal: Journal,
    readonly announce: (event: StageEvent) => void,
    acquisitionLimit = ACQUISITION_LIMIT,
  ) {
    this.acquisitions = new Acquisitions(acquisitionLimit, epochIntervalOf(facts));
    this.replica = facts.replica?.map((phases) => (phases ? Float64Array.from(phases) : undefined)) ?? defaultReplica();
  }

  /** The drums that are in a chain's path. */
  drums(chain: number): Drum[] {
    return chain === PATCHED_CHAIN ? (this.facts.patch?.drums.slice(0, this.drumCount) ?? []) : [];
  }

  /** dB from a chain's generator to the receiver, with the attenuator at 0. */
  pathLoss(chain: number): number {
    const { chains, combinerLoss, attenuator, pad } = this.facts;
    const drums = sum(this.drums(chain).map(({ loss }) => loss));
    return chains[chain].cable.loss + drums + combinerLoss + (attenuator?.insertionLoss ?? 0) + pad;
  }

  /** The scene as it arrives: drums lengthen ranges, and a shared reference makes two chains one. */
  truth(): Scene {
    const arriving = (signal: Signal): Signal => {
      const { chain = 0 } = signal;
      const range = signal.range + sum(this.drums(chain).map(({ electricalLength }) => electricalLength));
      return {
        ...signal,
        range,
        level: signal.level - this.fade,
        chain: this.sharedReference && chain === PATCHED_CHAIN ? 0 : chain,
      };
    };
    const spansCables = this.sharedReference && this.scene.signals.some(({ chain }) => chain === PATCHED_CHAIN);
    const uncertainty = Math.hypot(this.scene.uncertainty ?? 0, spansCables ? this.patchUncertainty() : 0);
    return { ...this.scene, signals: this.scene.signals.map(arriving), uncertainty };
  }

  /** Of the patched path's length against the first chain's, m. Drums of one batch err alike, so theirs add up. */
  patchUncertainty(): number {
    const [first, second] = this.facts.chains.map(({ cable }) => cable.uncertainty);
    return Math.hypot(first, second, sum(this.drums(PATCHED_CHAIN).map(({ uncertainty }) => uncertainty)));
  }
}
