import type { Snapshot } from '../../../instruments/roles/index.js';
import type { Measurement } from '../../../reports/verdicts/measurement.js';
import { sum } from '../../../src/numerics/statistics.js';
import type { Pressures } from '../../../src/positioning/types.js';
import type { EpochRanging } from '../../../src/ranging/types.js';
import { defaultReplica, type Replica } from '../../../src/signal/replica.js';
import type { Journal } from '../../journal/journal.js';
import type { Drum } from '../../rigs/description.js';
import type { RigFacts } from '../../rigs/facts.js';
import { epochIntervalOf } from '../../rigs/facts.js';
import type { Setup } from '../tracks/estimator.js';
import { type RigRanger, rigRanger } from '../tracks/rig-ranger.js';
import type { Scene, Signal } from '../tracks/scene.js';
import type { EpochPair, Track } from '../tracks/track.js';
import { ACQUISITION_LIMIT, Acquisitions } from './acquisition.js';

export type StageEvent =
  | { type: 'setup'; setup: Setup | undefined }
  | { type: 'rf'; on: boolean }
  | { type: 'step'; name: string }
  | (EpochPair & {
      type: 'epoch';
      snapshot?: Snapshot;
      ranging?: EpochRanging;
      /** Its place in the receiver's acquisition, from 0. */
      place: number;
      /** The receiver is being waited for. */
      acquiring: boolean;
      lacks: Record<keyof EpochPair, Track['lacks']>;
    });

/** Metres by which the second chain was late against the first, at a rig time. */
export interface SkewReading {
  time: number;
  value: number;
}

/** Metres by which the second chain was late against the first, at a rig time. */
export interface SkewReading {
  time: number;
  value: number;
}

/** The index of the chain that the patch acts on. */
export const PATCHED_CHAIN = 1;

/** How the rig stands during one scenario. The controls share it. */
export class Stage {
  readonly replica: Replica;
  readonly acquisitions: Acquisitions;
  /** The transmitters that the replica has phases for. */
  readonly transmitters: number[];
  readonly range: RigRanger;
  /** What is on the air. */
  scene: Scene = { signals: [] };
  /** Transmitters that the patch has moved to its chain. */
  patched: readonly number[] = [];
  /** The drums that the scenario has asked for, and those that are in line. They agree once a scene is on the air. */
  drumCount = 0;
  drumsInLine = 0;
  sharedReference = false;
  detuned = false;
  /** Whether one generator has stood in for two oscillators. */
  emulatedDrift = false;
  /** By chain: the shape of the running waveform, and the generator's level, which is −∞ while RF is off. */
  readonly playing = new Map<number, { shape?: string; level: number }>();
  /** While the first two generators are aligned: the expanded uncertainty of that, m. */
  alignment?: number;
  /** Metres by which the second generator was late at each start, and by which its waveforms are made early. */
  readonly startSkews: number[] = [];
  lead = 0;
  /** Seconds of I/Q delay on the second generator less that on the first, once they have been set. */
  trim?: number;
  /**
   * Present once the receiver has had epochs since it was configured. `step` is the largest that a restart has put
   * between two free chains since then, m; `skew` is where they stood when it was last read.
   */
  followed?: { step: number; skew?: SkewReading };
  /** Whether the scenario has a series under way on the counter. */
  counting = false;
  /** The second chain's fractional frequency against the first's, if it was measured. */
  referenceOffset?: Measurement;
  /** What the rig checks of the receiver's captures have found. */
  readonly stretches = { count: 0, unchecked: 0, faults: [] as string[] };
  /** The attenuator's setting for the scene's levels, and what `fade` has added to it, dB. */
  attenuation?: number;
  fade = 0;
  /** Where the attenuator stands, if that is known. */
  attenuatorSetting?: number;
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
    this.transmitters = this.replica.flatMap((phases, index) => (phases ? index + 1 : []));
    this.range = rigRanger(this.replica);
  }

  /** Those of the first `count` drums that are in a chain's path. */
  drums(chain: number, count = this.drumsInLine): Drum[] {
    return chain === PATCHED_CHAIN ? (this.facts.patch?.drums.slice(0, count) ?? []) : [];
  }

  /** dB from a chain's generator to the receiver, with the attenuator at 0. */
  pathLoss(chain: number, drumCount = this.drumCount): number {
    const { chains, combinerLoss, attenuator, pad } = this.facts;
    const drums = sum(this.drums(chain, drumCount).map(({ loss }) => loss));
    return chains[chain].cable.loss + drums + combinerLoss + (attenuator?.insertionLoss ?? 0) + pad;
  }

  /** The scene as it arrives: drums lengthen ranges, and aligning two chains makes them one. */
  truth(): Scene {
    const { alignment } = this;
    const arriving = (signal: Signal): Signal => {
      const { chain = 0 } = signal;
      const range = signal.range + sum(this.drums(chain).map(({ electricalLength }) => electricalLength));
      return {
        ...signal,
        range,
        level: signal.level - this.fade,
        chain: alignment !== undefined && chain === PATCHED_CHAIN ? 0 : chain,
      };
    };
    const patch = alignment === undefined ? 0 : this.patchUncertainty(alignment);
    const uncertainty = Math.hypot(this.scene.uncertainty ?? 0, patch, this.followed?.step ?? 0);
    return { ...this.scene, signals: this.scene.signals.map(arriving), uncertainty };
  }

  /**
   * Of the patched path's length against the first chain's, m. The chains' own cables do not count, since the
   * alignment is measured through them. Drums of one batch err alike, so theirs add up.
   */
  patchUncertainty(alignment: number, drumCount = this.drumsInLine): number {
    return Math.hypot(alignment, sum(this.drums(PATCHED_CHAIN, drumCount).map(({ uncertainty }) => uncertainty)));
  }
}
