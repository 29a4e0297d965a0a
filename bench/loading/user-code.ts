import { existsSync, readFileSync } from 'node:fs';
import type { Jiti, JitiOptions } from 'jiti';
import { InputError, messageOf } from '../../src/errors.js';

/** Loads a user's TypeScript or JavaScript file. Its imports of `ilt-bench` get this running copy, wherever it lies. */
export function importDefault(file: string): Promise<unknown> {
  return load(file, {}, (jiti) => jiti.import(file, { default: true }));
}

/** The same afresh, with these modules in place of the package's entries. */
export function importAgainst(file: string, entries: Record<string, object>): Promise<unknown> {
  return load(file, { moduleCache: false, virtualModules: entries }, async (jiti) => {
    // Node itself would load plain JavaScript, and give it the installed package.
    const options = { filename: file, async: true, forceTranspile: true };
    const module = (await jiti.evalModule(readFileSync(file, 'utf8'), options)) as { default?: unknown };
    return module.default ?? module;
  });
}

async function load(file: string, options: JitiOptions, evaluate: (jiti: Jiti) => Promise<unknown>): Promise<unknown> {
  if (!existsSync(file)) throw InputError.at(file, undefined, 'no such file');
  const { createJiti } = await import('jiti');
  const virtualModules = {
    'ilt-bench': await import('../scenario/index.js'),
    'ilt-bench/estimator': await import('../../src/index.js'),
    'ilt-bench/instruments': await import('../../instruments/index.js'),
    ...options.virtualModules,
  };
  try {
    return await evaluate(createJiti(import.meta.url, { ...options, fsCache: false, virtualModules }));
  } catch (error) {
    const cause = messageOf(error).split('\nRequire stack')[0].trim();
    throw InputError.at(file, undefined, `cannot be loaded: ${cause}`);
  }
}
