// What a release offered stays on offer. Never edit its fixture: `scripts/pin-release.mjs` wrote it from that commit.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { createProgram } from '../../bench/cli/program.js';
import { EXIT } from '../../reports/verdicts/exit-codes.js';
import { commandSurface } from '../../scripts/command-surface.mjs';
import { start } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { compatibilityProgram } from './declarations.js';
import { RELEASE, SECOND_RELEASE } from './fixtures.js';

const folder = scratch();

const RELEASES = [
  { commit: '2483773', release: RELEASE, exported: 266 },
  { commit: '6822a8d', release: SECOND_RELEASE, exported: 288 },
];

it.each(RELEASES)(
  "keeps every export of $commit with a type that fits, and compiles its users' files",
  async ({ commit, release, exported }) => {
    const { declarations, program, count } = compatibilityProgram(readFileSync(`${release}/declarations.d.ts`, 'utf8'));
    expect(count).toBe(exported);
    // One wrong line, which shows that the comparison can fail.
    const control = "type Control = Holds<import('released/src/index').Point, { x: number }>;";
    const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
    const entries = Object.entries(exports).filter(([, { types }]) => types);
    const paths = Object.fromEntries(
      entries.map(([name, { types }]) => [`ilt-bench${name.slice(1)}`, [resolve(types)]]),
    );
    const compilerOptions = {
      ...{ strict: true, noEmit: true, skipLibCheck: true, target: 'ES2023', module: 'preserve' },
      ...{ types: ['node'], typeRoots: [resolve('node_modules/@types')] },
      paths: { ...paths, zod: [resolve('node_modules/zod')] },
    };
    mkdirSync(folder.path(commit));
    folder.write(`${commit}/released.d.ts`, declarations);
    folder.write(`${commit}/program.ts`, `${control}\n${program}`);
    const config = folder.path(commit, 'tsconfig.json');
    writeFileSync(
      config,
      JSON.stringify({ compilerOptions, include: ['.', join(release, 'lab'), join(release, 'findings')] }),
    );

    const { stdout } = await start(process.execPath, ['node_modules/typescript/bin/tsc', '-p', config]).finished;
    const errors = stdout.split(/\n(?=\S)/).filter(Boolean);
    const withLines = errors.map((error) => `${error}\n${program.split('\n')[/\((\d+),/.exec(error)?.[1] - 2] ?? ''}`);
    expect(withLines).toEqual([expect.stringMatching(/program\.ts\(1,.*\{ x: number; \}/)]);
  },
);

it.each(RELEASES)('keeps every command, argument, flag, choice and default of $commit', ({ release }) => {
  const today = new Set(commandSurface(createProgram()));
  const released = readFileSync(`${release}/commands.txt`, 'utf8').trim().split('\n');
  expect(released.filter((line) => !today.has(line))).toEqual([]);
});

it('keeps the exit codes', () => {
  expect(EXIT).toMatchObject({ pass: 0, fail: 1, usage: 2, rigError: 3, inconclusive: 4 });
});
