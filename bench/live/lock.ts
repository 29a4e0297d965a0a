import { chmodSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';
import { parseResource } from '../../instruments/visa/resource.js';
import { sha256 } from '../../reports/files/manifest.js';

/** ms without a sign of life after which a holder on another computer counts as dead */
const EXPIRY = 60_000;
const RETRY = 250;

interface Holder {
  pid: number;
  host: string;
  /** Who and what, in words. */
  purpose: string;
  since: string;
}

export interface LockOptions {
  purpose: string;
  wait: boolean;
  signal: AbortSignal;
  notify(message: string): void;
  /** Called if the lock is taken away, as after a long suspension. */
  onLost(error: Error): void;
}

export class RigBusyError extends Error {
  override readonly name = 'RigBusyError';
}

type Release = () => Promise<void>;

/** Locks each instrument by its address, so that two rig files which share one exclude each other. All or none. */
export async function lockInstruments(resources: readonly string[], options: LockOptions): Promise<Release> {
  const folder = lockFolder();
  const key = (resource: string): string => sha256(canonical(resource)).slice(0, 24);
  const files = [...new Set(resources.map((resource) => join(folder, key(resource))))].sort();
  const told = new Set<string>();
  const notify = (message: string): void => {
    if (!told.has(message)) options.notify(message);
    told.add(message);
  };
  for (;;) {
    try {
      return await lockAll(files, { ...options, notify });
    } catch (error) {
      if (!(error instanceof RigBusyError && options.wait)) throw error;
      notify(`Waiting: ${error.message}.`);
      await sleep(RETRY, undefined, { signal: options.signal });
    }
  }
}

/** The same for every spelling of one address. */
function canonical(resource: string): string {
  try {
    return JSON.stringify(parseResource(resource)).toLowerCase().replace('"localhost"', '"127.0.0.1"');
  } catch {
    // A user's driver may take addresses of its own kind.
    return resource;
  }
}

function lockFolder(): string {
  const folder = process.env.ILT_LOCK_DIR ?? join(tmpdir(), 'ilt-bench-locks');
  // Every user of the computer shares the rig, and so the folder.
  if (mkdirSync(folder, { recursive: true })) chmodSync(folder, 0o777);
  return folder;
}

async function lockAll(files: readonly string[], options: LockOptions): Promise<Release> {
  const held: Release[] = [];
  const release = async (): Promise<void> => {
    await Promise.allSettled(held.splice(0).map((releaseOne) => releaseOne()));
  };
  try {
    for (const file of files) held.push(await lockOne(file, options));
    return release;
  } catch (error) {
    await release();
    throw error;
  }
}

async function lockOne(file: string, { purpose, notify, onLost }: LockOptions): Promise<Release> {
  const holder = readHolder(file);
  if (holder && isDead(holder) && clearLock(file)) notify(`Taking over the stale lock of ${describe(holder)}.`);
  try {
    const unlock = await lockfile.lock(file, { realpath: false, stale: EXPIRY, update: 5000, onCompromised: onLost });
    const self: Holder = { pid: process.pid, host: hostname(), purpose, since: new Date().toISOString() };
    rmSync(file, { force: true });
    writeFileSync(file, JSON.stringify(self), { flag: 'wx' });
    return async () => {
      if (readHolder(file)?.since === self.since) rmSync(file);
      await unlock();
    };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
    const current = readHolder(file);
    throw new RigBusyError(`the rig is held by ${current ? describe(current) : 'a run that is just starting'}`);
  }
}

/** The rename succeeds for only one of several runs that found the same dead holder. */
function clearLock(file: string): boolean {
  try {
    renameSync(file, `${file}.stale`);
  } catch {
    return false;
  }
  for (const leftover of [`${file}.lock`, `${file}.stale`]) rmSync(leftover, { recursive: true, force: true });
  return true;
}

function readHolder(file: string): Holder | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

function isDead({ pid, host }: Holder): boolean {
  if (host !== hostname()) return false;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

function describe({ purpose, pid, host, since }: Holder): string {
  return `${purpose} (process ${pid} on ${host}, since ${since})`;
}
