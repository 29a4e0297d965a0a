import { expect, it } from 'vitest';
import { totalLevel } from '../tracks/scene.js';
import { assertGeneratorsHeard } from './silence-check.js';
import { Stage } from './stage.js';
import { transmittersControl } from './transmitters.js';

/** Two generators and an attenuator that log their calls, and what the receiver gets after each. */
function fakeRig({ playing = true } = {}) {
  const [calls, received] = [[], []];
  const state = { a: -Infinity, b: -Infinity, attenuation: 0 };
  const note = (call, change = {}) => {
    calls.push(call);
    Object.assign(state, change);
    received.push(totalLevel([state.a, state.b]) - state.attenuation);
  };
  const generator = (name) => ({
    load: async () => note(`load ${name}`, { [name]: -Infinity }),
    arm: async () => note(`arm ${name}`),
    transmit: async (level) => note(`on ${name}`, { [name]: level }),
    rfOff: async () => note(`off ${name}`, { [name]: -Infinity }),
    isRfOn: async () => state[name] > -Infinity,
    isPlaying: async () => playing,
  });
  const parts = {
    a: generator('a'),
    b: generator('b'),
    att: { set: async (attenuation) => note('att', { attenuation }) },
  };
  const description = {
    chains: ['a', 'b'].map((name) => ({ generator: name, cable: { electricalLength: 0, loss: 0 } })),
    attenuator: { instrument: 'att', insertionLoss: 0 },
  };
  const facts = {
    ...description,
    combinerLoss: 0,
    pad: 0,
    receiver: { maxInput: 0 },
    attenuation: { max: 90, step: 1 },
    generatorLevels: Array(2).fill({ min: -140, max: 10 }),
    generatorAbilities: Array(2).fill({ resumes: true }),
  };
  const live = { description, instruments: { get: async (name) => parts[name] }, clock: { wait: async () => {} } };
  const stage = new Stage(facts, { perform: (_, action) => action(live) }, () => {});
  return { stage, parts, calls, received, transmitters: transmittersControl(stage) };
}

const scene = (levels, range = 100) => ({
  signals: levels.map((level, chain) => ({ transmitter: chain + 1, range: chain ? range : 100, level, chain })),
});
const starts = (calls) => calls.filter((call) => /load|arm/.test(call));

it('loads every generator before it arms one', async () => {
  const { transmitters, calls } = fakeRig();
  await transmitters.emit(scene([-70, -70]));
  expect(calls).toEqual(['off a', 'off b', 'att', 'load a', 'load b', 'arm a', 'arm b', 'on a', 'on b']);
});

it('restarts only the generator whose waveform changes, and all after `off`', async () => {
  const { transmitters, calls } = fakeRig();
  await transmitters.emit(scene([-70, -70]));
  calls.length = 0;
  await transmitters.emit(scene([-60, -70], 120));
  expect([starts(calls), calls.includes('off a')]).toEqual([['load b', 'arm b'], false]);
  await transmitters.off();
  await transmitters.emit(scene([-60, -70], 120));
  expect(starts(calls)).toHaveLength(2 + 4);
});

it('changes levels with no break, and never gives the receiver more than before or after', async () => {
  const { transmitters, calls, received } = fakeRig();
  let before = [-70, -70];
  await transmitters.emit(scene(before));
  for (const levels of [
    [-20, -90],
    [-90, -20],
    [-100, -95],
    [-31, -31],
  ]) {
    [calls.length, received.length] = [0, 0];
    await transmitters.emit(scene(levels));
    expect(calls.filter((call) => !/^(on|att)/.test(call))).toEqual([]);
    expect(Math.max(...received)).toBeLessThan(Math.max(totalLevel(before), totalLevel(levels)) + 1e-6);
    expect(received.at(-1)).toBeCloseTo(totalLevel(levels), 6);
    before = levels;
  }
});

it('names a generator that gets no trigger', async () => {
  await expect(fakeRig({ playing: false }).transmitters.emit(scene([-70]))).rejects.toThrow(/a is armed.*trigger/);
});

it('calls a silent generator dead only if its RF reads back on', async () => {
  const { stage, transmitters, parts } = fakeRig();
  await transmitters.emit(scene([-70]));
  await expect(assertGeneratorsHeard(stage, [], 'scope')).rejects.toThrow('on: the generator is dead');
  await parts.a.rfOff();
  await expect(assertGeneratorsHeard(stage, [], 'scope')).rejects.toThrow(/^no signal from a .*its RF is off[^:]*$/);
});
