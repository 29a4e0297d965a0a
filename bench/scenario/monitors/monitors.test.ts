import { expect, it } from 'vitest';
import { wrapRange } from '../../../src/signal/plan.js';
import { Recorder } from '../recorder.js';
import { ring, sceneAt } from '../tracks/scene.js';
import { stanfordPlot } from './integrity.js';
import { monitors, watchedValue } from './monitors.js';
import { watching } from './watched.js';

const site = ring([50, 55, 60, 65, 70, 75, 80, 85]);
const point = { x: 7, y: -4, z: 1.5 };
const SCENE = sceneAt(site, point);
const SILENCE = { ...SCENE, signals: [] };

/** Perfect results, with a clock that takes the ranges across the wrap. */
function perfect(truth, time) {
  const ranges = truth.signals.map(({ transmitter, range }) => ({
    transmitter,
    wrapped: wrapRange(range + 600 + 90 * time),
    snr: 30,
    used: true,
  }));
  const fix =
    ranges.length > 0
      ? { status: 'ok', position: { ...point }, accuracy: 0.05, clocks: {} }
      : { status: 'no-signal', clocks: {} };
  return { time, truth, ranges, fix, stored: `epoch ${Math.round(time / 0.05)} of the capture` };
}

/** 100 epochs of a scene and then 40 of silence, with the firmware's results changed by `spoil`. */
function watch(spoil = () => {}, scene = SCENE) {
  const history = { facts: { chains: [{}], receiver: { keepsTime: true, takesSite: true } }, epochs: [] };
  const listen = watching(history);
  listen({ type: 'setup', setup: { site, height: point.z } });
  for (let i = 0; i < 140; i++) {
    const [firmware, bench] = [0, 1].map(() => perfect(i < 100 ? scene : SILENCE, 0.05 * i));
    spoil(firmware, i);
    listen({ type: 'epoch', firmware, bench, place: i, acquiring: false, lacks: { firmware: {}, bench: {} } });
  }
  const recorder = new Recorder(monitors(), 'guarded');
  recorder.recordWatched((name) => watchedValue(name, history));
  const misses = recorder.checks.filter(({ verdict }) => verdict !== 'pass');
  return {
    history,
    checks: recorder.checks,
    misses: Object.fromEntries(misses.map(({ name, reason }) => [name, reason])),
  };
}

const at = (index, change) => (epoch, i) => i === index && change(epoch);
const onFixes = (change) => (epoch) => epoch.fix.position && change(epoch.fix);
const coasting = (epochs) => (epoch, i) =>
  i >= 100 && i < 100 + epochs && Object.assign(epoch.fix, perfect(SCENE, 0).fix);

it('passes a sound receiver on every monitor, also if it coasts for half a second', () => {
  const { checks, misses } = watch(coasting(10));
  expect([checks.map(({ name }) => name), misses]).toEqual([Object.keys(monitors()), {}]);
});

it('excuses one false alert of an integrity test, but not two in 100 epochs', () => {
  const alerting = (count) => (epoch, i) =>
    i < count && Object.assign(epoch, { fix: { status: 'inconsistent', clocks: {} } });
  expect([1, 2].map((count) => Object.keys(watch(alerting(count)).misses))).toEqual([[], ['gaps']]);
});

it.each([
  [
    'timeTags',
    (epoch) => Object.assign(epoch, { time: 0.99 * epoch.time }),
    /advanced by 148\.5 ms, where 3 epochs take 150/,
  ],
  [
    'falseRanges',
    at(7, ({ ranges }) => ranges.push(ranges[2])),
    /In 1 of 140 epochs, first at 0\.35 s at \(7\.0, -4\.0, 1\.5\), epoch 7 of the capture: it gave two ranges for TM3/,
  ],
  [
    'falseRanges',
    at(130, ({ ranges }) => ranges.push({ transmitter: 4, wrapped: 12, snr: 3 })),
    /12\.0 m at an SNR of 3 dB for TM4, which was silent/,
  ],
  ['falseFixes', coasting(30), /claiming 0\.05 m, though only 0 transmitters/],
  [
    'gaps',
    at(50, (epoch) => Object.assign(epoch, { fix: { status: 'busy', clocks: {} } })),
    /No fix in 1 of 100 epochs; the status was 'busy' in 1/,
  ],
  ['gaps', at(50, ({ ranges }) => ranges.pop()), /no range for TM8/],
  [
    'grossErrors',
    at(24, ({ ranges }) => Object.assign(ranges[0], { wrapped: ranges[0].wrapped - 100, used: false })),
    /TM1 was 100\.00 m too short/,
  ],
  [
    'grossErrors',
    onFixes(({ position }) => Object.assign(position, { z: -1.5 })),
    /height of -1\.50 m, where 1\.5 m was to be held/,
  ],
  [
    'fixAgainstRanges',
    onFixes((fix) => Object.assign(fix, { position: { ...point, x: 8 }, accuracy: 1.2 })),
    /1 m east and 0 m north of the truth, claiming 1\.2 m/,
  ],
  [
    'snrError',
    ({ ranges }) => ranges[4] && Object.assign(ranges[4], { snr: 40 }),
    /TM5; .* claimed 40\.0 dB, and the samples hold 30\.0 dB/,
  ],
  [
    'accuracyHolds',
    onFixes((fix) => Object.assign(fix.position, { y: -4.3 })),
    /0\.3 m south of the truth, claiming 0\.05 m/,
  ],
  ['accuracyUseful', onFixes((fix) => Object.assign(fix, { accuracy: 9999 })), /claiming 10000 m/],
])('%s alone catches its defect, and says what happened (%#)', (name, spoil, words) => {
  expect(watch(spoil).misses).toEqual({ [name]: expect.stringMatching(words) });
});

it('holds only a hazardous fix against a receiver under a tone, and draws it so', () => {
  const jammed = { ...SCENE, tone: { frequency: 440e6, level: -40 } };
  const off = (metres) => at(9, ({ fix }) => Object.assign(fix.position, { x: point.x + metres }));
  expect(watch(off(4), jammed).misses).toEqual({});
  const { misses, history } = watch(off(6), jammed);
  expect(Object.keys(misses)).toEqual(['hazardousFixes']);
  expect(stanfordPlot(history).caption).toContain('Nominal (99), Misleading (0), Hazardous (1), Unavailable (0)');
});
