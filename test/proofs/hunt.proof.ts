// Whole hunts on the virtual rig. They are short; docs/hunt.md has the figures of longer ones.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { cli, startCli } from '../support/cli.js';
import { mockProgram } from '../support/mock-dut.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
const here = { cwd: folder.path() };
const hunt = (out, ...args) => cli(['hunt', '--out', out, ...args], here);
const findingsIn = (out) =>
  existsSync(folder.path(out, 'findings'))
    ? readdirSync(folder.path(out, 'findings')).map((name) => [
        name,
        readFileSync(folder.path(out, 'findings', name), 'utf8'),
      ])
    : [];

it('finds a narrow defect, the same on one rig as on two, and writes a test that good firmware passes', async () => {
  const args = ['--firmware', 'far-origin', '--cases', '10'];
  const [one, two] = [await hunt('one', ...args, '--jobs', '1'), await hunt('two', ...args, '--jobs', '2')];
  expect([one.code, two.code]).toEqual([1, 1]);
  // The words hold measured values, so the noise was the same too.
  expect(two.stdout.replace(/Report: .*/, '')).toBe(one.stdout.replace(/Report: .*/, ''));
  expect(one.stdout).not.toContain('did not fail');
  const findings = findingsIn('one');
  expect(findings.map(([name]) => name)).toEqual([expect.stringMatching(/^01-.*-origin\.ts$/)]);
  expect(findingsIn('two')).toEqual(findings);

  const kept = folder.write('kept.ts', findings[0][1]);
  expect((await cli(['run', kept, '--seed', '7', '--out', 'mended'], here)).code).toBe(0);
  expect((await cli(['replay', 'one/run', '--scenario', kept], here)).code).toBe(0);
});

it('finds nothing in an honest program with habits, and stores no samples', async () => {
  const habits = 'more-noise+acquires=0.6+smooths+clock-offset';
  const { code, stdout } = await hunt(
    'honest',
    '--dut',
    mockProgram(`--firmware ${habits}`),
    '--cases',
    '12',
    '--seed',
    '2',
    '--jobs',
    '1',
  );
  expect(code, stdout).toBe(0);
  expect(readdirSync(folder.path('honest'))).toEqual(['report.html']);
});

it('makes a finding of a single crash', async () => {
  const dut = mockProgram(`--mishap crash --at 30 --once "${folder.path('crashed')}"`);
  const { code, stdout } = await hunt('crash', '--dut', dut, '--cases', '10', '--jobs', '1');
  expect([code, stdout]).toEqual([1, expect.stringMatching(/did not come again[\s\S]*exit code 7.*assertion failed/)]);
});

it('holds the firmware to a data sheet, which its findings keep', async () => {
  const sheet = [
    '--suite',
    folder.write('sheet.yaml', 'formatVersion: 1\nreceiver: { fixRate: 10 Hz }'),
    '--cases',
    '10',
  ];
  expect((await hunt('unstated', '--firmware', 'fix-rate', '--cases', '10')).code).toBe(1);
  expect((await hunt('stated', '--firmware', 'fix-rate', ...sheet)).code).toBe(0);
  const { code, stdout } = await hunt('added', '--firmware', 'fix-rate+far-origin', ...sheet);
  expect([code, stdout]).toEqual([1, expect.stringContaining('It breaks POS-1')]);
  expect((await cli(['run', 'added/findings', '--firmware', 'fix-rate', '--out', 'kept'], here)).code).toBe(0);
});

it('does not pass a firmware that leaves out what its data sheet promises', async () => {
  const { code, stdout } = await hunt('terse', '--firmware', 'terse', '--cases', '5');
  expect([code, stdout]).toEqual([4, expect.stringContaining('"omits"')]);
});

it('blames a faulty rig, and not the firmware', async () => {
  const { code, stdout } = await hunt('dead', '--fault', 'generator-dead', '--firmware', 'biased', '--jobs', '1');
  expect([code, findingsIn('dead')]).toEqual([3, []]);
  expect(stdout).toContain('no signal from generator-a');
});

it('stops at a signal with what it has', async () => {
  const running = startCli(
    ['hunt', '--out', 'stopped', '--firmware', 'far-origin', '--cases', '6', '--jobs', '1'],
    here,
  );
  await running.printed(/FOUND/);
  running.child.kill('SIGINT');
  expect((await running.finished).code).toBe(130);
  expect(findingsIn('stopped')).toHaveLength(1);
  expect(readFileSync(folder.path('stopped', 'report.html'), 'utf8')).toContain('interrupted by SIGINT');
});
