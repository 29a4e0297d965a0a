// Which runs belong together: the shards of a suite, and the runs that resume an interrupted one.
import type { KeyObject } from 'node:crypto';
import { InputError } from '../../src/errors.js';
import { isUndone } from '../record/judged.js';
import { runDirectory } from '../record/read.js';
import type { RunRecord } from '../record/schema.js';
import type { StoredRun } from '../record/series.js';
import { programHashes } from '../record/wording.js';
import { contentHash, wasKilled } from './interrupted.js';
import { problemText, verifyRun } from './verify.js';

export interface Shard extends StoredRun {
  index: number;
  folder: string;
  /** The shard whose undone scenarios it ran. */
  resumes?: Shard;
}

/** What all shards must share for their results to speak of one thing. */
const SHARED: Record<string, (run: RunRecord) => string | undefined> = {
  'number of shards': ({ shard }) => String(shard?.count ?? 'not sharded'),
  'choice of scenarios': ({ shard }) => shard?.suite?.join(' '),
  suite: ({ suite }) => (suite ? `${suite.name} (SHA-256 ${suite.source.sha256})` : 'none'),
  firmware: ({ firmware }) => firmware.version,
  'firmware image': ({ firmware }) => firmware.image?.sha256,
  'firmware program': ({ firmware }) => programHashes(firmware.dut),
  'kind of rig': ({ simulated }) => (simulated ? 'simulated' : 'hardware'),
  'decision rule': ({ decisionRule }) => decisionRule,
  'bench version': ({ bench }) => bench.version,
};

/** Why these runs cannot be merged, as far as their set-ups tell. */
export function mismatchOf(runs: readonly StoredRun[]): string | undefined {
  for (const [name, read] of Object.entries(SHARED)) {
    // A shard that never reached the device knows no firmware, and has no results to mix up.
    const known = runs.filter(({ run }) => read(run) !== undefined);
    const odd = known.find(({ run }) => read(run) !== read(known[0].run));
    if (odd)
      return `the runs differ in their ${name}: ${read(known[0].run)} in ${known[0].dir}, ${read(odd.run)} in ${odd.dir}`;
  }
  return undefined;
}

async function open(path: string, trustedKeys?: KeyObject[]): Promise<StoredRun & { sha256: string }> {
  const dir = runDirectory(path);
  const verification = await verifyRun(dir, trustedKeys);
  const { run, problems } = verification;
  if (!run || (problems.length > 0 && !wasKilled(verification))) {
    throw new InputError(`${dir} does not verify, so it is not merged:\n  ${problems.map(problemText).join('\n  ')}`);
  }
  if (run.shards) throw new InputError(`${dir} is a merged run; name the runs in its shards folder instead`);
  return { dir, run, sha256: await contentHash(dir, verification) };
}

function assertEachOnce(shards: readonly Shard[]): void {
  const owners = new Map<string, string>();
  for (const shard of shards) {
    const { dir, run, index } = shard;
    const isResumed = shards.some(({ resumes }) => resumes === shard);
    const own = run.scenarios.filter((scenario) => !(isResumed && isUndone(scenario)));
    for (const part of [`shard ${index}`, ...own.map(({ id }) => `scenario ${id}`)]) {
      if (owners.has(part)) throw new InputError(`duplicate ${part}: it is in both ${owners.get(part)} and ${dir}`);
      owners.set(part, dir);
    }
  }
}

/** Verifies and numbers the runs. One that resumes another comes after all shards, and after that one. */
export async function openShards(paths: readonly string[], trustedKeys?: KeyObject[]): Promise<Shard[]> {
  const opened: Awaited<ReturnType<typeof open>>[] = [];
  for (const path of paths) opened.push(await open(path, trustedKeys));
  const numbered = <T extends StoredRun>(one: T, index: number): T & Shard => ({
    ...one,
    index,
    folder: `shards/${index}`,
  });
  const shards = opened
    .filter(({ run }) => !run.resumes)
    .map((one, position) => numbered(one, one.run.shard?.index ?? position + 1))
    .sort((a, b) => a.index - b.index);

  const waiting = opened.filter(({ run }) => run.resumes);
  const resumedBy = ({ run }: StoredRun): (typeof shards)[number] | undefined =>
    shards.find((shard) => shard.run.id === run.resumes?.id);
  while (waiting.length > 0) {
    const [next] = waiting.splice(Math.max(waiting.findIndex(resumedBy), 0), 1);
    const resumes = resumedBy(next);
    if (!resumes) throw new InputError(`${next.dir} resumes the run ${next.run.resumes?.id}; name that one too`);
    if (resumes.sha256 !== next.run.resumes?.sha256)
      throw new InputError(`${resumes.dir} has changed since ${next.dir} resumed it`);
    const last = Math.max(next.run.shard?.count ?? 0, ...shards.map(({ index }) => index));
    shards.push({ ...numbered(next, last + 1), resumes });
  }

  const abandoned = shards.find((shard) => !shard.run.finished && !shards.some(({ resumes }) => resumes === shard));
  if (abandoned)
    throw new InputError(
      `${abandoned.dir} does not verify, so it is not merged: it is unfinished. Complete it with run --resume, and merge both`,
    );
  const mismatch = mismatchOf(shards);
  if (mismatch) throw new InputError(mismatch);
  assertEachOnce(shards);
  return shards;
}
