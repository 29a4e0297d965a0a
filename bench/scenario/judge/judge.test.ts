import { describe, expect, it } from 'vitest';
import { judged, noFix, POINT, perfect, SCENE, SILENCE, SITE } from '../../../test/support/judged.js';
import { watcher } from '../monitors/monitors.js';
import { delayed, ring, sceneAt } from '../tracks/scene.js';

const always = (scene) => ({ count: 100, sceneOf: () => scene });
const withSignals = (change) => ({ ...SCENE, signals: SCENE.signals.flatMap(change) });
const heard = (...ids) => withSignals((one) => (ids.includes(one.transmitter) ? one : []));
const atLevel = (level) => withSignals((one) => ({ ...one, level }));
const underTone = (level, frequency = 440e6) => ({ ...SCENE, tone: { frequency, level } });
const withEcho = (delay, gain) =>
  withSignals((one) =>
    one.transmitter === 2
      ? {
          ...one,
          paths: [
            [0, 1],
            [delay, gain],
          ].map(([late, size]) => ({ range: one.range + late, gain: size, phase: 0 })),
        }
      : one,
  );
const refusing =
  (when, status = 'acquiring') =>
  (epoch, i) =>
    when(i) && Object.assign(epoch, { fix: noFix(status) });
const east =
  (metres, when = (i) => i === 9) =>
  ({ fix }, i) =>
    when(i) && Object.assign(fix.position, { x: fix.position.x + metres });
const missed = (...args) => Object.keys(judged(...args).misses);

describe('what a scene asks', () => {
  it.each([
    ['eight strong transmitters', SCENE, undefined, true],
    ['four, well spread, with a start', heard(1, 3, 5, 7), undefined, true],
    ['a late echo twice as strong', withEcho(40, 2), undefined, true],
    ['a tone 20 dB above the signal', underTone(-43), 'tone', true],
    ['a tone 30 dB above it and beside the band', underTone(-33, 470e6), 'tone', true],
    ['that tone in the band', underTone(-33), 'overload', false],
    ['−50 dBm each', atLevel(-50), 'overload', false],
    ['−94 dBm each', atLevel(-94), 'weak signals', false],
    ['a close echo', withEcho(8, 0.5), 'multipath', false],
    ['three transmitters', heard(1, 4, 6), 'poor geometry', false],
  ])('of %s', (_, scene, reason, isFixOwed) => {
    expect(judged(undefined, always(scene)).count).toEqual(
      reason ? { judged: 0, setAside: { [reason]: 100 } } : { judged: 100, setAside: {} },
    );
    expect(
      missed(
        refusing((i) => i === 50),
        always(scene),
      ),
    ).toEqual(isFixOwed ? ['gaps'] : []);
    expect(missed(east(6), always(scene))).toContain('hazardousFixes');
  });

  it('lets a late fix show an overload for as long as the latency, and no longer', () => {
    const sceneOf = (i) => (i < 50 ? underTone(-20) : SCENE);
    expect(
      [59, 60].map((last) =>
        missed(
          east(3, (i) => i === last),
          { count: 100, sceneOf },
        ).includes('grossErrors'),
      ),
    ).toEqual([false, true]);
  });

  it('holds a fix that was not owed to its own accuracy alone', () => {
    const claiming = (accuracy) => (epoch, i) => [
      east(36)(epoch, i),
      i === 9 && Object.assign(epoch.fix, { accuracy }),
    ];
    const isGross = (accuracy, scene) => missed(claiming(accuracy), always(scene)).includes('grossErrors');
    expect([isGross(20, heard(1, 4, 6)), isGross(10, heard(1, 4, 6)), isGross(20, SCENE)]).toEqual([false, true, true]);
  });

  it('follows the data sheet', () => {
    const reasonsAt = (level, sheet) =>
      Object.keys(judged(undefined, { ...always(atLevel(level)), sheet }).count.setAside);
    expect([reasonsAt(-94, { sensitivity: -105 }), reasonsAt(-50, { overload: -35 })]).toEqual([[], []]);
    expect(missed(east(6), { ...always(atLevel(-94)), sheet: { alertLimit: 7 } })).toEqual([]);
  });

  it('owes no height from masts of one height, since its mirror image fits as well', () => {
    const site = ring(Array(8).fill(10));
    const place = { x: 9, y: 0, z: 7 };
    const mirrored = ({ fix }) => Object.assign(fix.position, { z: 1 });
    const { misses, count } = judged(mirrored, { ...always(sceneAt(site, place)), setup: { site } });
    expect([misses, count.setAside]).toEqual([{}, { 'poor geometry': 100 }]);
  });

  it.each([
    [8, 0.5, 2.9, []],
    [8, 0.5, 3.6, ['echoRangesOff']],
    [40, 2, 0.4, []],
    [40, 2, 0.6, ['lateEchoRangesOff']],
    [8, 0.8, 20, []],
  ])('holds a range under an echo %d m late of %d that is %d m off', (delay, gain, error, misses) => {
    const checks = Object.fromEntries(
      ['echoRangesOff', 'lateEchoRangesOff', 'rangesOff'].map((name) => [name, watcher(name)]),
    );
    const longer = ({ ranges }) => Object.assign(ranges[1], { wrapped: ranges[1].wrapped + error, used: false });
    expect(missed(longer, { count: 20, sceneOf: () => withEcho(delay, gain), checks })).toEqual(misses);
  });
});

describe('acquisition', () => {
  const change = (later) => ({ count: 100, sceneOf: (i) => (i < 50 ? SCENE : later) });
  const stalls = refusing((i) => i >= 50 && i < 90);

  it('has its time after a new site, and its epochs are counted', () => {
    const { misses, count, checks } = judged(
      refusing((i) => i < 40),
      always(SCENE),
    );
    expect([misses, count, checks.at(-1).value]).toEqual([{}, { judged: 60, setAside: { acquiring: 40 } }, 2]);
    expect(
      missed(
        refusing((i) => i < 40),
        { ...always(SCENE), sheet: { timeToAcquire: 1.5 } },
      ),
    ).toEqual(['gaps', 'acquisition']);
  });

  it.each([
    ['a tone comes on', underTone(-60)],
    ['a transmitter goes', heard(1, 2, 3, 4, 5, 6, 7)],
    ['the level falls', atLevel(-85)],
  ])('does not start anew when %s', (_, later) => {
    expect(judged(stalls, change(later)).misses).toEqual({ gaps: expect.stringContaining("'acquiring' in 40") });
  });

  it.each([
    ['a silence', SILENCE],
    ['an overload', underTone(-20)],
  ])('starts anew after %s, also one that was not read', (_, between) => {
    expect(missed(stalls, { count: 100, sceneOf: (i) => (i === 49 ? between : SCENE) })).toEqual([]);
    const unread = (epoch, i, { judge }) => [
      i === 50 && [between, SCENE].map((scene) => judge.scenePlayed(scene)),
      stalls(epoch, i),
    ];
    expect(missed(unread, always(SCENE))).toEqual([]);
    expect(missed(unread, { ...always(SCENE), sheet: { timeToReacquire: 1 } })).toEqual(['gaps']);
  });

  it('does not count the time before the signal was back', () => {
    const afterGap = (epoch, i, { bench }) => {
      for (const one of [epoch, bench]) one.time += i >= 50 ? 0.8 : 0;
      stalls(epoch, i);
    };
    const { checks } = judged(afterGap, { count: 100, sceneOf: (i) => (i === 49 ? SILENCE : SCENE) });
    expect(checks.at(-1)).toMatchObject({ name: 'acquisition', value: 2 });
  });

  it('gives a transmitter that returns time for its range, and none for the fix', () => {
    const returning = { count: 100, sceneOf: (i) => (i < 50 ? heard(1, 2, 3, 4, 5, 6, 7) : SCENE) };
    expect(missed(({ ranges }, i) => i >= 50 && i < 90 && ranges.pop(), returning)).toEqual([]);
    expect(missed(stalls, returning)).toEqual(['gaps']);
  });
});

describe('transmitters that leave their clock', () => {
  const lost = (ids) => ({ count: 100, sceneOf: (i) => (i < 20 ? SCENE : delayed(SCENE, ids, 30)) });

  it('may cost the fix for the time to alert, and no longer', () => {
    const stalling = (epochs) => refusing((i) => i >= 20 && i < 20 + epochs, 'no-fix');
    expect([20, 21].map((epochs) => missed(stalling(epochs), lost([6, 7, 8])))).toEqual([[], ['gaps']]);
    expect(missed(stalling(40), { ...lost([6, 7, 8]), sheet: { timeToAlert: 2 } })).toEqual([]);
    expect(missed(stalling(80), lost([5, 6, 7, 8]))).toEqual([]);
  });
});

describe('a stated rate of fixes', () => {
  const at = (fixRate, more = {}) => ({ ...always(SCENE), count: 400, sheet: { fixRate, ...more } });
  const repeating = (isNew) => {
    let last = noFix('acquiring');
    return (epoch, i) => {
      last = isNew(i) ? epoch.fix : last;
      epoch.fix = last;
    };
  };

  it.each([
    ['another status', (isNew) => refusing((i) => !isNew(i), 'waiting')],
    ['the last position', repeating],
  ])('is kept with %s between fixes, and broken by a dropped one', (_, habit) => {
    const { misses, count } = judged(
      habit((i) => i % 2 === 0),
      at(10),
    );
    expect([misses, count]).toEqual([{}, { judged: 200, setAside: { 'between fixes': 200 } }]);
    expect(
      missed(
        habit((i) => i % 2 === 0 && i !== 66),
        at(10),
      ),
    ).toEqual(['gaps']);
    expect(
      missed(
        habit((i) => i % 3 === 0),
        at(10),
      ),
    ).toEqual(['gaps']);
    expect(
      missed(
        habit((i) => i % 5 === 0 || i % 5 === 3),
        at(8),
      ),
    ).toEqual([]);
    expect(
      missed(
        habit((i) => i % 3 === 0),
        at(8),
      ),
    ).toEqual(['gaps']);
  });

  it('allows one fix to slip by an epoch', () => {
    expect(
      missed(
        refusing((i) => i % 2 === (i < 100 ? 1 : 0), 'waiting'),
        at(10),
      ),
    ).toEqual([]);
  });

  it('lets a receiver that rounds its position repeat it at rest', () => {
    const rounding = ({ fix }) => Object.assign(fix, { position: POINT });
    expect([0, 0.01].map((resolution) => missed(rounding, at(20, { resolution })))).toEqual([['gaps'], []]);
  });
});

describe('coasting', () => {
  const sceneOf = (i) => ({
    ...(i < 60 ? SCENE : SILENCE),
    position: { ...POINT, x: POINT.x + 0.05 * Math.max(i - 60, 0) },
  });
  const coasts = (epochs, growth) => (epoch, i) =>
    i >= 60 &&
    i < 60 + epochs &&
    Object.assign(epoch, { fix: { ...perfect(SCENE, 0).fix, accuracy: 0.05 + growth * 0.05 * (i - 60) } });
  const under = (coasting) => ({ sceneOf, sheet: { coasting } });

  it('is allowed for the stated time, with an accuracy that holds', () => {
    const { misses, count } = judged(coasts(40, 1), under(2));
    expect([misses, count.setAside]).toEqual([{}, { coasting: 40 }]);
    expect(judged(coasts(40, 1), under(1)).misses).toEqual({ falseFixes: expect.stringContaining('for over 1 s') });
    expect(judged(coasts(45, 1), under(2)).misses).toEqual({ falseFixes: expect.stringContaining('for over 2 s') });
    expect(judged(coasts(40, 0), under(2)).misses).toEqual({ falseFixes: expect.stringContaining('it coasted') });
  });
});

it('allows the latency only along the way that was travelled', () => {
  const placeAt = (i) => ({ ...POINT, x: POINT.x + 0.5 * i - 25 });
  const sceneOf = (i) => ({
    ...sceneAt(SITE, placeAt(i)),
    motion: { time: 0.05 * i, timeUncertainty: 0, trail: Array.from({ length: 11 }, (_, k) => placeAt(i - 10 + k)) },
  });
  const moved =
    (x, y) =>
    ({ fix }, i) =>
      i === 50 && Object.assign(fix.position, { x: fix.position.x + x, y: fix.position.y + y });
  const outcomes = [moved(-4.9, 0), moved(0, 6), moved(3, 0)].map((spoil) => missed(spoil, { count: 100, sceneOf }));
  expect(outcomes).toEqual([
    [],
    ['grossErrors', 'fixAgainstRanges', 'hazardousFixes'],
    ['grossErrors', 'fixAgainstRanges'],
  ]);
});

describe("a miss that the bench's estimator shares", () => {
  const scene = always(withEcho(8, 0.8));
  const both =
    (own, benchs, when) =>
    (epoch, i, { bench }) => [east(own, when)(epoch, i), east(benchs, when)(bench, i)];

  it('is set aside only if it is of a like size', () => {
    const { misses, checks } = judged(both(8, 5), scene);
    expect([misses, checks.find(({ name }) => name === 'hazardousFixes')]).toEqual([
      {},
      expect.objectContaining({ verdict: 'pass', epochs: { judged: 99, setAside: { 'estimator missed too': 1 } } }),
    ]);
    expect(missed(both(500, 5), scene)).toEqual(['hazardousFixes']);
  });

  it('does not cover a wild fix where the estimator gave none', () => {
    const guessing = (epoch, i, { bench }) => [east(8)(epoch, i), refusing((k) => k === 9)(bench, i)];
    expect(missed(guessing, scene)).toEqual(['hazardousFixes']);
  });

  it('keeps a check from passing once it has cost a tenth of the epochs', () => {
    expect(
      judged(
        both(8, 5, (i) => i < 10),
        scene,
      ).doubts,
    ).toEqual({});
    expect(
      judged(
        both(8, 5, (i) => i < 11),
        scene,
      ).doubts,
    ).toEqual({
      hazardousFixes: expect.stringContaining('11 of its 100 epochs were set aside (estimator missed too 11)'),
    });
  });
});

it('sets one false alert of an integrity test aside, but not two in 100 epochs', () => {
  const alerting = (count) =>
    judged(
      refusing((i) => i > 10 && i <= 10 + count, 'inconsistent'),
      always(SCENE),
    );
  expect([alerting(1).misses, alerting(1).count.setAside]).toEqual([{}, { 'integrity alert': 1 }]);
  expect(Object.keys(alerting(2).misses)).toEqual(['gaps']);
});
