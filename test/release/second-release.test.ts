// What users stored and wrote with commit 6822a8d: a suite's run with its approval, and a hunt's findings.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { recordIn } from '../support/sim.js';
import { SECOND_RELEASE } from './fixtures.js';

const folder = scratch();
const released = (...path: string[]) => join(SECOND_RELEASE, ...path);
const run = released('runs', 'suite');

it('verifies the run with its approval, and reports, compares and replays it', async () => {
  expect(await cli(['verify', run, '--approver', released('approver.pem')])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Approved with the trusted'),
  });
  expect((await cli(['report', run, '--out', folder.path('report')])).code).toBe(0);
  expect(readFileSync(folder.path('report', 'report.html'), 'utf8')).toContain('Example laboratory');
  expect((await cli(['compare', run, run])).code).toBe(0);
  expect(await cli(['replay', run, '--scenario', released('lab', 'short-walk.ts')])).toMatchObject({
    code: 0,
    stdout: expect.not.stringContaining('not executed'),
  });
});

it('runs its suite and details files, with the limits that they set', async () => {
  const files = ['--suite', released('lab', 'suite.yaml'), '--details', released('lab', 'details.yaml')];
  const { code, stdout } = await cli(['run', ...files, '--out', folder.path('again')]);
  expect(code, stdout).toBe(0);
  const limitsIn = (dir: string) =>
    Object.fromEntries(recordIn(dir).scenarios[0].checks.map(({ name, limit }) => [name, limit]));
  expect(limitsIn(folder.path('again'))).toMatchObject(limitsIn(run));
});

it.each([
  ['good', ['pass', 'pass']],
  ['far-origin+speed-limit', ['fail', 'fail']],
])("runs its findings' files on the firmware %s", async (firmware, verdicts) => {
  await cli(['run', released('findings'), '--firmware', firmware, '--out', folder.path(firmware)]);
  expect(recordIn(folder.path(firmware)).scenarios.map(({ verdict }) => verdict)).toEqual(verdicts);
});
