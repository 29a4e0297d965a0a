// Made-up epochs before the judge and the monitors, with no rig.
import { Judge } from '../../bench/scenario/judge/judge.js';
import { acquiresWithin, monitors, watchedValue } from '../../bench/scenario/monitors/monitors.js';
import { Recorder } from '../../bench/scenario/recorder.js';
import { ring, sceneAt } from '../../bench/scenario/tracks/scene.js';
import { completeSheet } from '../../reports/record/data-sheet.js';
import { wrapRange } from '../../src/signal/plan.js';

export const SITE = ring([50, 55, 60, 65, 70, 75, 80, 85]);
export const POINT = { x: 7, y: -4, z: 1.5 };
export const SCENE = sceneAt(SITE, POINT);
export const SILENCE = { ...SCENE, signals: [] };
export const FACTS = {
  chains: [{}],
  receiver: { keepsTime: true, takesSite: true, feeds: { samples: true, ranges: true, fixes: true } },
};
export const LACKS = { firmware: {}, bench: {} };

/** All but exact results, with a clock that takes the ranges across the wrap. No two fixes are the same. */
export function perfect(truth, time: number) {
  const ranges = truth.signals.map(({ transmitter, range }) => ({
    transmitter,
    wrapped: wrapRange(range + 600 + 90 * time),
    snr: 30,
    used: true,
  }));
  const position = { ...truth.position, z: truth.position.z + 1e-6 * time };
  const fix = ranges.length >= 3 ? { status: 'ok', position, accuracy: 0.05, clocks: {} } : noFix('no-signal');
  return { time, truth, ranges, fix, stored: `epoch ${Math.round(time / 0.05)} of the capture` };
}

export const noFix = (status: string) => ({ status, clocks: {} });

/** `spoil` changes the firmware's results of each epoch, and may change the bench's or tell the judge of an event. */
export function judged(spoil = (_firmware, _index, _more) => {}, options = {}) {
  const { count = 140, sceneOf = (i) => (i < 100 ? SCENE : SILENCE), sheet = {}, checks: more = {} } = options;
  const { setup = { site: SITE, start: POINT, height: POINT.z }, facts = FACTS } = options;
  const judge = new Judge(facts, completeSheet(sheet));
  judge.siteLoaded(setup);
  const epochs = Array.from({ length: count }, (_, i) => {
    const truth = sceneOf(i);
    const [firmware, bench] = [0, 1].map(() => perfect(truth, 0.05 * i));
    spoil(firmware, i, { bench, judge });
    return judge.rule({ firmware, bench, place: i, lacks: LACKS });
  });
  const history = { facts, sheet: judge.sheet, omitted: judge.omitted, acquisition: judge.acquisition, epochs };
  const acquisition = acquiresWithin(judge.sheet.timeToAcquire);
  const recorder = new Recorder({ ...monitors(), acquisition, ...more }, 'guarded');
  recorder.recordWatched((check) => watchedValue(check, history));
  const { checks } = recorder;
  const withVerdict = (wanted: string) =>
    Object.fromEntries(checks.filter(({ verdict }) => verdict === wanted).map(({ name, reason }) => [name, reason]));
  return { history, checks, count: judge.count, misses: withVerdict('fail'), doubts: withVerdict('inconclusive') };
}
