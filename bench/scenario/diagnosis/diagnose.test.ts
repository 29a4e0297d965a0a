import { expect, it } from 'vitest';
import { DEFAULT_SHEET } from '../../../reports/record/data-sheet.js';
import { Random } from '../../../src/numerics/random.js';
import { WRAP_LENGTH, wrapRange } from '../../../src/signal/plan.js';
import { FACTS, LACKS } from '../../../test/support/judged.js';
import { Judge } from '../judge/judge.js';
import { epochSolver } from '../tracks/estimator.js';
import { inChains, ring, sceneAt } from '../tracks/scene.js';
import { diagnose } from './diagnose.js';

const NEAR = ring([50, 55, 60, 65, 70, 75, 80, 85]);
const standing = () => ({ x: 7, y: -4, z: 1.5 });
const walking = (time) => ({ x: 7 + 2 * time, y: -4, z: 1.5 });

/** 80 epochs of a sound firmware, whose ranges `measure` changes before the solver and whose results `report` after it. */
function diagnosed({ site = NEAR, place = standing, measure = (ranges) => ranges, report = () => {} }) {
  const history = { sheet: DEFAULT_SHEET, epochs: [] };
  const judge = new Judge(FACTS, DEFAULT_SHEET);
  const setup = { site, start: place(0), height: 1.5 };
  judge.siteLoaded(setup);
  const [random, solvers] = [new Random(1, 'diagnosis'), [epochSolver(setup), epochSolver(setup)]];
  for (let i = 0; i < 80; i++) {
    const time = 0.05 * i;
    const truth = sceneAt(site, place(time));
    const ranges = truth.signals.map(({ transmitter, range, chain }) => ({
      transmitter,
      wrapped: wrapRange(random.normal(range + 600 + 200 * chain, 0.01)),
      sigma: 0.01,
      snr: 30,
    }));
    const [firmware, bench] = [measure(ranges), ranges].map((own, k) => ({
      ...solvers[k]({ time, ranges: own }),
      truth,
    }));
    report(firmware, history.epochs);
    history.epochs.push(judge.rule({ firmware, bench, place: i, lacks: LACKS }));
  }
  return diagnose(history, [{ value: 0, watches: 'acquisition' }]).map(({ stage, text }) => `${stage}: ${text}`);
}

const lengthened = (id, metres) => (ranges) =>
  ranges.map((one) => (one.transmitter === id ? { ...one, wrapped: one.wrapped + metres } : one));
const noFix = (epoch) => Object.assign(epoch, { fix: { status: 'no-fix', clocks: {} } });

it.each([
  [/^detection: It gives no range for TM2 /, { measure: (ranges) => ranges.filter((one) => one.transmitter !== 2) }],
  [/^ranging: Its range for TM6 is 0.90 m too short/, { measure: lengthened(6, -0.9) }],
  [
    /^wraps: .* Each restored wrap is 0.70 m too short/,
    {
      site: ring([50, 900, 1700, 65, 2400, 75, 1300, 85]),
      report: ({ ranges }) => {
        for (const one of ranges) one.resolved -= (0.7 * (one.resolved - one.wrapped)) / WRAP_LENGTH;
      },
    },
  ],
  [
    /^solver: .* are 2.00 m west and 1.50 m north of what/,
    { report: ({ fix }) => Object.assign(fix.position, { x: fix.position.x - 2, y: fix.position.y + 1.5 }) },
  ],
  [/^solver: .* none from 2.0 s on/, { report: (epoch) => epoch.time > 1.99 && noFix(epoch) }],
  [
    /^timing: .* come 0.40 s late/,
    {
      place: walking,
      report: (epoch, before) => Object.assign(epoch, { fix: (before.at(-8) ?? before[0])?.bench.fix ?? epoch.fix }),
    },
  ],
])('names one stage, with its size: %s', (pattern, firmware) => {
  expect(diagnosed(firmware)).toEqual([expect.stringMatching(pattern)]);
});

it('names nothing in a sound firmware', () => {
  expect(diagnosed({ place: walking })).toEqual([]);
});

it('does not choose between the clocks and the solver when two chains never give a fix', () => {
  const site = inChains(NEAR, [
    [1, 2, 3, 4],
    [5, 6, 7, 8],
  ]);
  expect(diagnosed({ site, report: noFix })).toEqual([]);
});
