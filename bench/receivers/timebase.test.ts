import { expect, it } from 'vitest';
import { Random } from '../../src/numerics/random.js';
import { createRanger } from '../../src/ranging/ranger.js';
import { defaultReplica } from '../../src/signal/replica.js';
import { addTone } from '../../test/support/air.js';
import { retimed, timebaseError } from './timebase.js';

const RATE = 1e9;

/** TM1 in noise, sampled `error` too fast. */
function record(error, amplitude = 100) {
  const random = new Random('scope');
  const volts = new Float64Array(100_000).map(() => random.normal(0, 300));
  const format = { sampleRate: RATE * (1 + error), complex: false, zeroFrequency: 0 };
  for (const [k, phase] of (amplitude ? defaultReplica()[0] : []).entries())
    addTone(volts, format, 420e6 + 16 * (k + 1) * 12207.03125, amplitude, phase);
  return Int16Array.from(volts);
}

// 15 ppm is over half a line, and 150 ppm would put TM1 on the lines of TM6.
it.each([15e-6, -150e-6])('finds a timebase error of %d, and takes it out', (error) => {
  const codes = record(error);
  const found = timebaseError(codes, RATE);
  expect(Math.abs(found - error)).toBeLessThan(0.1e-6);
  const ranger = createRanger({ sampleRate: RATE, complex: false, zeroFrequency: 0 });
  const [range, ...others] = ranger.range(retimed(codes, RATE, found)).ranges;
  // A carrier of 100 in noise of 300 over 81,920 samples: 100² · 81920 / 4 / 300².
  expect([range.transmitter, range.snr, others]).toEqual([1, expect.closeTo(33.6, -0.3), []]);
});

it('claims nothing of noise, a flat line or a record of one period', () => {
  const noise = record(0, 0);
  for (const codes of [noise, new Int16Array(100_000), noise.subarray(0, 82_000)])
    expect(timebaseError(codes, RATE)).toBeUndefined();
});
