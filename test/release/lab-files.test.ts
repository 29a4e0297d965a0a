import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { editedRig, recordIn, servedRig } from '../support/sim.js';
import { RELEASE } from './fixtures.js';

const folder = scratch();
const sim = servedRig();
const lab = join(RELEASE, 'lab');

it('runs scenario and driver files that were written for the release', async () => {
  const rig = editedRig(folder, 'own-drivers', sim.rig, ({ instruments }) => {
    const generator = instruments['generator-b'];
    Object.assign(generator, { driver: join(lab, '_generator.ts'), options: { like: generator.driver } });
    instruments.supply.driver = join(lab, '_supply.ts');
  });
  const { code, stdout } = await cli(['run', lab, '--rig', rig, '--out', folder.path('run')]);
  expect(code, stdout).toBe(0);
  const { scenarios, instruments } = recordIn(folder.path('run'));
  expect(scenarios.map(({ name, verdict }) => [name, verdict])).toEqual([
    ['drums', 'pass'],
    ['two-places', 'pass'],
  ]);
  expect(instruments.map(({ driver }) => driver)).toEqual(expect.arrayContaining(['_generator.ts', '_supply.ts']));
});
