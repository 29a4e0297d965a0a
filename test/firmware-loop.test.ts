// A firmware that is a program of its own. `proofs/firmware-loop.proof.ts` has the other mishaps and the other firmwares.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { sha256 } from '../reports/files/manifest.js';
import { cli } from './support/cli.js';
import { mockProgram, standingScenario } from './support/mock-dut.js';
import { scratch } from './support/scratch.js';
import { recordIn } from './support/sim.js';

const folder = scratch();
const here = { cwd: folder.path() };
const text = (...path) => readFileSync(folder.path(...path), 'utf8');

describe('a program that crashes in the first of two scenarios', () => {
  let result: Awaited<ReturnType<typeof cli>>;
  beforeAll(async () => {
    const dut = mockProgram('--firmware acquires=0.2 --mishap crash --at 20');
    result = await cli(
      ['run', standingScenario(folder), '--sweep', 'epochs=30,5', '--dut', dut, '--out', 'crash'],
      here,
    );
  });

  it('has failed, with its last words beside the cause, and passes the next after a restart', () => {
    const [first, second] = recordIn(folder.path('crash')).scenarios;
    expect([result.code, first.verdict, second.verdict], result.stdout).toEqual([1, 'fail', 'pass']);
    expect(first.causes[0]).toMatch(/the receiver failed: its program ended with exit code 7/);
    expect(first.console).toEqual(['booted', 'assertion failed: <b>ranges</b> < 9']);
    expect(result.stdout).toContain('| assertion failed');
    expect(text('crash', 'report.html')).toContain('assertion failed: &lt;b&gt;ranges');
    expect(text('crash', 'console.log').match(/booted/g)).toHaveLength(2);
  });

  it('was waited for while it acquired', () => {
    const [, { observations, checks }] = recordIn(folder.path('crash')).scenarios;
    expect(observations).toMatchObject([{ name: 'acquisitionTime', value: expect.closeTo(0.225, 1) }]);
    expect(checks).toMatchObject([{ name: 'scatter', count: 5 }]);
  });

  it('is recorded by version and hash, and the report says what was real', () => {
    const { firmware } = recordIn(folder.path('crash'));
    const hash = sha256(readFileSync('test/support/mock-firmware.mjs'));
    expect(firmware.version).toBe('2.0.0-acquires=0.2');
    expect(firmware.dut.files).toContainEqual({ file: 'mock-firmware.mjs', sha256: hash });
    expect(text('crash', 'report.html')).toMatch(/Real: the firmware, as the program .*Simulated: the instruments/);
  });

  it('replays to the same', async () => {
    expect((await cli(['replay', 'crash', '--scenario', 'standing.ts'], here)).code).toBe(0);
  });
});

it.skipIf(spawnSync('sh', ['-c', 'make --version && cc --version']).status !== 0)(
  'lays down a firmware in C that compiles without a warning and follows the protocol to the letter',
  async () => {
    await cli(['init', 'lab', '--firmware'], here);
    const made = spawnSync('make', ['-s', '-C', folder.path('lab', 'firmware')], { encoding: 'utf8' });
    expect([made.status, made.stderr]).toEqual([0, '']);
    const { code, stdout } = await cli(['conformance', 'lab/firmware/receiver', '--strict'], here);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^ok +SAMP:PROC\? gives one record/m)]);
  },
);

it.each([
  [['--dut', 'no-such-program'], 'neither a program nor a VISA resource'],
  [['--dut', process.execPath, '--firmware', 'legacy'], 'give only one'],
])('refuses %j', async (flags, cause) => {
  expect(await cli(['run', 'geometry', ...flags], here)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(cause),
  });
});
