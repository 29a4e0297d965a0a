// Each imperfection alone on an otherwise ideal rig, against the figure that it was given.
import { expect, it } from 'vitest';
import { realFft } from '../../../src/numerics/fft.js';
import { Random } from '../../../src/numerics/random.js';
import { mean } from '../../../src/numerics/statistics.js';
import { createRanger } from '../../../src/ranging/ranger.js';
import { carrierLine, LINE_SPACING, SPEED_OF_LIGHT, wrapRange } from '../../../src/signal/plan.js';
import { CHAIN_OFFSET, cleanSignal, DRUM_LENGTH, smallRig } from '../../../test/support/virtual-rig.js';
import { FrontEnd, RECEIVER_FORMAT } from './digitisers.js';
import { RigPhysics } from './rig-physics.js';

const ranger = createRanger(RECEIVER_FORMAT);
const SIGNALS = { a: cleanSignal({ 1: 0 }, -25), b: cleanSignal({ 5: 0 }, -25) };
const CENTRE = Math.round((SIGNALS.a.frequency - 420e6) / LINE_SPACING);

function bench(flaws, drums = 2) {
  const ideal = smallRig();
  ideal.patch.drums.length = drums;
  const physics = new RigPhysics({ ...ideal, imperfections: { ...ideal.imperfections, ...flaws } });
  const { time } = physics;
  const frontEnd = new FrontEnd(physics.receiverInput, time, new Random(1));
  const flip = (name, port) => {
    for (const box of ['in', 'out']) physics.switch(box).set(name, port);
  };
  const play = (...names) => {
    for (const name of names) {
      const { iq, sampleRate, frequency, level } = SIGNALS[name];
      const modulation = { iq, sampleRate, armedAt: time.now(), trigger: 'external' };
      physics.generator(name).output({ frequency, level, externalReference: true, modulation });
    }
    time.pass(2.1);
  };
  const ranges = () => ranger.range(frontEnd.snapshot().samples).ranges;
  /** Seconds by which b is late, beyond its 2 m more of cable. */
  const skew = () => {
    const [a, b] = ranges();
    return wrapRange(b.range - a.range - 2) / SPEED_OF_LIGHT;
  };
  /** dB on each line, at the receiver. */
  const lines = () => {
    const bins = realFft(frontEnd.snapshot().samples);
    return (line) => 10 * Math.log10(bins[2 * line] ** 2 + bins[2 * line + 1] ** 2);
  };
  /** The line on which the receiver, 0.3 ppm fast, sees this tone exactly. */
  const tone = (line, level) => {
    const frequency = (420e6 + line * LINE_SPACING) * (1 + 0.3e-6);
    physics.generator('a').output({ frequency, level, externalReference: true });
  };
  return { physics, time, flip, play, ranges, skew, lines, tone };
}

it('starts the generators apart by their latency, and anew within their jitter each time', () => {
  const { flip, play, skew } = bench({ triggerSkew: 100e-9, startJitter: 5e-9 });
  flip('G', 2);
  const skews = Array.from({ length: 10 }, () => {
    play('a', 'b');
    return skew() - 100e-9;
  });
  expect(Math.max(...skews.map(Math.abs))).toBeLessThan(5e-9);
  expect(Math.max(...skews) - Math.min(...skews)).toBeGreaterThan(3e-9);
});

it('lets uploads and scope records take their time', () => {
  const { physics, time } = bench({ uploadTime: 1.5, scopeSetUpTime: 0.45 });
  const spans = (act) =>
    Array.from({ length: 50 }, () => {
      const before = time.now();
      act();
      return time.now() - before;
    });
  const uploads = spans(() => physics.generator('a').spend('upload'));
  const records = spans(() => physics.scope('scope').sample({ channel: 1, sampleRate: 1e9, count: 2, bandwidth: 1e9 }));
  const ends = (values) => [Math.min(...values), Math.max(...values)];
  expect(ends(uploads)).toEqual([expect.closeTo(0.3, 0.5), expect.closeTo(1.5, 0.5)]);
  expect(ends(records)).toEqual([expect.closeTo(0.15, 1), expect.closeTo(0.45, 1)]);
});

it('keeps a relay open for a while after it was thrown', () => {
  const { time, flip, play, ranges } = bench({ relayTime: 0.02 });
  play('b');
  flip('A', 2);
  expect(ranges()).toHaveLength(0);
  time.pass(0.02);
  expect(ranges()).toHaveLength(1);
});

it('runs a generator on its crystal while it locks to another reference, and tells it of the gap', () => {
  const { physics, time, flip, play, skew } = bench({ relockTime: 1 });
  let gaps = 0;
  physics.generator('b').onReferenceLost(() => gaps++);
  play('a', 'b');
  const before = skew();
  flip('G', 2);
  time.pass(0.99);
  expect([physics.generator('b').hasReference(), gaps]).toEqual([false, 1]);
  time.pass(5);
  expect(physics.generator('b').hasReference()).toBe(true);
  // The crystal is 0.4 to 1 ppm off.
  expect(Math.abs(skew() - before)).toSatisfy((slip) => slip > 0.4e-6 && slip < 1e-6);
});

it('ages an OCXO', () => {
  const counter = bench({ ocxoAgeing: 5e-9 }).physics.counter('counter');
  expect((counter.interval(1) - counter.interval(101)) / 100).toBeCloseTo(CHAIN_OFFSET + 5e-9, 9.5);
});

it("shows a tone too low by the scope's timebase error", () => {
  const { physics } = bench({ scopeTimebase: 1 / 8192 });
  physics.generator('a').output({ frequency: (2 ** 30 / 4) * (1 + 1 / 8192), level: 0, externalReference: true });
  const bins = realFft(
    physics.scope('scope').sample({ channel: 1, sampleRate: 2 ** 30, count: 2 ** 15, bandwidth: 1e9 }),
  );
  expect(Math.hypot(bins[2 * 8192], bins[2 * 8192 + 1])).toBeGreaterThan(
    50 * Math.hypot(bins[2 * 8193], bins[2 * 8193 + 1]),
  );
});

it.each([
  [{ gainSlope: 2 }, 2],
  // 1 dB of cable and two drums of 3 dB, from 420 to 460 MHz
  [{ lossExponent: 0.5 }, (7 * (Math.sqrt(460) - Math.sqrt(420))) / Math.sqrt(440)],
])('tilts the band with %o', (flaws, fall) => {
  const { flip, play, lines } = bench(flaws);
  for (const name of 'AB') flip(name, 2);
  play('b');
  const level = lines();
  const around = (first) => mean(Array.from({ length: 20 }, (_, k) => level(carrierLine(5, first + k))));
  // The two groups' middles are 180 carriers apart, which is 0.879 of the band.
  expect(around(1) - around(181)).toBeCloseTo(0.879 * fall, 1.3);
});

it('ripples the gain', () => {
  const { play, lines } = bench({ gainRipple: 1 });
  play('a');
  const level = lines();
  const levels = Array.from({ length: 200 }, (_, k) => level(carrierLine(1, k + 1)));
  expect(Math.max(...levels) - Math.min(...levels)).toBeCloseTo(2, 0.5);
});

it("echoes between a drum's switches", () => {
  const { flip, play, ranges } = bench({ switchReflection: -10 }, 1);
  flip('A', 2);
  play('b');
  const [direct, echo] = ranges()[0].paths;
  expect(wrapRange(echo.range - direct.range)).toBeCloseTo(2 * DRUM_LENGTH + 0.6, 0.5);
  expect(20 * Math.log10(echo.amplitude / direct.amplitude)).toBeCloseTo(-20 - 6, 0.5);
});

it("leaks a generator's carrier, and mirrors its lines about that", () => {
  const { play, lines } = bench({ carrierLeak: -20, image: -15 });
  play('a');
  const level = lines();
  const line = carrierLine(1, 150);
  // One of 200 carriers lies 23 dB below the whole.
  expect(level(CENTRE) - level(line)).toBeCloseTo(-20 + 23, 0);
  expect(level(2 * CENTRE - line) - level(line)).toBeCloseTo(-15, 0);
});

it("adds a generator's noise", () => {
  const { tone, lines } = bench({ generatorNoise: -90 });
  tone(1000, -25);
  const level = lines();
  const floor = mean(Array.from({ length: 2000 }, (_, k) => 10 ** (level(1100 + k) / 10)));
  expect(10 * Math.log10(floor) - level(1000)).toBeCloseTo(-90 + 10 * Math.log10(LINE_SPACING), 0);
});

it('takes 1 dB from a sine at the compression point', () => {
  const levels = [-40, 300].map((compressionPoint) => {
    const { tone, lines } = bench({ compressionPoint });
    // 21 dB lie between generator and receiver.
    tone(1000, -19);
    return lines()(1000);
  });
  expect(levels[0] - levels[1]).toBeCloseTo(-1, 1);
});
