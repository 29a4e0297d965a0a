// The manual's examples. The pages on evidence, nightly runs, timing and transports also have tests of their own.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { createProgram } from '../bench/cli/program.js';
import { loadDriver } from '../bench/loading/drivers.js';
import { cli, start } from './support/cli.js';
import { scratch } from './support/scratch.js';

const lab = scratch();
const inLab = { cwd: lab.path() };
const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const blocks = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```/gm)]
    .filter(([, tag]) => tag === language)
    .map(([, , code]) => code);

function commandsOn(page) {
  const lines = blocks(page, 'sh').flatMap((code) => code.replaceAll('\\\n', ' ').split('\n'));
  return lines.flatMap((line) => {
    const match = /^(?:npx )?ilt-bench (.*?)(?: > (\S+))?(?: +(?:#|&&|\|).*)?$/.exec(line);
    return match
      ? [{ line, args: match[1].match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')), output: match[2] }]
      : [];
  });
}

const programs = PAGES.flatMap((page) =>
  blocks(page, 'ts').map((code, i) => ({
    code,
    file: /^\/\/ (\S+\.ts)$/m.exec(code)?.[1] ?? `${basename(page, '.md')}-${i + 1}.ts`,
  })),
);

async function node(...args) {
  const { code, stdout, stderr } = await start(process.execPath, args, inLab).finished;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

describe.each(PAGES)('%s', (page) => {
  it('shows only commands and flags that exist', async () => {
    for (const { line, args } of commandsOn(page)) {
      const program = createProgram();
      for (const command of program.commands) command.action(() => {});
      await expect(program.parseAsync(args, { from: 'user' }), line).resolves.toBeDefined();
    }
  });

  it('links only to files and headings that exist', () => {
    for (const [, path, heading] of readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      expect(existsSync(target), target).toBe(true);
      if (!heading) continue;
      const titles = readFileSync(target, 'utf8').match(/(?<=^#+ ).*/gm);
      expect(
        titles.map((title) =>
          title
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-'),
        ),
      ).toContain(heading);
    }
  });
});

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
