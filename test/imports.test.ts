import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from './support/scratch.js';

const folder = scratch();

function check(tree: string, files: Record<string, string>) {
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(folder.path(tree, file)), { recursive: true });
    folder.write(`${tree}/${file}`, text);
  }
  const script = ['scripts/check-imports.mjs', folder.path(tree)];
  const { status, stdout } = spawnSync(process.execPath, script, { encoding: 'utf8' });
  return [status, stdout];
}

it('finds imports against the direction of the layers', () => {
  const files = {
    'src/a.ts': "await import('../bench/b.js');",
    'reports/a.ts': "import { a } from '../src/a.js';",
    'scenarios/a.ts': "import { scenario } from 'ilt-bench';\nimport type { A } from '../src/a.js';",
  };
  expect(check('layers', files)).toEqual([
    1,
    'src/a.ts must not import ../bench/b.js\nscenarios/a.ts must not import ../src/a.js\n',
  ]);
});

it('finds a circle of folders at any depth, though no file leads back to itself', () => {
  const oneWay = {
    'bench/x/y/a/one.ts': "import '../b/deep/one.js';",
    'bench/x/y/b/two.ts': "import type { C } from '../c/one.js';",
  };
  expect(check('one-way', oneWay)[0]).toBe(0);
  expect(check('circle', { ...oneWay, 'bench/x/y/c/two.ts': "await import('../a/two.js');" })).toEqual([
    1,
    expect.stringContaining('bench/x/y/a → bench/x/y/b → bench/x/y/c → bench/x/y/a'),
  ]);
});
