import type { Instrument } from './instrument.js';

export interface ScopeLimits {
  bandwidth: number;
  maxSampleRate: number;
  maxPoints: number;
  channels: number;
}

export interface TraceRequest {
  channel: number;
  /** The record is at least this long and sampled at least this fast. */
  duration: number;
  sampleRate: number;
  /** The largest voltage that must fit on the screen. */
  peak: number;
  /** To be awaited as soon as the record is taken, before it is transferred. It lets the caller time the record. */
  onRecorded?(): Promise<void>;
}

/** volts = code · voltsPerCode + offset */
export interface Trace {
  codes: Int16Array;
  voltsPerCode: number;
  offset: number;
  sampleRate: number;
}

export interface Scope extends Instrument {
  limits(): Promise<ScopeLimits>;
  /** Takes one record into 50 Ω, at once: it needs no trigger. */
  acquire(request: TraceRequest, signal?: AbortSignal): Promise<Trace>;
}
