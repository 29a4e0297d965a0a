// The release itself, built from the history, makes a run of every scenario. Today's bench must confirm it.
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { cli, start } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const COMMIT = '2483773';
const folder = scratch();
const git = (...args) => spawnSync('git', args).status === 0;

it.skipIf(!git('cat-file', '-e', `${COMMIT}^{commit}`))(
  `replays every scenario as commit ${COMMIT} ran it`,
  async () => {
    const release = folder.path('release');
    expect(git('clone', '--no-checkout', '.', release) && git('-C', release, 'checkout', COMMIT)).toBe(true);
    symlinkSync(resolve('node_modules'), folder.path('release', 'node_modules'), 'junction');
    const there = async (...args) => (await start(process.execPath, args, { cwd: release }).finished).code;
    expect(await there('scripts/build.mjs')).toBe(0);
    for (const command of ['run', 'calibrate']) {
      const rig = command === 'run' ? [] : ['--rig', 'bench/rigs/virtual.yaml'];
      expect(await there('dist/bench/cli/main.js', command, ...rig, '--out', folder.path(command))).toBe(0);
      const { code, stdout } = await cli(['replay', folder.path(command)]);
      expect(code, stdout).toBe(0);
      expect(stdout.match(/^(same|CORRECTED) .*: [1-9]\d* values/gm)).toHaveLength(command === 'run' ? 13 : 1);
    }
  },
);
