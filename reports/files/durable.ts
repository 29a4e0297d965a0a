import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

function withFile(path: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = openSync(path, flags);
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Replaces a file so that a kill, a power cut or a full disk leaves either the old content or the new, whole. */
export function writeDurably(path: string, content: string | Uint8Array): void {
  const partial = `${path}.partial`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    withFile(partial, 'w', (descriptor) => {
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    });
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
  try {
    withFile(dirname(path), 'r', fsyncSync);
  } catch {
    // Windows and some network shares cannot flush a folder. The file is in place all the same.
  }
}
