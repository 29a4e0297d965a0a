// What takes several runs: seeds, sample sizes and other oscillators.

import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packagePath } from '../../bench/support/package.js';
import { cli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { editedRig, recordIn, VIRTUAL_RIG } from '../support/sim.js';

const folder = scratch();
const here = { cwd: folder.path() };
const text = (...path) => readFileSync(folder.path(...path), 'utf8');

it('gives the same samples for the same seed, and others for another', async () => {
  const hashes = [];
  for (const [out, seed] of [
    ['a', '5'],
    ['b', '5'],
    ['c', '6'],
  ]) {
    await cli(['run', 'geometry', '--param', 'epochs=2', '--param', 'arcs=315', '--seed', seed, '--out', out], here);
    hashes.push(JSON.parse(text(out, 'captures/geometry/01-receiver.sigmf-meta')).global['core:sha512']);
  }
  expect([hashes[0] === hashes[1], hashes[0] === hashes[2]]).toEqual([true, false]);
});

it('calls a small sample inconclusive, unless the scenario takes more or the rig file asks for simple acceptance', async () => {
  const simple = editedRig(folder, 'simple', VIRTUAL_RIG, (rig) => Object.assign(rig, { decisionRule: 'simple' }));
  const args = ['run', packagePath('templates', 'first-fix.ts'), '--sweep', 'epochs=20,150'];
  expect((await cli([...args, '--out', 'guarded'], here)).code).toBe(4);
  const verdicts = recordIn(folder.path('guarded')).scenarios.map(({ id, verdict }) => [id, verdict]);
  expect(verdicts).toEqual([
    ['first-fix-epochs-20', 'inconclusive'],
    ['first-fix-epochs-150', 'pass'],
  ]);
  expect((await cli([...args, '--rig', simple], here)).code).toBe(0);
  expect((await cli(['run', 'two-reference', '--param', 'epochs=20'], here)).code).toBe(0);
});

it('makes the lost transmitters drift even between two good oscillators', async () => {
  const rig = editedRig(folder, 'rubidiums', VIRTUAL_RIG, ({ chains }) =>
    Object.assign(chains[1], { reference: { kind: 'rubidium' } }),
  );
  expect((await cli(['run', 'sync-loss', '--param', 'epochs=60', '--rig', rig, '--out', 'rubidiums'], here)).code).toBe(
    0,
  );
  const { value } = recordIn(folder.path('rubidiums')).scenarios[0].checks.find(({ name }) => name === 'driftSpeed');
  expect(value).toBeCloseTo(25.5, 0);
});
