import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openInterrupted } from '../reports/folder/interrupted.js';
import { loadPublicKey, loadSigningKey } from '../reports/folder/keys.js';
import { mergeRuns } from '../reports/folder/merge.js';
import { reissueReports, reportsFolderOf } from '../reports/folder/reissue.js';
import { verifyRun } from '../reports/folder/verify.js';
import { readRun } from '../reports/record/read.js';
import type { RunRecord } from '../reports/record/schema.js';
import { cli } from './support/cli.js';
import {
  checkRecord,
  failingScenario,
  keyFiles,
  runRecord,
  scenarioRecord,
  sealedRun,
  startRun,
} from './support/runs.js';
import { scratch } from './support/scratch.js';

const folder = scratch();
const keys = keyFiles(folder, 'lab');
let made = 0;

const fresh = () => folder.path(`run ${made++}`);

function shard(index: number, overrides: Partial<RunRecord> = {}, dir = fresh()) {
  const record = runRecord({
    id: `s${index}`,
    shard: { index, count: 2 },
    scenarios: [scenarioRecord(`part-${index}`)],
    ...overrides,
  });
  return sealedRun(dir, record, { signKey: loadSigningKey(keys.private) });
}

it('joins shards into a sealed run that keeps their evidence, and exits by its verdict', async () => {
  await shard(2, { scenarios: [failingScenario('part-2')] }, folder.path('shards', 'a'));
  await shard(1, {}, folder.path('shards', 'b'));
  const out = fresh();
  const merged = await cli([
    'merge',
    folder.path('shards'),
    '--out',
    out,
    '--key',
    keys.public,
    '--sign-key',
    keys.private,
  ]);
  expect(merged).toMatchObject({ code: 1, stdout: expect.stringContaining('part-2: Range error [rangeError]') });
  const run = readRun(out);
  expect(run.scenarios.map(({ id, shard, verdict }) => [id, shard, verdict])).toEqual([
    ['part-1', 1, 'pass'],
    ['part-2', 2, 'fail'],
  ]);
  expect(existsSync(join(out, run.scenarios[1].captures[0].file))).toBe(true);
  expect(readFileSync(join(out, 'report.html'), 'utf8').match(/class="plot"/g)).toHaveLength(2);
  for (const dir of [out, ...run.shards.map(({ folder }) => join(out, folder))]) {
    expect(await verifyRun(dir, [loadPublicKey(keys.public)])).toMatchObject({
      problems: [],
      signer: { trusted: true },
    });
  }
});

it('writes nothing into a sealed run: no merged run, and no report beside one of its shards', async () => {
  const [input, out] = [await shard(1), fresh()];
  await expect(mergeRuns([input], join(input, 'merged'))).rejects.toThrow(/would break the seal/);
  await mergeRuns([input], out);
  const dir = join(out, 'shards', '1');
  await expect(reissueReports({ dir, run: readRun(dir) }, reportsFolderOf(dir))).rejects.toThrow(
    /would break the seal/,
  );
});

it('makes a missing shard an error of the run', async () => {
  const merged = await cli(['merge', await shard(1), '--out', fresh()]);
  expect(merged).toMatchObject({ code: 3, stdout: expect.stringContaining('Shard 2 of 2 is missing') });
});

it('passes although one shard had nothing to check, but not if one left its rig unsafe', async () => {
  const idle = await shard(2, { scenarios: [], verdict: 'inconclusive' });
  expect((await mergeRuns([await shard(1), idle], fresh())).verdict).toBe('pass');
  const unsafe = await shard(1, {
    verdict: 'error',
    teardown: [{ subject: 'generator', severity: 'error', message: 'RF may be on' }],
  });
  expect((await mergeRuns([unsafe, idle], fresh())).verdict).toBe('error');
});

it.each<[Partial<RunRecord>, RegExp]>([
  [{ shard: { index: 1, count: 2 } }, /duplicate shard 1/],
  [{ scenarios: [scenarioRecord('part-1')] }, /duplicate scenario part-1/],
  [{ shard: { index: 2, count: 3 } }, /number of shards: 2 in .*, 3 in/],
  [{ firmware: { version: '1.0' } }, /firmware: 2\.0 in .*, 1\.0 in/],
  [{ simulated: false }, /kind of rig/],
])('refuses runs that do not belong together (%#)', async (overrides, message) => {
  const out = fresh();
  await expect(mergeRuns([await shard(1), await shard(2, overrides)], out)).rejects.toThrow(message);
  expect(existsSync(out)).toBe(false);
});

it('refuses a shard that was changed, or signed by someone else', async () => {
  const shards = [await shard(1), await shard(2)];
  const trustedKeys = [loadPublicKey(keyFiles(folder, 'other').public)];
  await expect(mergeRuns(shards, fresh(), { trustedKeys })).rejects.toThrow(/not trusted/);
  appendFileSync(join(shards[1], 'checks.csv'), '\n');
  await expect(mergeRuns(shards, fresh())).rejects.toThrow(/changed: checks\.csv/);
});

describe('an interrupted run and the run that resumes it', () => {
  const undone = (id: string, overrides = {}) =>
    scenarioRecord(id, { checks: [checkRecord({ value: null, verdict: 'aborted' })], ...overrides });
  const interrupted = () =>
    runRecord({ id: 'first', scenarios: [scenarioRecord('a'), undone('b'), undone('c', { started: undefined })] });
  const resuming = async (dir: string, ids = ['b', 'c']) => {
    const resumes = { id: 'first', sha256: (await openInterrupted(dir)).sha256 };
    return sealedRun(
      fresh(),
      runRecord({ id: `rest-${made}`, resumes, scenarios: ids.map((id) => scenarioRecord(id)) }),
    );
  };

  it('merge in any order, and keep the attempt that was cut short', async () => {
    const first = await sealedRun(fresh(), interrupted());
    const { verdict, scenarios } = await mergeRuns([await resuming(first), first], fresh());
    expect([
      verdict,
      ...scenarios.map(({ id, shard, attempts }) => [id, shard, attempts?.map((one) => one.verdict)]),
    ]).toEqual(['pass', ['a', 1, undefined], ['b', 2, ['aborted']], ['c', 2, undefined]]);
  });

  it('merge after a kill only while the files are as they were found', async () => {
    const killed = startRun(fresh(), interrupted()).dir;
    await expect(mergeRuns([killed], fresh())).rejects.toThrow(/unfinished/);
    const rest = await resuming(killed);
    expect(await mergeRuns([killed, rest], fresh())).toMatchObject({
      verdict: 'pass',
      finished: true,
      preflight: [{ severity: 'warning' }],
    });
    appendFileSync(join(killed, 'figures', 'a.json'), ' ');
    await expect(mergeRuns([killed, rest], fresh())).rejects.toThrow(/has changed since/);
  });

  it('never replace a result, nor stand for the whole alone', async () => {
    const first = await sealedRun(fresh(), interrupted());
    const again = await resuming(first, ['a']);
    await expect(mergeRuns([first, again], fresh())).rejects.toThrow(/duplicate scenario a/);
    await expect(mergeRuns([again], fresh())).rejects.toThrow(/resumes the run first/);
  });
});
