import type { Geodetic, Point } from '../geodesy/types.js';

export interface SiteTransmitter extends Point {
  /** Any text. `3`, `TM3` and `tm03` all name the transmitter that plays carrier set 3. */
  id: string;
  /** Transmitters of one chain share a clock. */
  chain: string;
}

/** A surveyed point. */
export interface ReferencePoint extends Point {
  name: string;
  /** Expanded uncertainty of the survey (k = 2), m. */
  uncertainty?: number;
}

/** Corners as [x, y], m. */
export type Outline = [number, number][];

export interface Floor {
  name: string;
  /** Height of the floor's surface, m. */
  z: number;
  /** Closed outer outline. */
  outline?: Outline;
  /** Open polylines. */
  walls?: Outline[];
}

export interface Site {
  name?: string;
  /** Where the local frame's origin lies on the Earth. */
  origin?: Geodetic;
  transmitters: SiteTransmitter[];
  points?: ReferencePoint[];
  floors?: Floor[];
  /** Where the receiver can be; bounds the search for a first fix. */
  area?: { min: { x: number; y: number }; max: { x: number; y: number } };
  /** Height of the reference barometer, m. */
  barometerHeight?: number;
}

/** The form in which `3`, `TM3` and `tm03` are equal. */
export function looseId(id: string): string {
  const text = id.trim().toLowerCase();
  return /^(?:tm[ _-]?)?0*(\d+)$/.exec(text)?.[1] ?? text;
}

/** The z of the reference barometer. The thesis has it in TM4. */
export function barometerHeightOf({ barometerHeight, transmitters }: Site): number | undefined {
  return barometerHeight ?? transmitters.find(({ id }) => looseId(id) === '4')?.z;
}
