import type { FirmwareRange, Snapshot } from '../../../instruments/roles/index.js';
import type { SetAside, SetAsideCounts } from '../../../reports/record/set-aside.js';
import type { Point } from '../../../src/geodesy/types.js';
import type { Ellipse, Pressures } from '../../../src/positioning/types.js';
import type { Scene } from './scene.js';

export interface TrackRange extends FirmwareRange {
  /** Standard deviation, m. */
  sigma?: number;
}

export interface TrackFix {
  status: string;
  position?: Point;
  /** Radius said to hold 95 % of horizontal errors, m. */
  accuracy?: number;
  ellipse?: Ellipse;
  /** Each chain's clock term, m. */
  clocks: Record<string, number>;
}

export interface TrackEpoch {
  /** s from the scenario's start */
  time: number;
  ranges: TrackRange[];
  fix?: TrackFix;
  /** What the barometers were made to read. */
  pressures?: Pressures;
  /** The set-up at that time. It is attached after estimation, for the checks alone. */
  truth: Scene;
  /** Where the run keeps its samples, in words. */
  stored?: string;
  /** s that the firmware says it spent on it. */
  processingTime?: number;
  /** Why the judge asked less of the firmware than everything. */
  setAside?: SetAside;
  /** m up to which an error of its fix is shared by the bench's estimator, which missed too. */
  sharedError?: number;
  /** The epochs just before it that the track lacks: those between fixes, and those of a route spent on acquiring. */
  leftOut?: SetAsideCounts;
}

/** One epoch as both estimators saw it. */
export interface EpochPair {
  firmware: TrackEpoch;
  bench: TrackEpoch;
}

export type TrackPart = 'ranges' | 'fixes' | 'height' | 'clocks';

/** What one estimator made of a series of epochs. */
export interface Track {
  /** Names it in plots. */
  label: string;
  epochs: TrackEpoch[];
  /** Why a part cannot be had on this rig. What is measured from such a part is skipped. */
  lacks: Partial<Record<TrackPart, string>>;
}

export interface Observed {
  /** The receiver's own results. */
  firmware: Track;
  /** The bench estimator's, from the same samples. */
  bench: Track;
  /** One for each epoch, if `keepSamples` was set and the receiver gives samples. */
  snapshots: Snapshot[];
}

export function joinTracks(tracks: readonly Track[]): Track {
  const lacks = Object.assign({}, ...tracks.map((track) => track.lacks));
  return { label: tracks[0]?.label ?? '', epochs: tracks.flatMap(({ epochs }) => epochs), lacks };
}

/** Several captures as one, such as the steps of a walk. */
export function join(captures: readonly Observed[]): Observed {
  return {
    firmware: joinTracks(captures.map(({ firmware }) => firmware)),
    bench: joinTracks(captures.map(({ bench }) => bench)),
    snapshots: captures.flatMap(({ snapshots }) => snapshots),
  };
}

/** The track with only the epochs that pass the test. */
export function only(track: Track, test: (epoch: TrackEpoch, index: number) => boolean): Track {
  return { ...track, epochs: track.epochs.filter(test) };
}

export function rangeOf(epoch: TrackEpoch, transmitter: number): TrackRange | undefined {
  return epoch.ranges.find((range) => range.transmitter === transmitter);
}
