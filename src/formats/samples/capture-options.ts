/** What a sample file does not say, or says wrongly. Each wins over the file. */
export interface CaptureOptions {
  /** A SigMF data type such as `ri16_le` or `cf32_le`. With it, any file but SigMF is read as raw samples. */
  datatype?: string;
  /** Samples per second. */
  sampleRate?: number;
  /** The radio frequency that lies at 0 Hz, in Hz. */
  frequency?: number;
  /** A channel's name or number, from 1. */
  channel?: string;
  /** Bytes to skip at the start of a raw file. */
  headerBytes?: number;
}
