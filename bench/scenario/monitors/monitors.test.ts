import { describe, expect, it } from 'vitest';
import { requirementsOf } from '../../../reports/verdicts/requirements.js';
import { WRAP_LENGTH, wrapRange } from '../../../src/signal/plan.js';
import { FACTS, perfect, POINT as point, SCENE, judged as watch } from '../../../test/support/judged.js';
import { stanfordPlot } from './integrity.js';
import { monitors, watcher } from './monitors.js';

const at = (index, change) => (epoch, i) => i === index && change(epoch);
const onFixes = (change) => (epoch) => epoch.fix.position && change(epoch.fix);
const coasting = (epochs) => (epoch, i) =>
  i >= 100 && i < 100 + epochs && Object.assign(epoch.fix, perfect(SCENE, 0).fix);

it('passes a sound receiver on every monitor, also if it coasts for half a second', () => {
  const { checks } = watch(coasting(10));
  expect(checks.map(({ name, verdict }) => [name, verdict])).toEqual(
    [...Object.keys(monitors()), 'acquisition'].map((name) => [name, 'pass']),
  );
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
  [
    'falseRanges',
    at(7, ({ ranges }) => Object.assign(ranges[2], { wrapped: ranges[2].wrapped + WRAP_LENGTH })),
    /over half a wrap/,
  ],
  ['falseFixes', at(130, ({ fix }) => Object.assign(fix, { status: 'ok' })), /said "ok", and gave no position/],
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

it('holds only a hazardous fix against a receiver in overload, and draws it so', () => {
  const jammed = { count: 100, sceneOf: () => ({ ...SCENE, tone: { frequency: 440e6, level: -30 } }) };
  const off = (metres) => at(9, ({ fix }) => Object.assign(fix.position, { x: point.x + metres }));
  expect(watch(off(4), jammed).misses).toEqual({});
  const { misses, history } = watch(off(6), jammed);
  expect(Object.keys(misses)).toEqual(['hazardousFixes']);
  expect(stanfordPlot(history).caption).toContain('Nominal (99), Misleading (0), Hazardous (1), Unavailable (0)');
});

describe('the stated SNR', () => {
  const shifted =
    (decibels, rate = 90) =>
    (firmware, _, { bench }) => {
      for (const { ranges, time } of [firmware, bench])
        for (const one of ranges) one.wrapped = wrapRange(one.wrapped + (rate - 90) * time);
      for (const one of firmware.ranges) one.snr += decibels;
    };
  const missed = (...args) => Object.keys(watch(...args).misses);

  it('may count the leakage of detuned carriers as noise, and no more', () => {
    // At 2.3 ppm a carrier is 0.087 lines off, and leaks 21 dB below itself: 9 dB above the noise.
    expect([-4, -14].map((decibels) => missed(shifted(decibels, 690)))).toEqual([[], ['snrError']]);
    expect([-4, 4].map((decibels) => missed(shifted(decibels)))).toEqual([['snrError'], ['snrError']]);
  });

  it("is held against the data sheet's offset", () => {
    expect([-4, 0].map((decibels) => missed(shifted(decibels), { sheet: { snrOffset: -4 } }))).toEqual([
      [],
      ['snrError'],
    ]);
  });
});

describe('a monitor with nothing to watch', () => {
  const terse = ({ fix, ranges }) => {
    fix.accuracy = undefined;
    for (const one of ranges) Object.assign(one, { snr: undefined, used: false });
  };
  const BLIND = ['fixAgainstRanges', 'snrError', 'accuracyHolds', 'accuracyUseful'];
  const OMITS = ['accuracy', 'snr', 'used'];
  const skipped = ({ checks }) =>
    checks.filter(({ verdict }) => verdict === 'skipped').map(({ name, unwatched }) => [name, unwatched]);
  const requirement = (...runs) =>
    requirementsOf({
      scenarios: runs.map(({ checks }) => ({
        verdict: 'pass',
        requirements: {},
        checks: checks.map((check) => ({ ...check, requirement: 'MON-1' })),
      })),
    })[0].verdict;

  it('is skipped, and its requirement does not pass, even if it watched elsewhere', () => {
    const run = watch(terse);
    expect(skipped(run)).toEqual(BLIND.map((name) => [name, 'withheld']));
    expect([run.count.setAside, requirement(run), requirement(run, watch())]).toEqual([
      { 'field missing': 100 },
      'inconclusive',
      'inconclusive',
    ]);
  });

  it.each([
    ['data sheet', { sheet: { omits: OMITS } }],
    ['driver', { facts: { ...FACTS, receiver: { ...FACTS.receiver, omits: OMITS } } }],
  ])('lets its requirement pass if the %s says that the field is not given', (_, options) => {
    const run = watch(terse, options);
    expect([skipped(run), requirement(run)]).toEqual([BLIND.map((name) => [name, 'not given']), 'pass']);
  });

  it('needs another scenario if this one gave it no occasion', () => {
    const short = watch(undefined, { count: 10 });
    expect([requirement(short), requirement(short, watch())]).toEqual(['inconclusive', 'pass']);
  });

  it('does not hide a hazardous fix, nor pass on the few fixes that have an accuracy', () => {
    const wild = (epoch, i) => [terse(epoch), i === 9 && Object.assign(epoch.fix.position, { x: 500 })];
    expect(watch(wild, { sheet: { omits: OMITS } }).misses.hazardousFixes).toContain('claiming no accuracy');
    const picky = watch(({ fix }, i) => i % 3 === 0 && Object.assign(fix, { accuracy: undefined }));
    expect(Object.keys(picky.doubts)).toEqual(['accuracyHolds', 'accuracyUseful']);
  });
});

it('holds the stated processing time against the budget, and misses one that is not stated', () => {
  const checks = { processingTime: { ...watcher('processingTime'), limit: { max: 0.03 } } };
  const timed = watch((epoch, i) => Object.assign(epoch, { processingTime: i === 7 ? 0.04 : 0.01 }), { checks });
  expect(timed.misses).toEqual({ processingTime: expect.stringMatching(/^40 ms is not at most 30 ms.*epoch 7 /) });
  expect(watch(undefined, { checks }).checks.at(-1).unwatched).toBe('withheld');
});
