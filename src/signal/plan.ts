/** m/s */
export const SPEED_OF_LIGHT = 299_792_458;

export const TRANSMITTER_COUNT = 8;
export const CARRIER_COUNT = 200;

/** The ILT receiver's snapshot: one signal period of real samples. */
export const SNAPSHOT_RATE = 200e6;
export const SNAPSHOT_LENGTH = 16384;

/** Radio frequency of line 0, Hz. */
export const BAND_START = 420e6;
export const BAND_END = 460e6;
export const MID_BAND = (BAND_START + BAND_END) / 2;
/** Hz between lines. */
export const LINE_SPACING = SNAPSHOT_RATE / SNAPSHOT_LENGTH;
/** Lines 0 to 3276 lie in the band, which is 40 MHz wide. */
export const BAND_LINES = Math.ceil(40e6 / LINE_SPACING);
/** Lines from one carrier of a transmitter to its next. Half of them are free. */
export const LINES_PER_CARRIER = 16;
/** Hz between the carriers of one transmitter. */
export const CARRIER_SPACING = LINES_PER_CARRIER * LINE_SPACING;

/** Ranges repeat after this many metres: 1534.937. */
export const WRAP_LENGTH = SPEED_OF_LIGHT / CARRIER_SPACING;
/** Seconds between the receiver's epochs. */
export const EPOCH_INTERVAL = 0.05;

/** The line of a carrier (1..200) of a transmitter (1..8). */
export function carrierLine(transmitter: number, carrier: number): number {
  return LINES_PER_CARRIER * carrier + transmitter - 1;
}

/** A carrier's frequency above the start of the band, Hz. */
export function carrierFrequency(transmitter: number, carrier: number): number {
  return carrierLine(transmitter, carrier) * LINE_SPACING;
}

/** The Cramér-Rao bound of a range in m, at an SNR per carrier in dB: c / (2π · rms bandwidth · √(2 · carriers · SNR)). */
export function rangeNoise(snr: number): number {
  const rmsBandwidth = (CARRIER_COUNT * CARRIER_SPACING) / Math.sqrt(12);
  return SPEED_OF_LIGHT / (2 * Math.PI * rmsBandwidth * Math.sqrt(2 * CARRIER_COUNT * 10 ** (snr / 10)));
}

/** Folds a range into [−length/2, length/2). */
export function wrapRange(range: number, length: number = WRAP_LENGTH): number {
  return range - length * Math.floor(range / length + 0.5);
}
