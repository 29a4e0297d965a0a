// A merged run holds each shard's folder unchanged, with its own seal, and one record that spans them.

import type { KeyObject } from 'node:crypto';
import { constants, cpSync, realpathSync } from 'node:fs';
import { InputError } from '../../src/errors.js';
import { sha256 } from '../files/manifest.js';
import { renamePaths } from '../record/paths.js';
import { runDirectory } from '../record/read.js';
import type { Finding, RunRecord } from '../record/schema.js';
import type { StoredRun } from '../record/series.js';
import { programHashes } from '../record/wording.js';
import { runVerdict } from '../verdicts/combine.js';
import { RunFolder } from './run-folder.js';
import { problemText, verifyRun } from './verify.js';

export interface MergeOptions {
  /** Signs the merged run. */
  signKey?: KeyObject;
  /** If given, every shard must be signed with one of these. */
  trustedKeys?: KeyObject[];
}

interface Shard extends StoredRun {
  index: number;
  folder: string;
}

/** What all shards must share for their results to speak of one thing. */
const SHARED: Record<string, (run: RunRecord) => string | undefined> = {
  'number of shards': ({ shard }) => String(shard?.count ?? 'not sharded'),
  'choice of scenarios': ({ shard }) => shard?.suite?.join(' '),
  firmware: ({ firmware }) => firmware.version,
  'firmware image': ({ firmware }) => firmware.image?.sha256,
  'firmware program': ({ firmware }) => programHashes(firmware.dut),
  'kind of rig': ({ simulated }) => (simulated ? 'simulated' : 'hardware'),
  'decision rule': ({ decisionRule }) => decisionRule,
  'bench version': ({ bench }) => bench.version,
};

async function openShard(path: string, position: number, trustedKeys?: KeyObject[]): Promise<Shard> {
  const dir = runDirectory(path);
  const { run, problems } = await verifyRun(dir, trustedKeys);
  if (!run || problems.length > 0) {
    throw new InputError(`${dir} does not verify, so it is not merged:\n  ${problems.map(problemText).join('\n  ')}`);
  }
  if (run.shards) throw new InputError(`${dir} is a merged run; name the runs in its shards folder instead`);
  const index = run.shard?.index ?? position + 1;
  return { dir, run, index, folder: `shards/${index}` };
}

function assertOneSuite(shards: Shard[]): void {
  for (const [name, read] of Object.entries(SHARED)) {
    // A shard that never reached the device knows no firmware, and has no results to mix up.
    const known = shards.filter(({ run }) => read(run) !== undefined);
    const odd = known.find(({ run }) => read(run) !== read(known[0].run));
    if (odd)
      throw new InputError(
        `the runs differ in their ${name}: ${read(known[0].run)} in ${known[0].dir}, ${read(odd.run)} in ${odd.dir}`,
      );
  }
  const owners = new Map<string, string>();
  for (const { dir, run, index } of shards) {
    for (const part of [`shard ${index}`, ...run.scenarios.map(({ id }) => `scenario ${id}`)]) {
      if (owners.has(part)) throw new InputError(`duplicate ${part}: it is in both ${owners.get(part)} and ${dir}`);
      owners.set(part, dir);
    }
  }
}

function missingShards(shards: Shard[]): Finding[] {
  const count = shards[0].run.shard?.count ?? 0;
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter(
    (i) => !shards.some(({ index }) => index === i),
  );
  return missing.map((index) => ({
    subject: 'merge',
    severity: 'error',
    message: `Shard ${index} of ${count} is missing, so part of the suite has no result.`,
  }));
}

/** A shard's record as it reads from the merged folder, with each part marked as that shard's. */
function relocate({ run, index, folder }: Shard): RunRecord {
  const moved = renamePaths(run, (path) => `${folder}/${path}`);
  const mark = (finding: Finding): Finding => ({ ...finding, subject: `shard ${index}, ${finding.subject}` });
  return {
    ...moved,
    shards: [{ index, folder, id: run.id, seed: run.seed, rig: moved.rig }],
    causes: run.causes.map((cause) => `Shard ${index}: ${cause}`),
    preflight: run.preflight.map(mark),
    teardown: run.teardown.map(mark),
    instruments: run.instruments.map((instrument) => ({ ...instrument, shard: index })),
    scenarios: moved.scenarios.map((scenario) => ({ ...scenario, shard: index })),
  };
}

function mergeRecords(shards: Shard[]): RunRecord {
  const runs = shards.map(relocate);
  const all = <T>(part: (run: RunRecord) => T | T[]): T[] => runs.flatMap(part);
  const missing = missingShards(shards);
  const results = {
    scenarios: all((run) => run.scenarios),
    preflight: [...missing, ...all((run) => run.preflight)],
    teardown: all((run) => run.teardown),
    firmware: {
      version: all((run) => run.firmware.version ?? [])[0],
      image: all((run) => run.firmware.image ?? [])[0],
      dut: all((run) => run.firmware.dut ?? [])[0],
      givesResults: all((run) => run.firmware.givesResults ?? [])[0],
    },
  };
  return {
    ...runs[0],
    ...results,
    id: `${runs[0].id}-merged-${sha256(all((run) => run.id).join()).slice(0, 6)}`,
    verdict: runVerdict(results),
    // A shard with nothing to check says so, which is not true of the whole.
    causes: [
      ...missing.map(({ message }) => message),
      ...all((run) => (run.verdict === 'inconclusive' ? [] : run.causes)),
    ],
    started: all((run) => run.started).sort()[0],
    ended: all((run) => run.ended ?? run.started)
      .sort()
      .at(-1),
    operator: [...new Set(all((run) => run.operator))].join(', '),
    faults: [...new Set(all((run) => run.faults))],
    shard: undefined,
    traffic: undefined,
    console: undefined,
    shards: all((run) => run.shards ?? []),
    instruments: all((run) => run.instruments),
  };
}

/** Verifies the runs and joins them into one sealed run in `out`. A missing shard makes its verdict `error`. */
export async function mergeRuns(
  paths: string[],
  out: string,
  { signKey, trustedKeys }: MergeOptions = {},
): Promise<RunRecord> {
  if (paths.length === 0) throw new InputError('there are no runs to merge');
  const shards: Shard[] = [];
  for (const [position, path] of paths.entries()) shards.push(await openShard(path, position, trustedKeys));
  shards.sort((a, b) => a.index - b.index);
  assertOneSuite(shards);
  const folder = RunFolder.create(out);
  const record = mergeRecords(shards);
  for (const shard of shards) {
    cpSync(realpathSync(shard.dir), folder.path(shard.folder), { recursive: true, mode: constants.COPYFILE_FICLONE });
  }
  await folder.finish(record, { signKey });
  return record;
}
