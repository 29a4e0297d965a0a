// Tells whether what was installed and built still matches the checkout.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const buildStamp = join(root, 'dist', '.stamp');

export function fingerprint(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

/** Folders whose `assembly` is compiled into a `kernel.generated.ts` beside it: the ranger's and the simulator's. */
export const KERNELS = ['src/ranging', 'bench/virtual/physics'];

/** Of all that goes into the WebAssembly kernels. */
export function kernelFingerprint() {
  const folders = KERNELS.map((kernel) => join(kernel, 'assembly'));
  const sources = folders.flatMap((folder) => readdirSync(join(root, folder)).map((file) => join(folder, file)));
  return fingerprint(['package-lock.json', join('scripts', 'build-wasm.mjs'), ...sources.sort()]);
}

export function sourceFingerprint() {
  const sources = ['src', 'instruments', 'reports', 'bench', 'scenarios', 'scripts']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => /\.(tsx?|mjs|css|html)$/.test(file) && !/\.(test|generated)\.ts$/.test(file));
  return fingerprint(['package-lock.json', 'tsconfig.json', 'tsconfig.build.json', ...sources.sort()]);
}
