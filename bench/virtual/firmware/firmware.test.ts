import { describe, expect, it } from 'vitest';
import { distance, horizontalDistance } from '../../../src/geodesy/types.js';
import { Random } from '../../../src/numerics/random.js';
import { pressureAt } from '../../../src/positioning/barometer.js';
import { createRanger } from '../../../src/ranging/ranger.js';
import { WRAP_LENGTH, wrapRange } from '../../../src/signal/plan.js';
import { synthesize } from '../../../src/signal/synthesis.js';
import { ring, smallRig } from '../../../test/support/virtual-rig.js';
import { FrontEnd, RECEIVER_FORMAT } from '../physics/digitisers.js';
import { RigPhysics } from '../physics/rig-physics.js';
import { closestTogether, Firmware } from './firmware.js';
import { FIRMWARES, partsOf, versionOf } from './names.js';

const ranger = createRanger(RECEIVER_FORMAT);
const HERE = { x: 7, y: -4, z: 1.5 };
const NEAR = ring(Array(8).fill(60));
const FAR = ring([100, 104, 420, 790, 1130, 1640, 3250, 4790]);

/** Runs a firmware on samples of one generator that stands in for all transmitters. */
function receiver(name, setup) {
  const physics = new RigPhysics(smallRig());
  const frontEnd = new FrontEnd(physics.receiverInput, physics.time, new Random(name));
  const firmware = new Firmware(name, ranger, setup, new Random(1));
  return (ranges, { epochs = 1, pressures, echo } = {}) => {
    const emissions = ranges.map((range, i) => ({
      transmitter: i + 1,
      level: -45,
      paths: [{ range, gain: 1, phase: 0 }, ...(echo ? [{ range: range + echo, gain: 2, phase: 1 }] : [])],
    }));
    const { iq, sampleRate, frequency, level } = synthesize(emissions);
    const modulation = { iq, sampleRate, armedAt: physics.time.now(), trigger: 'external' };
    physics.generator('a').output({ frequency, level, externalReference: true, modulation });
    physics.time.advanceTo(physics.time.now() + 2.1);
    return Array.from({ length: epochs }, () => {
      const { time, samples } = frontEnd.snapshot();
      physics.time.advanceTo(physics.time.now() + 0.05);
      return firmware.process(time, samples, pressures);
    });
  };
}

const rangesTo = (transmitters, point = HERE) => transmitters.map((transmitter) => distance(transmitter, point));
const missOf = ({ fix }, truth = HERE) => (fix?.position ? horizontalDistance(fix.position, truth) : Infinity);
const worstRangeError = ({ ranges }, truth) =>
  Math.max(...ranges.map(({ resolved }, i) => Math.abs(resolved - ranges[0].resolved - (truth[i] - truth[0]))));

describe('good firmware', () => {
  it('finds the position three wraps out', () => {
    const [epoch] = receiver('good', { transmitters: FAR, height: 1.5, start: { x: 0, y: 0, z: 0 } })(rangesTo(FAR));
    expect(missOf(epoch)).toBeLessThan(0.05);
    expect(worstRangeError(epoch, rangesTo(FAR))).toBeLessThan(0.05);
    expect(epoch.fix.accuracy).toBeGreaterThan(0);
  });

  it('with no site gives no fix, and resolves ranges wherever the wrap falls', () => {
    const play = receiver('good', { transmitters: [] });
    for (let clock = 0; clock < WRAP_LENGTH; clock += 200) {
      const truth = [0, 0, 349, 700].map((range) => range + clock);
      const [epoch] = play(truth);
      expect(epoch.fix).toBeUndefined();
      expect(worstRangeError(epoch, truth)).toBeLessThan(0.05);
    }
  });

  it('resolves ranges when it has too few for a position, and lists transmitters outside the site', () => {
    const [epoch] = receiver('good', { transmitters: NEAR.slice(0, 2), height: 1.5 })([0, 20, 500]);
    expect(epoch.fix).toMatchObject({ status: 'too-few-transmitters', position: undefined });
    expect(epoch.ranges.map(({ transmitter }) => transmitter)).toEqual([1, 2, 3]);
    expect(epoch.ranges[1].resolved - epoch.ranges[0].resolved).toBeCloseTo(20, 1);
  });
});

describe('each defect shows where good firmware is right', () => {
  const both = (name, experiment) => [experiment('good'), experiment(name)];
  const near = { transmitters: NEAR, height: 1.5, start: { x: 0, y: 0, z: 0 } };
  const far = { ...near, transmitters: FAR };

  it('legacy: on two chains', () => {
    const transmitters = NEAR.map((transmitter, i) => ({ ...transmitter, chain: i < 4 ? '1' : '2' }));
    const ranges = rangesTo(NEAR).map((range, i) => range + (i < 4 ? 0 : 50));
    const [good, bad] = both('legacy', (name) => missOf(receiver(name, { ...near, transmitters })(ranges)[0]));
    expect(good).toBeLessThan(0.05);
    expect(bad).toBeGreaterThan(5);
  });

  it.each([
    ['legacy', 1000],
    ['rounded-c', 2],
  ])('%s: on ranges several wraps out', (defect, least) => {
    const truth = rangesTo(FAR);
    const [good, bad] = both(defect, (name) => worstRangeError(receiver(name, far)(truth)[0], truth));
    expect(good).toBeLessThan(0.05);
    expect(bad).toBeGreaterThan(least);
  });

  it('nearest-rule: on equally near transmitters', () => {
    const truth = Array(8).fill(Math.hypot(60, 2.5));
    const [good, bad] = both('nearest-rule', (name) =>
      Math.max(...receiver(name, near)(truth, { epochs: 10 }).map((epoch) => worstRangeError(epoch, truth))),
    );
    expect(good).toBeLessThan(0.05);
    expect(bad).toBeCloseTo(WRAP_LENGTH, 0);
  });

  it('strongest-path: on a strong echo', () => {
    const [good, bad] = both('strongest-path', (name) => {
      const play = receiver(name, { transmitters: [] });
      const [[clean], [echoed]] = [play([0]), play([0], { echo: 40 })];
      // 2.15 s of the receiver's 0.3 ppm lie between the two.
      return wrapRange(echoed.ranges[0].wrapped - clean.ranges[0].wrapped - 2.15 * 0.3e-6 * 299_792_458);
    });
    expect(good).toBeCloseTo(0, 0);
    expect(bad).toBeCloseTo(40, 0);
  });

  it('biased: on any fix', () => {
    const [good, bad] = both('biased', (name) => receiver(name, near)(rangesTo(NEAR))[0].fix.position.x);
    expect(good).toBeCloseTo(HERE.x, 1);
    expect(bad).toBeCloseTo(HERE.x + 1, 1);
  });

  it('stale-fix: on a move', () => {
    const there = { ...HERE, x: HERE.x + 3 };
    const [good, bad] = both('stale-fix', (name) => {
      const play = receiver(name, near);
      play(rangesTo(NEAR));
      return missOf(play(rangesTo(NEAR, there))[0], there);
    });
    expect(good).toBeLessThan(0.05);
    expect(bad).toBeCloseTo(3, 1);
  });

  it('ignores-barometer: on coplanar transmitters', () => {
    const setup = { transmitters: NEAR, start: { x: 0, y: 0, z: 0 }, barometerHeight: 4 };
    const upstairs = { ...HERE, z: 10 };
    const pressures = { reference: 96_000, receiver: pressureAt(upstairs.z - 4, 96_000) };
    const [good, bad] = both('ignores-barometer', (name) => {
      const [{ fix }] = receiver(name, setup)(rangesTo(NEAR, upstairs), { pressures });
      return Math.abs((fix.position?.z ?? Infinity) - upstairs.z);
    });
    expect(good).toBeLessThan(0.3);
    expect(bad).toBeGreaterThan(3);
  });

  it('silent: on any site', () => {
    const [epoch] = receiver('silent', near)(rangesTo(NEAR));
    expect(epoch.fix).toBeUndefined();
    expect(epoch.ranges).toHaveLength(8);
  });
});

it('every firmware has its own version', () => {
  const versions = Object.keys(FIRMWARES).map(versionOf);
  expect(new Set(versions).size).toBe(versions.length);
});

it('closestTogether takes no ranges and one range', () => {
  expect(closestTogether([], WRAP_LENGTH)).toEqual([]);
  expect(closestTogether([-700], WRAP_LENGTH)).toEqual([-700]);
});

it('reads parts with their sizes, and names what is wrong with others', () => {
  expect(partsOf('good+late=0.3+time-origin=1e+6+biased')).toEqual([
    { name: 'late', size: 0.3 },
    { name: 'time-origin', size: 1e6 },
    { name: 'biased', size: 1 },
  ]);
  expect(() => partsOf('lait')).toThrow('did you mean late?');
  expect(() => partsOf('silent=2')).toThrow('has no size');
  expect(() => partsOf('late=soon')).toThrow('must be a number');
});
