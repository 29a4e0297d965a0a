// Runs the commands of the recipes in docs/nightly.md on the virtual rig, with two short scenarios for the suite.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../bench/support/package.js';
import { CLI, cli } from '../support/cli.js';
import { keyFiles } from '../support/runs.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
const manual = readFileSync(packagePath('docs/nightly.md'), 'utf8');
const blocks = (language: string) =>
  [...manual.matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)\`\`\``, 'g'))].map(([, text]) => text);
const [gitlab, github] = blocks('yaml').map((text) => parse(text));
const keys = keyFiles(folder, 'rig');

function shell(script: string, env = {}, suite = 'cold-start surveyed-points') {
  const local = script
    .replaceAll('npx ilt-bench run', `npx ilt-bench run ${suite}`)
    .replaceAll('npx ilt-bench', `"${process.execPath}" "${CLI}"`)
    .replaceAll('/etc/ilt/bench-key.pem', `"${keys.private}"`);
  return spawnSync('sh', ['-c', local], { cwd: folder.path(), env: { ...process.env, ...env }, encoding: 'utf8' });
}

it('gives GitHub the commands that GitLab has', () => {
  const commands = (lines: string[]) => lines.flatMap((line) => line?.match(/npx ilt-bench [^|]*[^| ]/) ?? []);
  const steps = [...github.jobs.shard.steps, ...github.jobs.verdict.steps].map(({ run }) => run);
  expect(commands(steps)).toHaveLength(3);
  expect(commands(steps)).toEqual(commands([...gitlab.shard.script, ...gitlab.verdict.script]));
});

describe.skipIf(process.platform === 'win32')('on the virtual rig', () => {
  beforeAll(() => {
    mkdirSync(folder.path('rigs'));
    cpSync(packagePath('bench/rigs/building.site.yaml'), folder.path('rigs/building.site.yaml'));
    folder.write('firmware.bin', 'good');
    for (const SHARD of gitlab.shard.parallel.matrix[0].SHARD) {
      cpSync(packagePath('bench/rigs/virtual.yaml'), folder.path(`rigs/${SHARD}.yaml`));
      const { status, stderr } = shell(gitlab.shard.script[0].replace('--keep-captures failed', ''), { SHARD });
      expect(status, stderr).toBe(0);
    }
    cpSync(folder.path('shards/2/run.json'), folder.path('baseline/run.json'));
  });

  it('merges real shards into a run that verifies and replays', async () => {
    expect(shell(['set -e', ...gitlab.verdict.script].join('\n'))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Nothing got worse'),
    });
    expect(existsSync(folder.path(gitlab.verdict.artifacts.reports.junit))).toBe(true);
    for (const command of ['verify', 'replay'])
      expect(await cli([command, folder.path('merged')])).toMatchObject({ code: 0 });
  });

  it("fails systemd's script on a firmware that got worse, and still writes the trend", () => {
    folder.write('firmware.bin', 'silent');
    expect(shell(blocks('sh').at(-1), {}, 'surveyed-points')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('REGRESSION'),
    });
    expect(existsSync(folder.path('runs/trend.html'))).toBe(true);
  });
});
