import { expect, it } from 'vitest';
import { createRanger } from '../../src/ranging/ranger.js';
import { synthesize } from '../../src/signal/synthesis.js';
import { asReceiverSamples } from './snapshots.js';

const RECEIVER = { sampleRate: 200e6, complex: false, zeroFrequency: 420e6 };

it("turns an I/Q recording into the receiver's samples with the same ranges, and leaves those as they are", () => {
  const emissions = [123, -456].map((range, i) => ({
    transmitter: 2 + 5 * i,
    level: 0,
    paths: [{ range, gain: 1, phase: i }],
  }));
  const { iq, sampleRate, frequency } = synthesize(emissions);
  const samples = asReceiverSamples({ samples: iq, sampleRate, complex: true, zeroFrequency: frequency });
  expect(createRanger(RECEIVER).range(samples).ranges).toMatchObject([
    { transmitter: 2, range: expect.closeTo(123, 2) },
    { transmitter: 7, range: expect.closeTo(-456, 2) },
  ]);
  expect(asReceiverSamples({ ...RECEIVER, samples: Float32Array.from(samples) })).toEqual(samples);
});
