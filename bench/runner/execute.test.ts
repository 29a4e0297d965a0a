import { expect, it } from 'vitest';
import { measured, unavailable } from '../../reports/verdicts/measurement.js';
import { percentileOf, shareOf } from '../../reports/verdicts/sampling.js';
import { ReceiverFailure } from '../receivers/device.js';
import { atMost, within } from '../scenario/checks.js';
import { scenario } from '../scenario/scenario.js';
import { execute } from './execute.js';

const facts = { chains: [], receiver: { feeds: {} }, attended: false };
const checks = {
  device: within('1 m'),
  rig: atMost('1 m', { subject: 'rig', hint: 'Look at the cable.' }),
  extra: atMost(0, { needs: 'scope' }),
};

async function outcome(run, locks = []) {
  const journal = { perform: async (step) => (step === 'Check the references' ? locks : 0) };
  const defined = scenario({ name: 'test', purpose: '', needs: [], checks, run: ({ record }) => run(record) });
  const signal = new AbortController().signal;
  const result = await execute(
    { scenario: defined, params: {}, facts, rule: 'guarded', seed: 1, signal, listen() {} },
    journal,
  );
  return { ...result, verdicts: result.checks.map(({ verdict }) => verdict) };
}

const recording = (device, rig) => (record) => {
  record.device(device);
  record.rig(rig);
};

it.each([
  ['both are inside', 0.5, 0.5, 'pass', ['pass', 'pass', 'skipped']],
  ['the firmware misses', -2, 0.5, 'fail', ['fail', 'pass', 'skipped']],
  ['the firmware gives nothing', Number.NaN, 0.5, 'fail', ['fail', 'pass', 'skipped']],
  ['the rig misses too', 2, 2, 'error', ['inconclusive', 'error', 'skipped']],
  ['only the rig misses', 0, 2, 'error', ['inconclusive', 'error', 'skipped']],
  ['the value is near the limit', measured(0.9, 'm', 0.2), 0, 'inconclusive', ['inconclusive', 'pass', 'skipped']],
  ['the rig can give neither', unavailable('no'), unavailable('no'), 'skipped', ['skipped', 'skipped', 'skipped']],
])('judges a scenario in which %s', async (_, device, rig, verdict, verdicts) => {
  expect(await outcome(recording(device, rig))).toMatchObject({ verdict, verdicts });
});

it('gives the missed rig check as the cause, with its hint', async () => {
  expect((await outcome(recording(2, 2))).causes).toEqual(['rig: 2 m is not at most 1 m. Look at the cable.']);
});

it('does not blame the firmware if a reference lost its lock on the way', async () => {
  const result = await outcome(recording(2, 0), [
    { instrument: 'rubidium', locked: false, finding: { message: 'unlocked' } },
  ]);
  expect(result).toMatchObject({
    verdict: 'error',
    causes: ['rubidium: unlocked'],
    verdicts: ['inconclusive', 'pass', 'skipped'],
  });
});

it.each([
  ['another unit', (record) => record.device(measured(0, 's')), /limit in 'm'.*value in 's'/],
  ['text', (record) => record.device('0'), /takes a number or a Measurement/],
  ['one check twice', (record) => [record.device(2), record.device(0)], /recorded twice/],
])('makes it an error to record %s', async (_, run, cause) => {
  expect(await outcome(run)).toMatchObject({ verdict: 'error', causes: [expect.stringMatching(cause)] });
});

it.each([
  [
    measured(0.9, 'm', 0.2, 'Survey of the points'),
    /Its interval is ±0.2 m\. Most of that is the set-up's \(survey of the points\), so more epochs would not decide it\.$/,
  ],
  [
    percentileOf([0.5, 0.6, 0.4], 95, 'm').explained("No fix in 2 of 5 epochs; the status was 'busy' in 2."),
    /too few values \(3\) for a bound\. More independent epochs .* 'busy' in 2\.$/,
  ],
  [
    shareOf(Array.from({ length: 400 }, (_, i) => i > 100)).times(0.012, 'm'),
    /Its interval is .* correlation of successive values, which are worth 5 independent ones\./,
  ],
])('says what would decide an inconclusive check (%#)', async (value, words) => {
  expect(await outcome(recording(value, 0))).toMatchObject({
    verdict: 'inconclusive',
    causes: [expect.stringMatching(words)],
  });
});

it('fails a receiver that crashed, though the scenario caught the error', async () => {
  const journal = { perform: async (step) => (step === 'Wait' ? Promise.reject(new ReceiverFailure('it ended')) : []) };
  const run = ({ rig, record }) => rig.clock.wait(1).catch(() => recording(0, 0)(record));
  const given = { params: {}, facts, rule: 'guarded', seed: 1, signal: new AbortController().signal, listen() {} };
  const result = await execute(
    { ...given, scenario: scenario({ name: 'test', purpose: '', needs: [], checks, run }) },
    journal,
  );
  expect(result).toMatchObject({ verdict: 'fail', causes: ['it ended'], receiverFailed: true });
});
