import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../src/errors.js';
import { MANIFEST_FILE } from '../files/manifest.js';
import { isRun } from '../record/read.js';

function selfAndParents(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...selfAndParents(dirname(path))];
}

/** Refuses a place inside any sealed run, or inside one of the given runs, which may not be sealed yet. */
export function assertOutside(out: string, runDirs: string[] = []): void {
  const given = new Set(runDirs.map((dir) => realpathSync(dir)));
  const existing = selfAndParents(resolve(out)).find((path) => existsSync(path));
  const around = existing ? selfAndParents(realpathSync(existing)) : [];
  const run = around.find((dir) => given.has(dir) || (isRun(dir) && existsSync(join(dir, MANIFEST_FILE))));
  if (run)
    throw new InputError(
      `writing to ${out} would break the seal of the run in ${run}; choose another place with --out`,
    );
}
