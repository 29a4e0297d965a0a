// A snapshot with known contents, for trying a firmware without a rig.
import type { Position } from '../../instruments/roles/index.js';
import { distance } from '../../src/geodesy/types.js';
import { Random } from '../../src/numerics/random.js';
import { synthesize } from '../../src/signal/synthesis.js';
import { ring } from '../scenario/tracks/scene.js';
import { asReceiverSamples } from './snapshots.js';

export const TEST_SITE = ring([50, 55, 60, 65, 70, 75, 80, 85]).transmitters;
export const TEST_POINT: Position = { x: 7, y: -4, z: 1.5 };

/** Of the converter's codes: a twentieth of the signal, and more than its last two bits. */
const NOISE = 100;

/** All eight transmitters as heard at the test point. Among the bytes are line feeds, as in any real snapshot. */
export function testSnapshot(): Int16Array {
  const emissions = TEST_SITE.map((one) => ({
    transmitter: Number(one.id),
    level: 0,
    paths: [{ range: distance(one, TEST_POINT), gain: 1, phase: 0 }],
  }));
  const { iq, sampleRate, frequency } = synthesize(emissions);
  const random = new Random('test snapshot');
  const clean = asReceiverSamples({ samples: iq, sampleRate, complex: true, zeroFrequency: frequency });
  return clean.map((code) => 4 * Math.round(random.normal(code, NOISE) / 4));
}
