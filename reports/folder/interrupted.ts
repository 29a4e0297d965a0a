// A run that was stopped is sealed. One that was killed is not, so the run that resumes it vouches for its files.
import { InputError } from '../../src/errors.js';
import { formatManifest, hashFolder, sha256 } from '../files/manifest.js';
import { runDirectory } from '../record/read.js';
import type { StoredRun } from '../record/series.js';
import { problemText, type Verification, verifyRun } from './verify.js';

export function wasKilled({ problems }: Verification): boolean {
  return problems.map(({ kind }) => kind).join() === 'unfinished,unsealed';
}

/** The hash of a run's manifest, or of the one that it would have. */
export async function contentHash(dir: string, verification: Verification): Promise<string> {
  return sha256(formatManifest(wasKilled(verification) ? await hashFolder(dir) : verification.manifest));
}

export async function openInterrupted(path: string): Promise<StoredRun & { sha256: string }> {
  const dir = runDirectory(path);
  const verification = await verifyRun(dir);
  const { run, problems } = verification;
  if (!run || (problems.length > 0 && !wasKilled(verification)))
    throw new InputError(`${dir} does not verify, so it is not resumed:\n  ${problems.map(problemText).join('\n  ')}`);
  if (run.shards)
    throw new InputError(`${dir} is a merged run; resume the run in its shards folder that was interrupted`);
  return { dir, run, sha256: await contentHash(dir, verification) };
}
