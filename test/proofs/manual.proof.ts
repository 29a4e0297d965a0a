// The manual's commands and programs, followed as a new user would.

import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadDriver } from '../../bench/loading/drivers.js';
import { cli, start } from '../support/cli.js';
import { commandsOn, programs } from '../support/manual.js';
import { scratch } from '../support/scratch.js';

const lab = scratch();
const inLab = { cwd: lab.path() };

async function node(...args) {
  const { code, stdout, stderr } = await start(process.execPath, args, inLab).finished;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

describe('followed in a new folder', () => {
  async function follow(page) {
    const commands = commandsOn(page);
    expect(commands).not.toEqual([]);
    for (const { line, args, output } of commands) {
      const { code, stdout, stderr } = await cli(args, inLab);
      expect(code, `${line}\n${stdout}${stderr}`).toBe(0);
      if (output) lab.write(output, stdout);
    }
  }

  beforeAll(async () => {
    await follow('docs/lab-rig.md');
    mkdirSync(lab.path('node_modules'));
    for (const [name, target] of [
      ['ilt-bench', '.'],
      ['vitest', 'node_modules/vitest'],
      ['@types', 'node_modules/@types'],
    ]) {
      symlinkSync(resolve(target), lab.path('node_modules', name), 'junction');
    }
    lab.write('package.json', '{ "type": "module" }');
    for (const { file, code } of programs) writeFileSync(lab.path(file), code);
  });

  it.each(['docs/scenarios.md', 'docs/commands.md'])('the commands of %s work', follow);

  it('every program type-checks', async () => {
    const flags = [
      '--ignoreConfig',
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      '--types',
      'node',
    ];
    expect(await node(resolve('node_modules/typescript/bin/tsc'), ...flags, ...programs.map(({ file }) => file))).toBe(
      '',
    );
  });

  it.each(programs.filter(({ code }) => !code.includes('default scenario(')))('$file runs', async ({ file, code }) => {
    if (code.includes('default defineDriver(')) expect(await loadDriver(lab.path(file))).toHaveProperty('open');
    else if (file.endsWith('.test.ts'))
      expect(await node(resolve('node_modules/vitest/vitest.mjs'), 'run', file)).toMatch(/2 passed/);
    else await node(resolve('node_modules/tsx/dist/cli.mjs'), file);
  });
});
