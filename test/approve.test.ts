import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { verifyApprovals } from '../reports/folder/approvals.js';
import { approveRun } from '../reports/folder/approve.js';
import { loadPublicKey, loadSigningKey } from '../reports/folder/keys.js';
import { reissueReports } from '../reports/folder/reissue.js';
import { verifyRun } from '../reports/folder/verify.js';
import { readRun } from '../reports/record/read.js';
import { cli } from './support/cli.js';
import { keyFiles, runRecord, sealedRun, startRun } from './support/runs.js';
import { scratch } from './support/scratch.js';

const folder = scratch();
const [bench, approver] = ['bench', 'approver'].map((name) => keyFiles(folder, name));
const request = { signKey: loadSigningKey(approver.private), name: 'Head of laboratory' };
const run = folder.path('run');
const issue = (number: number) => readFileSync(folder.path('run-approvals', String(number), 'report.html'), 'utf8');

const problemsOf = async (dir: string, keys = []) =>
  verifyApprovals(dir, (await verifyRun(dir)).manifest, keys.map(loadPublicKey)).problems.map(({ detail }) => detail);

beforeAll(async () => {
  await sealedRun(run, runRecord({ details: { customer: 'Wrong Ltd' } }), { signKey: loadSigningKey(bench.private) });
  await approveRun(run, request);
  await approveRun(run, { ...request, amend: 'A wrong name.', details: { customer: 'Right Ltd' } });
});

it('leaves the seal as it was, and `verify` checks both signatures', async () => {
  expect(await cli(['verify', run, '--key', bench.public, '--approver', approver.public])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(
      /Signed with the trusted[\s\S]*Issue 2 .* replaces issue 1[\s\S]*Approved with the trusted/,
    ),
  });
  expect(await problemsOf(run, [bench.public])).toEqual([expect.stringContaining('not trusted')]);
});

it('says in an amended report what it replaces, why, and what changed', async () => {
  expect(issue(1)).not.toContain('Amended');
  expect(issue(2)).toMatch(
    /replaces issue 1 of the report on run run-2026-03-01. Reason: A wrong name.[\s\S]*Right Ltd.*was: Wrong Ltd/,
  );
  await reissueReports({ dir: run, run: readRun(run) }, folder.path('again'));
  expect(readFileSync(folder.path('again', 'report.html'), 'utf8')).toBe(issue(2));
});

it("replaces another run's report, and wants an approval if a key is named", async () => {
  const retest = await sealedRun(folder.path('retest'), runRecord({ id: 'retest' }));
  expect(await problemsOf(retest, [approver.public])).toEqual([expect.stringContaining('there is none')]);
  await expect(approveRun(retest, { ...request, amend: 'Why not.' })).rejects.toThrow(/no released report to amend/);
  const { approval } = await approveRun(retest, { ...request, amend: 'A loose cable.', replaces: run });
  expect(approval).toMatchObject({ issue: 1, replaces: { run: 'run-2026-03-01', issue: 2 } });
});

const rename = (file: string) => writeFileSync(file, readFileSync(file, 'utf8').replace('Head', 'Foot'));

it.each([
  ['statement', (dir) => rename(`${dir}-approvals/2/approval.json`), /issue 2: the signature does not match/],
  ['report', (dir) => rename(`${dir}-approvals/1/report.html`), /issue 1: report.html is not the one/],
  ['first issue', (dir) => rmSync(`${dir}-approvals/1`, { recursive: true }), /issue 1: approval.json is missing/],
  ['run', (dir) => appendFileSync(join(dir, 'manifest.sha256'), `${'0'.repeat(64)}  x\n`), /approves other files/],
])('notices a changed %s', async (name, change, cause) => {
  for (const end of ['', '-approvals']) cpSync(run + end, folder.path(`changed ${name}${end}`), { recursive: true });
  change(folder.path(`changed ${name}`));
  expect(await problemsOf(folder.path(`changed ${name}`))).toEqual([expect.stringMatching(cause)]);
});

it("refuses a second issue with no reason, the bench's own key, and an unfinished run", async () => {
  await expect(approveRun(run, request)).rejects.toThrow(/say why with --amend/);
  await expect(approveRun(run, { ...request, signKey: loadSigningKey(bench.private) })).rejects.toThrow(/their own/);
  await expect(approveRun(startRun(folder.path('killed'), runRecord()).dir, request)).rejects.toThrow(/unfinished/);
});
