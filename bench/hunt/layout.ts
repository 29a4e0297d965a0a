// Where a case puts the transmitters and the receiver. Coordinates are rounded as the finding's file will have them.
import { horizontalDistance, type Point } from '../../src/geodesy/types.js';
import { Random } from '../../src/numerics/random.js';
import { mean } from '../../src/numerics/statistics.js';
import type { Site } from '../../src/positioning/site.js';
import { WRAP_LENGTH } from '../../src/signal/plan.js';
import { carrierSet } from '../scenario/tracks/scene.js';
import { ALL, type Case } from './case.js';
import { rounded } from './draws.js';

const MIXED_MASTS = [3, 28, 8, 40, 2, 18, 12, 34];
const DEGREE = Math.PI / 180;

export const toCentimetres = ({ x, y, z }: Point): Point => ({ x: rounded(x, 2), y: rounded(y, 2), z: rounded(z, 2) });

/** The bearing is in degrees from east towards north. */
export function towards({ x, y, z }: Point, bearing: number, metres: number): Point {
  return { x: x + metres * Math.cos(bearing * DEGREE), y: y + metres * Math.sin(bearing * DEGREE), z };
}

/** Of the i-th transmitter, in units of the layout's size. */
function unitPlace(shape: Case['shape'], i: number): [number, number] {
  const polar = (degrees: number, radius = 1): [number, number] => [
    radius * Math.cos(degrees * DEGREE),
    radius * Math.sin(degrees * DEGREE),
  ];
  if (shape === 'ring') return polar(45 * i);
  if (shape === 'square') return polar(45 * i, i % 2 ? 1 : Math.SQRT1_2);
  if (shape === 'arc') return polar((180 * i) / 7);
  if (shape === 'corridor') return [(2 * i) / 7 - 1, i % 2 ? 0.15 : -0.15];
  const random = new Random(shape, i);
  return polar(random.uniform(0, 360), Math.sqrt(random.uniform(0.05, 1)));
}

/** All eight transmitters. */
export function layoutOf({ shape, size, masts, origin, secondChain }: Case): Site {
  const transmitters = ALL.map((id, i) => {
    const [x, y] = unitPlace(shape, i);
    const z = masts === 'mixed' ? MIXED_MASTS[i] : masts;
    const place = toCentimetres({ x: origin.east + size * x, y: origin.north + size * y, z });
    return { id: String(id), ...place, chain: secondChain.includes(id) ? 'B' : 'A' };
  });
  return { transmitters };
}

export interface Extent {
  x: number;
  y: number;
  radius: number;
}

export function extentOf({ transmitters }: Site): Extent {
  const [x, y] = [mean(transmitters.map((one) => one.x)), mean(transmitters.map((one) => one.y))];
  return { x, y, radius: Math.max(...transmitters.map((one) => horizontalDistance(one, { x, y, z: 0 }))) };
}

/** Undefined if the layout has no such place. */
export function placeIn({ transmitters }: Site, { x, y, radius }: Extent, { place, z }: Case): Point | undefined {
  if (place.kind === 'free') return toCentimetres(towards({ x, y, z }, place.bearing, place.reach * radius));
  const mast = transmitters.find((one) => carrierSet(one) === place.id);
  if (!mast) return undefined;
  const [farthest] = transmitters.toSorted((a, b) => horizontalDistance(b, mast) - horizontalDistance(a, mast));
  const baseline = horizontalDistance(farthest, mast);
  const share = (place.kind === 'mast' ? place.off : (baseline - place.wraps * WRAP_LENGTH) / 2) / baseline;
  if (!(share >= 0)) return undefined;
  return toCentimetres({ x: mast.x + share * (farthest.x - mast.x), y: mast.y + share * (farthest.y - mast.y), z });
}
