// Runs of an earlier release open whole, and no code in a run is executed unless its hash is known.

import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { loadScenarios } from '../../bench/loading/scenarios.js';
import { procedureOf } from '../../bench/replay/procedures.js';
import { replayScenario } from '../../bench/replay/replay.js';
import { sha256 } from '../../reports/files/manifest.js';
import { reissueReports } from '../../reports/folder/reissue.js';
import { verifyRun } from '../../reports/folder/verify.js';
import { compareRuns } from '../../reports/nightly/compare.js';
import { readRun } from '../../reports/record/read.js';
import { cli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { RELEASE } from './fixtures.js';

const folder = scratch();
const lab = join(RELEASE, 'lab');
const FIRST = gunzipSync(readFileSync('bench/replay/released/first-procedure.cjs.gz')).toString();
const CONFIRMED = expect.stringMatching(/^(same|corrected)$/);

async function replay(dir: string, procedures: string[] = []) {
  const [run, scenarios] = [readRun(dir), await loadScenarios([lab])];
  return Promise.all(
    run.scenarios.map((stored) => replayScenario({ folder: dir, run, stored }, { scenarios, procedures })),
  );
}

/** A copy of a released run that carries this procedure, as later runs do. */
function carrying(name: string, code: string, edit = (_scenario) => {}) {
  const dir = folder.path(name);
  cpSync(join(RELEASE, 'runs', 'patch'), dir, { recursive: true });
  const run = readRun(dir);
  run.scenarios[0].procedure = { file: 'procedure.cjs', sha256: sha256(code) };
  edit(run.scenarios[0]);
  writeFileSync(join(dir, 'procedure.cjs'), code);
  writeFileSync(join(dir, 'run.json'), JSON.stringify(run));
  return dir;
}

it.each(['emits', 'patch', 'own'])('verifies, reports, compares and replays the released run %s', async (name) => {
  const dir = join(RELEASE, 'runs', name);
  const run = readRun(dir);
  expect((await verifyRun(dir, [])).problems).toEqual([]);
  expect(compareRuns(run, run)).toMatchObject({ regressed: false, differences: [] });
  await reissueReports({ dir, run }, folder.path(`${name}-reports`));
  expect(readFileSync(folder.path(`${name}-reports`, 'report.html'), 'utf8')).toContain(run.scenarios[0].purpose);
  for (const replayed of await replay(dir)) {
    expect(replayed).toMatchObject({ state: CONFIRMED });
    expect(replayed.recomputed).toBeGreaterThan(3);
  }
});

describe('the procedure in a run', () => {
  const mark = folder.path('executed');
  const marking = `require('node:fs').writeFileSync(${JSON.stringify(mark)}, '');\n${FIRST}`;

  it('is executed if its hash is listed', async () => {
    const [{ state, details }] = await replay(carrying('listed', FIRST));
    expect([state, details.join()]).toEqual([CONFIRMED, expect.not.stringContaining('not executed')]);
  });

  it('is not executed if it was changed or is unknown, unless the user vouches for it', async () => {
    const changed = carrying('changed', `${FIRST}\n`);
    writeFileSync(join(changed, 'procedure.cjs'), marking);
    expect((await replay(changed))[0].details.at(-1)).toMatch(/not executed.*changed since the run/);
    const unknown = carrying('unknown', marking);
    expect((await replay(unknown))[0].details.at(-1)).toContain(`--trust ${sha256(marking)}`);
    expect(existsSync(mark)).toBe(false);
    await replay(unknown, [sha256(marking)]);
    expect(existsSync(mark)).toBe(true);
  });
});

describe('a run whose ranger has been corrected since', () => {
  /** The record that a release would have made whose ranger had TM3 and TM4 too long by so many metres. */
  async function madeWithBias(name: string, bias: number) {
    const biased = `((...given) => { const inner = createRanger(...given); return { range(samples) {
      const found = inner.range(samples);
      return { ...found, ranges: found.ranges.map((one) => ({ ...one, range: one.range + (one.transmitter > 2 ? ${bias} : 0) })) };
    } }; })`;
    const code = FIRST.replace('estimator?.createRanger ?? createRanger', `estimator?.createRanger ?? ${biased}`);
    const dir = carrying(`${name}-draft`, code);
    const run = readRun(dir);
    const { procedure } = procedureOf(dir, run.scenarios[0], [sha256(code)]);
    const scenario = procedure.scenarios.find((one) => one.name === 'cable-delay');
    const given = { folder: dir, run, stored: run.scenarios[0], signal: new AbortController().signal, listen() {} };
    const { checks, verdict } = await procedure.recompute({ ...given, scenario });
    return { dir: carrying(name, code, (stored) => Object.assign(stored, { checks, verdict })), hash: sha256(code) };
  }

  it('is confirmed, with the figures that differ named as corrected', async () => {
    const { dir, hash } = await madeWithBias('slightly', 0.1);
    const { code, stdout } = await cli(['replay', dir, '--trust', hash]);
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/^CORRECTED[\s\S]*benchDelayError.*stored 0\.\d+, recomputed/),
    ]);
    expect(stdout).not.toMatch(/TAMPERED|DIFFERS/);
  });

  it('is told apart if that changes a verdict', async () => {
    const { dir, hash } = await madeWithBias('grossly', 0.45);
    const [{ state, details }] = await replay(dir, [hash]);
    expect([state, details[1]]).toEqual(['changed', 'verdict: stored inconclusive, recomputed pass']);
  });
});

it('calls a changed reading tampering, and no correction', async () => {
  const dir = folder.path('tampered');
  cpSync(join(RELEASE, 'runs', 'patch'), dir, { recursive: true });
  const samples = join(dir, readRun(dir).scenarios[0].captures[0].file.replace(/meta$/, 'data'));
  writeFileSync(samples, readFileSync(samples).fill(0, 0, 32768));
  const { code, stdout } = await cli(['replay', dir]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^DIFFERS[\s\S]*TAMPERED +changed: captures/)]);
});

it("stores a scenario's modules beside it, and notices when one has changed", async () => {
  cpSync(lab, folder.path('lab'), { recursive: true });
  const [file, out] = [folder.path('lab', 'two-places.ts'), folder.path('with-modules')];
  await cli(['run', file, 'geometry', '--param', 'epochs=1', '--param', 'arcs=315', '--out', out]);
  const [own, builtIn] = readRun(out).scenarios.map(({ source }) => source.modules.map((module) => module.file));
  expect([own, builtIn]).toEqual([
    ['sources/shared/places.ts'],
    expect.arrayContaining(['sources/shared/requirements.ts']),
  ]);
  expect(readFileSync(join(out, own[0]))).toEqual(readFileSync(join(lab, 'shared', 'places.ts')));
  appendFileSync(folder.path('lab', 'shared', 'places.ts'), '// Surveyed again.');
  expect((await cli(['replay', out, '--scenario', file])).stdout).toContain('source has changed');
});
