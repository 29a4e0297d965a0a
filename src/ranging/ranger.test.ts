import { describe, expect, it } from 'vitest';
import { addTone, digitise, RECEIVER, receive, withNoise } from '../../test/support/air.js';
import { Random } from '../numerics/random.js';
import { mean, rootMeanSquare } from '../numerics/statistics.js';
import { wrapRange } from '../signal/plan.js';
import { defaultReplica } from '../signal/replica.js';
import { createRanger } from './ranger.js';

const RANGES = [-767.4, -500.25, -3, 0, 41.7, 380, 640.1, 767.4];
const ALL = RANGES.map((range, i) => ({ transmitter: i + 1, paths: [[range, 1, i]] }));
const CLEAN = receive(RECEIVER, ALL);

/** The Cramér–Rao bound in m on a lone path, at an SNR per carrier in dB. */
const bound = (snr) => (1534.937 / (2 * Math.PI)) * Math.sqrt(6 / (200 * (200 ** 2 - 1) * 10 ** (snr / 10)));

const errorOf = ({ transmitter, range }) => Math.abs(wrapRange(range - RANGES[transmitter - 1]));

function repeat(count, format, samplesOf) {
  const ranger = createRanger(format);
  const random = new Random('ranger');
  return Array.from({ length: count }, () => ranger.range(samplesOf(random)));
}

/** Every transmitter in `sources` is ranged and no other, to within `factor` times the bound. */
function expectNearBound(epochs, sources, snr, factor = 1.3) {
  for (const { ranges } of epochs) expect(ranges.map((r) => r.transmitter)).toEqual(sources.map((s) => s.transmitter));
  expect(rootMeanSquare(epochs.flatMap(({ ranges }) => ranges.map(errorOf)))).toBeLessThan(factor * bound(snr));
}

describe('lone paths', () => {
  it.each([-4, 30, 70])('are ranged at the bound with an honest sigma and SNR, at %i dB', (snr) => {
    const epochs = repeat(60, RECEIVER, (random) => withNoise(CLEAN, snr, random));
    expectNearBound(epochs, ALL, snr, 1.1);
    const ranges = epochs.flatMap((epoch) => epoch.ranges);
    expect(Math.abs(mean(ranges.map((r) => Number(errorOf(r) < 2 * r.sigma))) - 0.95)).toBeLessThan(0.03);
    expect(mean(ranges.map((r) => r.snr))).toBeCloseTo(snr, 0);
    expect(epochs.filter(({ clipped, jammers }) => clipped > 0 || jammers.length > 0)).toEqual([]);
  });

  it.each([1, 1e-20, 1e20])('are exact without noise, at a scale of %d', (scale) => {
    const { ranges } = createRanger(RECEIVER).range(CLEAN.map((value) => value * scale));
    expect(ranges.map(errorOf)).toEqual(RANGES.map(() => expect.closeTo(0, 4)));
  });

  it('give the same result whatever was ranged before', () => {
    const ranger = createRanger(RECEIVER);
    const epoch = withNoise(CLEAN, 10, new Random(1));
    const first = ranger.range(epoch);
    ranger.range(digitise(CLEAN, 5, 8));
    ranger.range(new Float32Array(16384).fill(Number.NaN));
    expect(ranger.range(epoch)).toEqual(first);
  });

  it('are ranged only where the replica has phases', () => {
    const replica = defaultReplica().map((phases, i) => (i === 4 ? phases : undefined));
    expect(createRanger(RECEIVER, { replica }).range(CLEAN).ranges).toMatchObject([{ transmitter: 5 }]);
  });
});

describe('digitisers', () => {
  const two = [ALL[1], ALL[6]];

  it.each([
    ['61.44 MS/s', 61.44e6, true, 440e6],
    ['56 MS/s, tuned between lines', 56e6, true, 439.3e6],
    ['40 MS/s, just wide enough', 40e6, true, 440e6],
    ['50 MS/s, tuned to the edge', 50e6, true, 420e6],
    ['real with the spectrum inverted', 100e6, false, 460e6],
    ['real and undersampling', 250e6, false, 0],
    ['a scope', 3.125e9, false, 0],
  ])('%s, with a DC offset', (_, sampleRate, complex, zeroFrequency) => {
    const format = { sampleRate, complex, zeroFrequency };
    const clean = receive(format, two).map((value) => value + 50);
    const epochs = repeat(sampleRate > 1e9 ? 4 : 20, format, (random) => withNoise(clean, 45, random));
    expectNearBound(epochs, two, 45, 1.6);
    expect(epochs.flatMap(({ jammers }) => jammers)).toEqual([]);
  });

  it.each([
    [20e6, true, 440e6, /too slow; it takes 39.2 MS\/s/],
    [61.44e6, true, 915e6, /tuned elsewhere/],
    [100e6, false, 0, /folds onto itself at 450 MHz/],
    [Number.NaN, false, 0, /no sample rate/],
  ])('refuses %d S/s (complex: %s) at %d Hz', (sampleRate, complex, zeroFrequency, cause) => {
    expect(() => createRanger({ sampleRate, complex, zeroFrequency })).toThrow(cause);
  });

  it('refuses less than an epoch', () => {
    expect(() => createRanger(RECEIVER).range(new Int16Array(100))).toThrow(/16384 values, but there are only 100/);
  });

  it.each([8192, 32768, undefined])('reports the share clipped at 14 bits, with a full scale of %s', (fullScale) => {
    const samples = digitise(withNoise(CLEAN, 30, new Random(2)), 60, 14);
    const share = samples.filter((value) => value === 8191 || value === -8192).length / samples.length;
    expect(share).toBeGreaterThan(0.01);
    expect(createRanger({ ...RECEIVER, fullScale }).range(samples).clipped).toBe(share);
  });
});

describe('no signal gives no range', () => {
  const tone = (random) => {
    const samples = new Float32Array(16384);
    addTone(samples, RECEIVER, random.uniform(420e6, 460e6), 1000);
    return samples;
  };
  it.each([
    ['noise', 100, (random) => withNoise(new Float32Array(16384), 0, random)],
    ['zeros', 1, () => new Int16Array(16384)],
    ['a constant', 1, () => new Int16Array(16384).fill(7)],
    ['a tone', 20, tone],
    ['a clipped tone', 20, (random) => digitise(tone(random), 500, 14)],
  ])('%s', (_, count, samplesOf) => {
    expect(repeat(count, RECEIVER, samplesOf).flatMap(({ ranges }) => ranges)).toEqual([]);
  });
});

describe('echoes', () => {
  it.each([
    [
      'a strong echo 600 m late',
      [
        [100, 1],
        [700, 4],
      ],
    ],
    [
      'an echo beyond the wrap',
      [
        [760, 1],
        [790, 2, 1],
      ],
    ],
    [
      'a direct path 26 dB down',
      [
        [-20, 0.1],
        [25, 2],
        [61, 1, 2],
      ],
    ],
    [
      'an echo at half the resolution',
      [
        [5, 1],
        [9, 2, 2],
      ],
    ],
    [
      'echoes over more than half a wrap',
      [
        [0, 1],
        [450, 1],
        [900, 3],
      ],
    ],
  ])('finds every path with %s', (_, paths) => {
    const clean = receive(RECEIVER, [
      { transmitter: 6, paths: paths.map(([range, ...rest]) => [wrapRange(range), ...rest]) },
    ]);
    for (const { ranges } of repeat(10, RECEIVER, (random) => withNoise(clean, 40, random))) {
      expect(ranges).toHaveLength(1);
      expect(ranges[0].range).toBe(ranges[0].paths[0].range);
      expect(ranges[0].paths).toEqual(
        paths.map(([range, amplitude, phase = 0]) => ({
          range: expect.closeTo(wrapRange(range), 0.5),
          amplitude: expect.closeTo(amplitude, 1),
          phase: expect.closeTo(phase, 0.5),
        })),
      );
    }
  });

  it.each([
    ["a cable's slope", (place) => -1.5 * place],
    ["a filter's ripple", (place) => 0.25 * Math.sin(40 * place)],
    ["a filter's edges", (place) => -6 * (2 * place) ** 12],
  ])('does not take %s for an early path', (_, gain) => {
    const clean = receive(RECEIVER, [{ ...ALL[4], gain }]);
    expectNearBound(
      repeat(10, RECEIVER, (random) => withNoise(clean, 45, random)),
      [ALL[4]],
      45,
      4,
    );
  });

  it.each([
    ['a faint echo from a long cable', [116], [0.01]],
    ['a strong echo', [30], [2]],
    ['an echo that falls on the ripple', [12], [1.8]],
    ['five strong echoes', [17.8, 110, 344, 381, 396], [0.46, 0.27, 0.22, 0.11, 0.87]],
    ['a weak echo beside two strong ones', [41.1, 51.4, 60.2], [1.2, 1.94, 0.127]],
  ])('does not split the first path under a sloping, rippling gain and %s', (_, lags, amplitudes) => {
    const gain = (place) => -0.8 * place + 0.1 * Math.cos(10 * place + 1);
    const paths = [...ALL[4].paths, ...lags.map((lag, i) => [RANGES[4] + lag, amplitudes[i], 1])];
    const clean = receive(RECEIVER, [{ ...ALL[4], paths, gain }]);
    const epochs = repeat(10, RECEIVER, (random) => withNoise(clean, 45, random));
    expect(Math.max(...epochs.map(({ ranges }) => errorOf(ranges[0])))).toBeLessThan(0.02);
  });
});

describe('interference', () => {
  it.each([
    ['between lines', 448.58e6],
    ['on a carrier', 420e6 + 1603 * 12207.03125],
  ])('removes and reports a tone %s, 20 dB above the signal', (_, frequency) => {
    const jammed = CLEAN.slice();
    addTone(jammed, RECEIVER, frequency, 400);
    const epochs = repeat(10, RECEIVER, (random) => withNoise(jammed, 30, random));
    expectNearBound(epochs, ALL, 30);
    expect(epochs[0].jammers).toEqual([{ frequency: expect.closeTo(frequency, -2), level: expect.closeTo(20, 0) }]);
  });

  it('removes the skirt of a tone outside the band', () => {
    const jammed = CLEAN.slice();
    addTone(jammed, RECEIVER, 471.234e6, 4000);
    expectNearBound(
      repeat(10, RECEIVER, (random) => withNoise(jammed, 30, random)),
      ALL,
      30,
    );
  });

  it.each([1.2, 5, 30])('is never confidently wrong under a jammer of %d times full scale', (overload) => {
    const epochs = repeat(15, RECEIVER, (random) => {
      const samples = withNoise(CLEAN, 20, random);
      addTone(samples, RECEIVER, 448.58e6, 4000 * overload, random.uniform(0, 7));
      return digitise(samples, 4000, 14);
    });
    expect(Math.min(...epochs.map(({ clipped }) => clipped))).toBeGreaterThan(0.3);
    expect(epochs.flatMap(({ ranges }) => ranges.filter((r) => errorOf(r) > 5 * r.sigma))).toEqual([]);
  });

  it('separates two chains 3 ppm high and low, with levels 20 dB apart and one transmitter off', () => {
    const sources = ALL.filter(({ transmitter }) => transmitter !== 4).map(({ transmitter }) => ({
      transmitter,
      paths: [[RANGES[transmitter - 1], transmitter % 2 ? 10 : 1]],
      offset: transmitter > 4 ? 3e-6 : -3e-6,
    }));
    const clean = receive(RECEIVER, sources);
    expectNearBound(
      repeat(10, RECEIVER, (random) => withNoise(clean, 15, random)),
      sources,
      15,
    );
  });
});
