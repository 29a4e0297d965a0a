import { expect, it } from 'vitest';
import { within } from './checks.js';
import { Recorder } from './recorder.js';
import { scenario } from './scenario.js';

const valid = { name: 'mine', purpose: '', needs: [], checks: {}, run() {} };

it.each([
  [{ needs: ['reciever'] }, /mine: needs.0: .*"receiver"/],
  [{ check: {} }, /"check"/],
  [{ checks: { a: '0.5 m' } }, /checks.a: a check comes from within/],
  [{ checks: { a: within(1, { requirement: 12 }) } }, /checks.a.requirement/],
  [{ checks: { a: within(1, { subject: 'bench' }) } }, /checks.a.subject: .*"rig"/],
  [{ params: { ids: ['TM1'] } }, /params.ids/],
  [{ run: undefined }, /export default scenario/],
])('refuses a scenario with %j', (change, cause) => {
  expect(() => scenario({ ...valid, ...change })).toThrow(cause);
});

it('reports a bare number, and refuses what the record could not hold', () => {
  const { report, observations } = new Recorder({}, 'guarded');
  report.value('temperature', 23.5);
  expect(observations).toMatchObject([{ name: 'temperature', value: 23.5, unit: '' }]);
  expect(() => report.value('noise', 1, { better: 'less' })).toThrow(/better/);
  expect(() => report.table({ title: '', columns: [], rows: [[1n]] })).toThrow(/BigInt/);
});
