import type { Instrument } from './instrument.js';

/** Local axes in m: x east, y north, z up. */
export interface Position {
  x: number;
  y: number;
  z: number;
}

/** WGS84: degrees and ellipsoidal height. */
export interface EarthPosition {
  lat: number;
  lon: number;
  height: number;
}

export interface ReceiverSetup {
  /** With none, the receiver gives ranges and no fixes. */
  transmitters: (Position & { id: number; chain: string })[];
  origin?: EarthPosition;
  /** A rough position, as GPS would give it outdoors. */
  start?: Position;
  /** The antenna's z, if it is known. */
  height?: number;
  /** The z of the reference barometer. */
  barometerHeight?: number;
}

export interface Snapshot {
  /** One signal period; I, Q, I, Q… if complex. */
  samples: Int16Array | Float32Array;
  sampleRate: number;
  complex: boolean;
  /** The radio frequency at 0 Hz. */
  zeroFrequency: number;
}

export interface FirmwareRange {
  transmitter: number;
  /** Pseudorange as measured, within half a wrap of 0. */
  wrapped: number;
  /** Pseudorange with its wraps restored, where the firmware could. */
  resolved?: number;
  snr?: number;
  /** Whether it entered the fix. */
  used?: boolean;
}

export interface FirmwareFix {
  /** `ok`, or the firmware's word for why there is no position. */
  status: string;
  /** Local, or on the Earth for receivers that know no local frame. */
  position?: Position | EarthPosition;
  /** Radius that the firmware expects to hold 95 % of horizontal errors. */
  accuracy?: number;
  /** Each chain's clock term in m. */
  clocks?: Record<string, number>;
}

export interface ReceiverEpoch {
  /** Seconds on the receiver's own clock, from any origin. */
  time: number;
  snapshot?: Snapshot;
  ranges?: FirmwareRange[];
  fix?: FirmwareFix;
  /** Seconds that the firmware says it spent on this epoch. */
  processingTime?: number;
}

/** What a receiver can give. Checks that need more are skipped. */
export interface Feeds {
  samples: boolean;
  ranges: boolean;
  fixes: boolean;
}

/** The device under test. */
export interface Receiver extends Instrument {
  readonly feeds: Feeds;
  /** The fields that its results never have. A driver that gives this list promises the others. */
  readonly omits?: readonly ('accuracy' | 'snr' | 'used')[];
  /** Whether its time tags run on from one capture to the next, so that a step between two is a fault. */
  readonly keepsTime?: boolean;
  /** Loads a site and makes the receiver forget its position. Without it, the user must have loaded the site. */
  configure?(setup: ReceiverSetup): Promise<void>;
  /** Replaces both barometers' readings (Pa), since a cabled receiver does not climb stairs. */
  injectPressures?(pressures: { receiver: number; reference: number }): Promise<void>;
  /** The next `count` epochs, each as it arrives. */
  capture(count: number, signal?: AbortSignal): AsyncIterable<ReceiverEpoch>;
  /** Makes an epoch of these samples, in place of the converter's. */
  process?(time: number, samples: Int16Array, signal?: AbortSignal): Promise<ReceiverEpoch>;
  /** Whether it still has what `configure` gave it, which tells a broken link from a restart. */
  holdsSetup?(): Promise<boolean>;
  /** Seconds from one epoch to the next, for a receiver that does not give 20 a second. */
  epochInterval?(): Promise<number>;
}
