import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { InputError, messageOf } from '../../errors.js';
import { LIMITS, MEGABYTE } from './limits.js';

const OPEN_FAILURES: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EACCES: 'no permission to read it',
  EISDIR: 'this is a folder, not a file',
  EBUSY: 'another program has it locked',
};

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

export interface OpenFile {
  descriptor: number;
  /** bytes */
  size: number;
}

/** Opens a regular file for reading. Pipes and devices are refused: every reader looks at a file more than once. */
export function openFile(path: string): OpenFile {
  let descriptor: number;
  try {
    descriptor = openSync(path, 'r');
  } catch (error) {
    throw InputError.at(path, undefined, OPEN_FAILURES[codeOf(error)] ?? messageOf(error));
  }
  const stats = fstatSync(descriptor);
  if (stats.isFile()) return { descriptor, size: stats.size };
  closeSync(descriptor);
  const cause = stats.isDirectory()
    ? OPEN_FAILURES.EISDIR
    : 'this is a pipe or a device; save the data to a file first';
  throw InputError.at(path, undefined, cause);
}

export function withFile<T>(path: string, use: (file: OpenFile) => T): T {
  const file = openFile(path);
  try {
    return use(file);
  } finally {
    closeSync(file.descriptor);
  }
}

/** Up to `length` bytes from a position; fewer at the end of the file. */
export function readAt(file: OpenFile, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(Math.max(0, Math.min(length, file.size - position)));
  return bytes.subarray(0, readSync(file.descriptor, bytes, 0, bytes.length, position));
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;
}

export function tooLarge(path: string, limit: number): InputError {
  return InputError.at(path, undefined, `larger than the limit of ${limit / MEGABYTE} MB for this kind of file`);
}

/** A whole file, unpacked if it is gzipped. */
export function readBytes(path: string, limit: number = LIMITS.fileBytes): Buffer {
  const bytes = withFile(path, ({ descriptor, size }) => {
    if (size > limit) throw tooLarge(path, limit);
    return readFileSync(descriptor);
  });
  if (!isGzip(bytes)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(path, limit);
    throw InputError.at(path, undefined, `the gzip data is damaged or cut short (${messageOf(error)})`);
  }
}
