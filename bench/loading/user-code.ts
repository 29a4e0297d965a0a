import { existsSync } from 'node:fs';
import { InputError, messageOf } from '../../src/errors.js';

/** Loads a user's TypeScript or JavaScript file. Its imports of `ilt-bench` get this running copy, wherever it lies. */
export async function importDefault(file: string): Promise<unknown> {
  if (!existsSync(file)) throw InputError.at(file, undefined, 'no such file');
  const { createJiti } = await import('jiti');
  const jiti = createJiti(import.meta.url, {
    fsCache: false,
    virtualModules: {
      'ilt-bench': await import('../scenario/index.js'),
      'ilt-bench/estimator': await import('../../src/index.js'),
      'ilt-bench/instruments': await import('../../instruments/index.js'),
    },
  });
  try {
    return await jiti.import(file, { default: true });
  } catch (error) {
    const cause = messageOf(error).split('\nRequire stack')[0].trim();
    throw InputError.at(file, undefined, `cannot be loaded: ${cause}`);
  }
}
