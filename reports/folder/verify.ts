import { type KeyObject, verify } from 'node:crypto';
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../src/errors.js';
import {
  hashFolder,
  MANIFEST_FILE,
  type Manifest,
  parseManifest,
  SIGNATURE_FILE,
  SIGNER_FILE,
} from '../files/manifest.js';
import { isRun, readRun, runDirectory } from '../record/read.js';
import type { RunRecord } from '../record/schema.js';
import { fingerprint, loadPublicKey } from './keys.js';

export interface SealProblem {
  kind:
    | 'changed'
    | 'missing'
    | 'added'
    | 'manifest'
    | 'signature'
    | 'unsealed'
    | 'unfinished'
    | 'unreadable'
    | 'approval';
  /** A path for the first three kinds, else an explanation. */
  detail: string;
}

export interface Verification {
  /** Empty if the run is finished, sealed and unchanged, and signed by a trusted key if any was given. */
  problems: SealProblem[];
  manifest: Manifest;
  /** Only with a valid signature. */
  signer?: { fingerprint: string; trusted: boolean };
  run?: RunRecord;
}

export function problemText({ kind, detail }: SealProblem): string {
  return `${kind}: ${detail}`;
}

function readPlainFile(path: string): Buffer | undefined {
  return lstatSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path) : undefined;
}

/** Only what is found in the folder is opened; the manifest's paths are just compared with that. */
function differences(listed: Manifest, found: Manifest): SealProblem[] {
  return [...new Set([...listed.keys(), ...found.keys()])].sort().flatMap((detail): SealProblem[] => {
    if (!found.has(detail)) return [{ kind: 'missing', detail }];
    if (!listed.has(detail)) return [{ kind: 'added', detail }];
    return found.get(detail) === listed.get(detail) ? [] : [{ kind: 'changed', detail }];
  });
}

function claimedKeys(dir: string): KeyObject[] {
  try {
    return readPlainFile(join(dir, SIGNER_FILE)) ? [loadPublicKey(join(dir, SIGNER_FILE))] : [];
  } catch {
    // No signature matches a key that cannot be read, and that is what gets reported.
    return [];
  }
}

function checkSignature(
  dir: string,
  manifest: Buffer,
  trusted: KeyObject[],
): { signer?: Verification['signer']; problem?: string } {
  const signature = readPlainFile(join(dir, SIGNATURE_FILE));
  if (!signature) {
    if (readPlainFile(join(dir, SIGNER_FILE)))
      return { problem: `the run was signed, but ${SIGNATURE_FILE} is missing` };
    return trusted.length > 0 ? { problem: 'the run is unsigned, so it cannot be traced to a trusted key' } : {};
  }
  const key = [...trusted, ...claimedKeys(dir)].find((candidate) => verify(null, manifest, candidate, signature));
  if (!key)
    return {
      problem: `${SIGNATURE_FILE} does not match ${MANIFEST_FILE} and the signer's key: one of them was changed`,
    };
  const signer = { fingerprint: fingerprint(key), trusted: trusted.includes(key) };
  if (signer.trusted || trusted.length === 0) return { signer };
  return { signer, problem: `signed with a key that is not trusted (SHA-256 ${signer.fingerprint})` };
}

function checkRecord(dir: string): { run?: RunRecord; problems: SealProblem[] } {
  try {
    const run = readRun(dir);
    return {
      run,
      problems: run.finished
        ? []
        : [{ kind: 'unfinished', detail: 'the run is still going, or was stopped before its end' }],
    };
  } catch (error) {
    return { problems: [{ kind: 'unreadable', detail: messageOf(error) }] };
  }
}

/** Checks every file of a run against its manifest, and the manifest against its signature. */
export async function verifyRun(path: string, trustedKeys: KeyObject[] = []): Promise<Verification> {
  const dir = runDirectory(path);
  const text = readPlainFile(join(dir, MANIFEST_FILE));
  // With neither a manifest nor a record it is no run at all, which readRun explains.
  if (!text && !isRun(dir)) readRun(dir);
  const { run, problems } = checkRecord(dir);
  if (!text) {
    problems.push({ kind: 'unsealed', detail: `there is no ${MANIFEST_FILE}, so no file can be checked` });
    return { run, problems, manifest: new Map() };
  }
  const { manifest, badLines } = parseManifest(text.toString());
  if (badLines.length > 0)
    problems.push({ kind: 'manifest', detail: `line ${badLines[0]} is malformed or repeats a path` });
  problems.push(...differences(manifest, await hashFolder(dir)));
  const { signer, problem } = checkSignature(dir, text, trustedKeys);
  if (problem) problems.push({ kind: 'signature', detail: problem });
  return { run, problems, manifest, signer };
}
