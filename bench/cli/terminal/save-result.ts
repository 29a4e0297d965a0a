import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../../src/errors.js';
import { tell } from './terminal.js';

/** Writes a file that was made from `source`, and never over it. */
export function saveResult(path: string, content: string, source: string): void {
  const [target, input] = [path, source].map((file) => statSync(file, { bigint: true, throwIfNoEntry: false }));
  if (target && target.dev === input?.dev && target.ino === input.ino) {
    throw new InputError(`${path} is the input; choose another name for the output`);
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  tell(`wrote ${path}`);
}
