import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { formatManifest, hashFolder } from '../reports/files/manifest.js';
import { loadPublicKey, loadSigningKey } from '../reports/folder/keys.js';
import { problemText, verifyRun } from '../reports/folder/verify.js';
import { cli } from './support/cli.js';
import { keyFiles, runRecord, sealedRun, startRun } from './support/runs.js';
import { scratch } from './support/scratch.js';

const folder = scratch();
const [lab, stranger] = [keyFiles(folder, 'bench-key'), keyFiles(folder, 'stranger')];
const [signed, unsigned] = [folder.path('signed'), folder.path('unsigned')];
let copies = 0;

beforeAll(async () => {
  await sealedRun(signed, runRecord(), { signKey: loadSigningKey(lab.private) });
  await sealedRun(unsigned);
});

function copyOf(dir: string) {
  const copy = folder.path(`copy ${copies++}`);
  cpSync(dir, copy, { recursive: true });
  return copy;
}

const problemsOf = async (dir: string, ...keys: string[]) =>
  (await verifyRun(dir, keys.map(loadPublicKey))).problems.map(problemText);

describe('the command', () => {
  it('accepts an intact run and says how far its signer is known', async () => {
    expect(await cli(['verify', signed, '--key', stranger.public, '--key', lab.public])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Signed with the trusted key'),
    });
    expect(await cli(['verify', signed])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('signer was NOT checked'),
    });
    expect(await cli(['verify', unsigned])).toMatchObject({ code: 0, stdout: expect.stringContaining('UNSIGNED') });
  });

  it('names each changed, missing and added file', async () => {
    const dir = copyOf(signed);
    appendFileSync(join(dir, 'captures/ranging.sigmf-data'), 'x');
    rmSync(join(dir, 'junit.xml'));
    writeFileSync(join(dir, 'report.pdf'), 'PASS');
    writeFileSync(join(dir, 'rig/manifest.sig'), '');
    const { code, stdout } = await cli(['verify', dir]);
    expect(code).toBe(1);
    expect(stdout.split('\n').slice(0, 4)).toEqual([
      'changed: captures/ranging.sigmf-data',
      'missing: junit.xml',
      'added: report.pdf',
      'added: rig/manifest.sig',
    ]);
  });

  it('tells a folder that is no run from a run that fails', async () => {
    expect(await cli(['verify', folder.path()])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('not a run folder'),
    });
  });
});

it('rejects a wrong or missing signature when a key is trusted', async () => {
  expect(await problemsOf(signed, stranger.public)).toEqual([expect.stringContaining('not trusted')]);
  expect(await problemsOf(unsigned, lab.public)).toEqual([expect.stringContaining('unsigned')]);
});

it('notices a manifest written anew for changed files, and a removed signature', async () => {
  const dir = copyOf(signed);
  writeFileSync(join(dir, 'report.html'), 'PASS');
  writeFileSync(join(dir, 'manifest.sha256'), formatManifest(await hashFolder(dir)));
  expect(await problemsOf(dir)).toEqual([expect.stringContaining('manifest.sig does not match')]);
  rmSync(join(dir, 'manifest.sig'));
  expect(await problemsOf(dir)).toEqual([expect.stringContaining('manifest.sig is missing')]);
});

it('rejects a damaged record or manifest', async () => {
  const dir = copyOf(unsigned);
  writeFileSync(join(dir, 'run.json'), '{');
  appendFileSync(join(dir, 'manifest.sha256'), 'not an entry\n');
  expect((await verifyRun(dir)).problems.map(({ kind }) => kind)).toEqual(['unreadable', 'manifest', 'changed']);
});

it.skipIf(process.platform === 'win32')('does not take a link for the file that it leads to', async () => {
  const dir = copyOf(unsigned);
  renameSync(join(dir, 'checks.csv'), folder.path('elsewhere.csv'));
  symlinkSync(folder.path('elsewhere.csv'), join(dir, 'checks.csv'));
  expect(await problemsOf(dir)).toEqual(['changed: checks.csv']);
});

it('rejects a run that was killed', async () => {
  const { dir } = startRun(folder.path('killed'), runRecord());
  expect((await verifyRun(dir)).problems.map(({ kind }) => kind)).toEqual(['unfinished', 'unsealed']);
});

const hasTools = spawnSync('sh', ['-c', 'sha256sum --version && openssl version | grep -v " 1\\."']).status === 0;

describe.skipIf(!hasTools)('the commands in docs/evidence.md', () => {
  const manual = readFileSync(fileURLToPath(new URL('../docs/evidence.md', import.meta.url)), 'utf8');
  const block = (holding: string) =>
    [...manual.matchAll(/```sh\n([^`]*)```/g)].find(([, text]) => text.includes(holding))[1];
  const status = (script: string, cwd: string) => spawnSync('sh', ['-ec', script], { cwd }).status;
  const audit = (dir: string) => status(block('pkeyutl'), dir);

  it('accept a signed run and reject a changed or added file and a changed manifest', async () => {
    expect(audit(signed)).toBe(0);
    const [changed, added] = [copyOf(signed), copyOf(signed)];
    appendFileSync(join(changed, 'run.json'), ' ');
    writeFileSync(join(added, 'extra.txt'), '');
    expect([audit(changed), audit(added)]).not.toContain(0);
    writeFileSync(join(changed, 'manifest.sha256'), formatManifest(await hashFolder(changed)));
    expect(audit(changed)).not.toBe(0);
  });

  it('make keys that sign and verify', async () => {
    const home = copyOf(unsigned);
    expect(status(block('genpkey').replace(/^ilt-bench.*$/gm, ''), home)).toBe(0);
    const dir = await sealedRun(folder.path('openssl'), runRecord(), {
      signKey: loadSigningKey(join(home, 'bench-key.pem')),
    });
    expect(await problemsOf(dir, join(home, 'bench-key.pub.pem'))).toEqual([]);
  });
});
