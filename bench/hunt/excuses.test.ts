import { expect, it } from 'vitest';
import { Random } from '../../src/numerics/random.js';
import { wrapRange } from '../../src/signal/plan.js';
import { watching } from '../scenario/monitors/watched.js';
import { epochSolver } from '../scenario/tracks/estimator.js';
import { PLAIN } from './case.js';
import { doesWell } from './comparisons.js';
import { marginalMisses, ownMisses } from './excuses.js';
import { sceneOf, scriptOf } from './script.js';
import { Trial } from './trial.js';

/** A case as the bench sees it, from ranges with 7 mm of noise. */
function seen(change) {
  const facts = { chains: [{}, {}], receiver: { takesSite: true } };
  const [setup, { site, air }] = scriptOf({ ...PLAIN, ...change }, facts).steps;
  const history = { facts, epochs: [] };
  const [listen, solve, random, truth] = [watching(history), epochSolver(setup), new Random(1), sceneOf(site, air)];
  listen({ type: 'setup', setup });
  for (let place = 0; place < PLAIN.epochs; place++) {
    const ranges = truth.signals.map(({ transmitter, range }) => ({
      transmitter,
      wrapped: wrapRange(random.normal(range + 500, 0.007)),
      sigma: 0.007,
    }));
    const bench = { ...solve({ time: 0.05 * place, ranges }), truth };
    listen({ type: 'epoch', firmware: bench, bench, place, acquiring: false, lacks: { firmware: {}, bench: {} } });
  }
  return [history, { epochs: history.epochs.map(({ bench }) => bench), lacks: {} }];
}

it.each([
  ['the plainest case', {}],
  ['four transmitters and no start', { heard: [1, 3, 5, 7], start: null }],
  ['a free height under mixed masts', { masts: 'mixed', height: 'free' }],
])('excuses nothing in %s', (_, change) => {
  const [history, bench] = seen(change);
  expect([ownMisses(history, bench, true), marginalMisses(history, bench)]).toEqual([[], []]);
});

it('owes no fix where it takes ranges good to centimetres to give the height', () => {
  const [history, bench] = seen({ size: 400, masts: 'mixed', height: 'free' });
  expect([doesWell(bench), ownMisses(history, bench, true)]).toEqual([true, []]);
  expect(marginalMisses(history, bench)).toContain('availability');
});

it.each([
  ['diverged', {}, ['availability']],
  ['ambiguous', {}, ['availability']],
  ['ambiguous', { start: null }, []],
])("takes the bench's own '%s' in %o for the misses %o", (status, change, misses) => {
  const [history, bench] = seen(change);
  for (const epoch of bench.epochs) epoch.fix = { status, clocks: {} };
  expect(ownMisses(history, bench, true)).toEqual(misses);
});

it.each([
  [1, []],
  [2, ['misleadingFixes']],
])("takes %i of the bench's five fixes being 0.7 m off for the misses %o", (count, misses) => {
  const [history, bench] = seen({});
  for (const { fix } of bench.epochs.slice(0, count)) fix.position.x += 0.7;
  expect(ownMisses(history, bench, true).filter((name) => name !== 'fixAgainstRanges')).toEqual(misses);
});

/** What a trial makes of one check's record, for a firmware whose fixes are 0.3 m east of the bench's. */
async function resultOf(change, check) {
  const [history, bench] = seen(change);
  const shifted = ({ fix, ...epoch }) => ({
    ...epoch,
    fix: { ...fix, position: { ...fix.position, x: fix.position.x + 0.3 } },
  });
  const firmware = { ...bench, epochs: bench.epochs.map(shifted) };
  const one = { ...PLAIN, ...change };
  const trial = new Trial(one, scriptOf(one, history.facts), 1);
  const nothing = new Proxy({}, { get: () => () => {} });
  const receiver = { configure() {}, capture: () => ({ firmware, bench }) };
  await trial.scenario.run({ rig: { receiver, transmitters: nothing }, record: nothing });
  return trial.resultOf({ verdict: check.verdict, causes: [], checks: [check] }, history);
}

it('counts a miss and steers toward it, unless it is excused', async () => {
  const check = { name: 'availability', verdict: 'fail', value: 0, limit: { min: 50 }, reason: 'no fix' };
  const counted = await resultOf({}, check);
  expect([counted.symptoms, counted.badness]).toEqual([{ availability: 'no fix' }, expect.closeTo(0.3 / 0.5, 1)]);
  const excused = await resultOf({ size: 400, masts: 'mixed', height: 'free' }, check);
  expect([excused.symptoms, excused.excused, excused.badness]).toEqual([{}, ['availability'], 0]);
});

it.each([
  [0.35, true],
  [0.25, false],
])('asks for a longer look at an undecided scatter of %f m: %s', async (value, doubtful) => {
  const check = { name: 'rangeScatter', verdict: 'inconclusive', value, limit: { max: 0.3 } };
  expect((await resultOf({}, check)).doubtful).toBe(doubtful);
});
