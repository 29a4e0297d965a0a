import { describe, expect, it } from 'vitest';
import { WRAP_LENGTH, wrapRange } from '../../../src/signal/plan.js';
import { skewIn } from './skew.js';
import { faultIn } from './stretch-check.js';

/** TM1 to TM4 at 100, 200… m, seen with a clock term that puts the wrap among them. An error of NaN is a missing range. */
function epoch(errors, { signal = () => ({}), snr = 30, sigma = 0.01, ...truth } = {}) {
  const signals = errors.map((_, i) => ({ transmitter: i + 1, range: 100 * (i + 1), level: -72, ...signal(i) }));
  const ranges = signals
    .map(({ transmitter, range }, i) => ({
      transmitter,
      wrapped: wrapRange(range + 520 + errors[i]),
      sigma,
      snr,
    }))
    .filter(({ wrapped }) => !Number.isNaN(wrapped));
  return { time: 0, ranges, truth: { signals, ...truth } };
}
const twoChains = (i) => ({ chain: i >> 1 });
const echoed = (lag) => (i) => ({
  paths: [0, lag].map((extra) => ({ range: 100 * (i + 1) + extra, gain: extra ? 2 : 1, phase: 0 })),
});

describe("an epoch's rig check", () => {
  it.each([
    ['small errors', [0, 0.05, -0.05, 0.1], {}],
    ['chains on their own clocks', [0, 0, 58, 58], { signal: twoChains }],
    ['what the truth is uncertain by', [0, 0, 1, 1], { uncertainty: 1 }],
    ['the noise of a weak signal', [0, 0.5, 0, 0], { snr: 5 }],
    ['close echoes', [0, 4, -3, 200], { signal: echoed(5) }],
    ['a first path that the ranger is unsure of', [0, 0, 0, 0.8], { signal: echoed(30), sigma: 0.5 }],
    ['a transmitter under a tone', [0, 0, 0, Number.NaN], { tone: { level: -40 } }],
  ])('allows for %s', (_, errors, options) => {
    expect(faultIn(epoch(errors, options))).toBeUndefined();
  });

  it.each([
    [[0, 0, 0, -58.14], {}, 'TM4 is -58.14 m off against TM1'],
    [[0, 0, 0, 0.45], {}, 'TM4 is 0.45 m off'],
    [[0, 0, 0, 0.8], { sigma: 0.5 }, 'TM4 is 0.8 m off'],
    [[0, 0, 58, 59], { signal: twoChains }, '1 m off'],
    [[0, 0, 0, 2], { signal: echoed(30) }, 'TM4 is 2 m off'],
    [[0, 0, 200, 200], { signal: echoed(5) }, '200 m off'],
    [[0, Number.NaN, 0, 0], {}, 'TM2 is missing'],
  ])('names errors of %j', (errors, options, fault) => {
    expect(faultIn(epoch(errors, options))).toContain(fault);
  });
});

describe('the skew between two chains', () => {
  it('is found across the wrap, as certain as its ranges', () => {
    const skew = skewIn([epoch([0, 0, 30 - WRAP_LENGTH, 30], { signal: twoChains })]);
    expect([skew.value, skew.above]).toEqual([expect.closeTo(30, 6), expect.closeTo(0.02, 6)]);
  });

  it("is less certain where a chain's transmitters disagree, and unknown without one chain", () => {
    expect(skewIn([epoch([0, 0, 29, 31], { signal: twoChains })]).above).toBeCloseTo(2, 2);
    expect(skewIn([epoch([0, 0, Number.NaN, Number.NaN], { signal: twoChains })])).toBeUndefined();
  });
});
