import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import formats from 'ajv-formats';
import { beforeAll, describe, expect, it } from 'vitest';
import { jsonSchemas } from '../bench/loading/json-schemas.js';
import { cli, startCli } from './support/cli.js';
import { scratch } from './support/scratch.js';
import { recordIn, userScenario } from './support/sim.js';

const folder = scratch();
const here = { cwd: folder.path() };
const SHORT = ['two-reference', '--param', 'epochs=60'];
const text = (...path) => readFileSync(folder.path(...path), 'utf8');

describe('a run of the legacy firmware', () => {
  let result: Awaited<ReturnType<typeof cli>>;
  beforeAll(async () => {
    const params = ['--param', 'drums=2', '--param', 'two-reference.epochs=60', '--param', 'long-baseline.epochs=9'];
    result = await cli(
      ['run', 'cable-delay', 'two-reference', 'long-baseline', ...params, '--firmware', 'legacy', '--out', 'legacy'],
      here,
    );
  });

  const changedCopy = (name, file, change) => {
    cpSync(folder.path('legacy'), folder.path(name), { recursive: true });
    writeFileSync(folder.path(name, file), change(readFileSync(folder.path(name, file))));
    return cli(['replay', name], here);
  };

  it('passes the cable and fails the rest, and says why and where the report is', () => {
    expect(result.code).toBe(1);
    expect(recordIn(folder.path('legacy')).scenarios.map(({ verdict }) => verdict)).toEqual(['pass', 'fail', 'fail']);
    expect(result.stdout).toContain(folder.path('legacy', 'report.html'));
    expect(text('legacy', 'report.html')).toMatch(/as if it had one term for all[\s\S]*into the wrong wrap/);
    expect(text('legacy', 'report.html')).toMatch(/epoch \d+ of captures\/long-baseline\/.* m too near against/);
  });

  it('is sealed, and its record follows the published schema', async () => {
    const validate = formats(new Ajv()).compile(JSON.parse(readFileSync('schemas/run.schema.json', 'utf8')));
    validate(recordIn(folder.path('legacy')));
    expect(validate.errors).toBeNull();
    expect((await cli(['verify', 'legacy'], here)).code).toBe(0);
  });

  it('stores captures that `solve` takes with their site', async () => {
    const [{ file, site }] = recordIn(folder.path('legacy')).scenarios[1].captures;
    const { stdout } = await cli(['solve', file, '--site', site, '--height', '1.5', '--format', 'csv'], {
      cwd: folder.path('legacy'),
    });
    const [, x, y] = stdout.trim().split('\n').at(-1).split(',').map(Number);
    expect([x, y]).toEqual([expect.closeTo(7, 1), expect.closeTo(-4, 1)]);
  });

  it('is compared without a stack trace when nobody reads the output', async () => {
    const { child, finished } = startCli(['compare', 'legacy', 'legacy'], here);
    child.stdout.destroy();
    expect(await finished).toMatchObject({ code: 0, stderr: '' });
  });

  it('replays to the same checks', async () => {
    expect(await cli(['replay', 'legacy'], here)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("confirms the run's verdict: fail"),
    });
  });

  it('does not replay with a changed value, verdict or sample', async () => {
    const forged = await changedCopy('forged', 'run.json', (bytes) => {
      const run = JSON.parse(bytes);
      run.scenarios[0].checks[0].value = 0.25;
      run.verdict = 'pass';
      return JSON.stringify(run);
    });
    expect([forged.code, forged.stdout]).toEqual([
      1,
      expect.stringMatching(/value stored 0\.25, recomputed[\s\S]*its parts give fail/),
    ]);
    const spoilt = await changedCopy('spoilt', 'captures/two-reference/01-receiver.sigmf-data', (bytes) =>
      bytes.fill(0, 0, 32768),
    );
    expect([spoilt.code, spoilt.stdout]).toEqual([
      1,
      expect.stringMatching(/DIFFERS +two-reference[\s\S]*benchFixesWithin/),
    ]);
  });

  it('is never overwritten', async () => {
    const before = text('legacy', 'run.json');
    expect(await cli(['run', ...SHORT, '--out', 'legacy'], here)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('never overwritten'),
    });
    expect(text('legacy', 'run.json')).toBe(before);
  });
});

it("replays a user's scenario only from a copy that the user names", async () => {
  const file = userScenario(folder, 'mine', 'record.late(0.1);');
  expect((await cli(['run', file, '--out', 'mine'], here)).code).toBe(0);
  writeFileSync(
    folder.path('mine', 'sources', 'mine.ts'),
    "import { writeFileSync } from 'node:fs'; writeFileSync('executed', '');",
  );
  expect(await cli(['replay', 'mine'], here)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('--scenario FILE'),
  });
  expect((await cli(['replay', 'mine', '--scenario', 'mine/sources/mine.ts'], here)).code).toBe(2);
  expect((await cli(['replay', 'mine', '--scenario', file], here)).code).toBe(0);
  expect(existsSync(folder.path('executed'))).toBe(false);
});

it('fades the signal by the attenuator until the next emission', async () => {
  const body = `const snr = async () => (await rig.receiver.capture(1)).bench.epochs[0].ranges[0].snr;
    const before = await snr();
    await rig.attenuator.fade(20);
    const faded = await snr();
    await rig.transmitters.emit(equalRanges([1, 2]));
    console.log(JSON.stringify([before - faded, before - (await snr())]));
    record.late(0);`;
  const { code, stdout } = await cli(['run', userScenario(folder, 'fades', body)], here);
  const [loss, left] = JSON.parse(stdout.split('\n')[0]);
  expect(code).toBe(0);
  expect(Math.abs(loss - 20)).toBeLessThan(2);
  expect(Math.abs(left)).toBeLessThan(2);
});

it('does not end well when a scenario file never finishes loading', async () => {
  const { code, stderr } = await cli(
    ['run', folder.write('stalls.ts', 'await new Promise(() => {}); export {};')],
    here,
  );
  expect([code, stderr]).toEqual([3, expect.stringContaining('stalled')]);
});

it.each([
  [['cable-dealy'], "did you mean 'cable-delay'"],
  [['missing.ts'], 'no such file'],
  [['--firmware', 'newest'], 'nor one of good, legacy'],
  [['--fault', 'fire'], 'choose from reference-unlocked'],
  [['--rig', 'absent.yaml'], 'no such rig file'],
  [['--seed', 'x'], 'Expected a number'],
])('refuses `run %s` with exit 2', async (args, cause) => {
  const { code, stderr } = await cli(['run', ...args, '--out', 'refused'], here);
  expect([code, stderr, existsSync(folder.path('refused'))]).toEqual([2, expect.stringContaining(cause), false]);
  expect(stderr).not.toMatch(/\n\s+at /);
});

it.each(Object.entries(jsonSchemas()))('publishes the present %s (renew it with `npm run schemas`)', (name, schema) => {
  expect(JSON.parse(readFileSync(`schemas/${name}`, 'utf8'))).toEqual(JSON.parse(JSON.stringify(schema)));
});
