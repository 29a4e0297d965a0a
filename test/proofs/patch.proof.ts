import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { CLI, cli, start } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { editedRig, recordIn, VIRTUAL_RIG, verdictsOf } from '../support/sim.js';

const folder = scratch();
const options = { cwd: folder.path(), env: { ...process.env, ILT_LOCK_DIR: folder.path('locks') } };
const virtual = (name, edit) => editedRig(folder, name, VIRTUAL_RIG, edit);
const TWO_DRUMS = ['cable-delay', '--param', 'drums=2'];

describe('calibrate', () => {
  it('measures the paths, and later runs use the result', async () => {
    const rig = virtual('measured', ({ patch }) => {
      patch.drums = patch.drums.slice(0, 2).map((drum) => ({ ...drum, uncertainty: '4 m' }));
    });
    expect((await cli(['run', ...TWO_DRUMS, '--rig', rig, '--out', 'before'], options)).code).toBe(4);
    expect((await cli(['calibrate', '--rig', rig, '--out', 'measuring'], options)).code).toBe(0);
    expect((await cli(['run', ...TWO_DRUMS, '--rig', rig, '--out', 'after'], options)).code).toBe(0);

    const [before, after] = ['before', 'after'].map((name) => recordIn(folder.path(name)));
    const error = ({ scenarios }) => scenarios[0].checks.find(({ name }) => name === 'delayError (2 drums)');
    expect(Math.abs(error(before).value)).toBeGreaterThan(0.1);
    expect(Math.abs(error(after).value)).toBeLessThan(error(after).uncertainty);
    expect(error(after).uncertainty).toBeLessThan(0.1);
    expect(existsSync(folder.path('after', after.rig.pathCalibration.file))).toBe(true);

    expect((await cli(['replay', 'measuring'], options)).code).toBe(0);

    virtual('measured', () => {});
    expect(await cli(['doctor', '--rig', rig], options)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('other wiring'),
    });
  });
});

describe('a patch without switches', () => {
  const manual = () =>
    virtual('manual', ({ patch }) => {
      for (const drum of patch.drums) delete drum.switches;
      delete patch.referenceSwitches;
    });

  it('prompts the operator, and has the cables put back for the next scenario', async () => {
    const { child, finished } = start(
      process.execPath,
      [CLI, 'run', ...TWO_DRUMS, 'surveyed-points', '--rig', manual(), '--attended'],
      options,
    );
    child.stdin.end('\n'.repeat(4));
    const { code, stderr } = await finished;
    const prompts = [...stderr.matchAll(/through (.*?)[.,]|of (chain .)\./g)].map((match) => match[1] ?? match[2]);
    expect([code, prompts]).toEqual([0, ['chain A', 'drum 1', 'drums 1 to 2', 'no drum', 'chain B']]);
  });

  it.each([
    ['nobody attends', [], /unattended/],
    ['the input ends', ['--attended'], /declined/],
  ])('skips the scenario if %s, and nothing checked is no pass', async (name, flags, reason) => {
    expect((await cli(['run', 'cable-delay', '--rig', manual(), '--out', name, ...flags], options)).code).toBe(4);
    const [scenario] = recordIn(folder.path(name)).scenarios;
    expect([scenario.verdict, scenario.causes[0], verdictsOf(scenario).delayError]).toEqual([
      'skipped',
      expect.stringMatching(reason),
      'skipped',
    ]);
  });
});
