// From `init` to a first run, as a lab engineer meets it.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, it } from 'vitest';
import { cli } from './support/cli.js';
import { scratch } from './support/scratch.js';
import { editedRig, VIRTUAL_RIG } from './support/sim.js';

const folder = scratch();
const options = { cwd: folder.path(), env: { ...process.env, ILT_LOCK_DIR: folder.path('locks') } };
const virtual = (name, edit) => editedRig(folder, name, VIRTUAL_RIG, edit);

describe('init', () => {
  it('makes a lab whose scenario type-checks, and never overwrites it', async () => {
    expect((await cli(['init', 'my lab'], options)).code).toBe(0);
    const checked = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder.path('my lab')], {
      encoding: 'utf8',
    });
    expect([checked.stdout, checked.status]).toEqual(['', 0]);
    const lab = { ...options, cwd: folder.path('my lab') };
    expect(await cli(['init'], lab)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('already has rig.yaml'),
    });
  });
});

describe('doctor', () => {
  it('names what is wrong with each instrument, and the remedy', async () => {
    const rig = virtual('unfit', ({ instruments }) => {
      Object.assign(instruments.scope, { driver: 'rigol-scope', options: { model: 'DS1054Z' } });
      instruments.counter.calibration.due = '2020-02-29';
    });
    const { code, stdout } = await cli(['doctor', '--rig', rig], options);
    expect(code).toBe(3);
    expect(stdout).toMatch(/error +scope: DS1054Z cannot do its job: its bandwidth is 50 MHz, and 460 MHz is needed/);
    expect(stdout).toMatch(/error +counter: its calibration expired on 2020-02-29\n +Have it calibrated/);
    expect(stdout).toMatch(/ok +rubidium: /);

    expect((await cli(['run', 'two-reference', '--rig', rig, '--out', 'unfit'], options)).code).toBe(3);
    expect(readFileSync(folder.path('unfit', 'traffic.jsonl'), 'utf8')).not.toMatch(/OUTP (ON|1)"/);
  });

  it('says what to check when nothing answers', async () => {
    const server = createServer((socket) => socket.destroy());
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const resource = `TCPIP::127.0.0.1::${server.address().port}::SOCKET`;
    const rig = folder.write(
      'dead.yaml',
      `name: dead\ninstruments:\n  dut: { driver: ilt-receiver, resource: "${resource}" }\nreceiver: { instrument: dut, maxInput: 0 dBm }`,
    );
    const { code, stdout } = await cli(['doctor', '--rig', rig], options).finally(() => server.close());
    expect([code, stdout]).toEqual([3, expect.stringContaining(`that ${resource} is its address`)]);
  });
});
