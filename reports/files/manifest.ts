// The list of a run's files with their SHA-256, in the form that sha256sum writes and checks.
import { createHash } from 'node:crypto';
import { createReadStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

export const MANIFEST_FILE = 'manifest.sha256';
export const SIGNATURE_FILE = 'manifest.sig';
/** The signer's public key. It tells who claims to have signed; trust needs a copy from elsewhere. */
export const SIGNER_FILE = 'signer.pem';

/** Hashes by path. */
export type Manifest = Map<string, string>;

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

async function hashFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), hash);
  return hash.digest('hex');
}

/** Hashes all that the seal covers. A link, pipe or device is never opened and gets an empty hash. */
export async function hashFolder(dir: string, prefix = '', hashes: Manifest = new Map()): Promise<Manifest> {
  for (const entry of readdirSync(join(dir, prefix), { withFileTypes: true })) {
    const name = prefix + entry.name;
    if (entry.isDirectory()) await hashFolder(dir, `${name}/`, hashes);
    else if (!entry.isFile()) hashes.set(name, '');
    else if (name !== MANIFEST_FILE && name !== SIGNATURE_FILE) hashes.set(name, await hashFile(join(dir, name)));
  }
  return hashes;
}

export function formatManifest(manifest: Manifest): string {
  return [...manifest.keys()]
    .sort()
    .map((name) => `${manifest.get(name)}  ${name}\n`)
    .join('');
}

/** The entries, and the numbers of the lines that are not entries or that repeat a path. */
export function parseManifest(text: string): { manifest: Manifest; badLines: number[] } {
  const manifest: Manifest = new Map();
  const badLines: number[] = [];
  for (const [i, line] of text
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .entries()) {
    const [, hash, name] = line.match(/^([0-9a-f]{64}) [ *](.+)$/) ?? [];
    if (name === undefined || manifest.has(name)) badLines.push(i + 1);
    else manifest.set(name, hash);
  }
  return { manifest, badLines };
}
