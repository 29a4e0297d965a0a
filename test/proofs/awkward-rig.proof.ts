// The bench on rigs that lack what it would like to measure with, or are worse than a lab's should be.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadRig } from '../../bench/loading/rig.js';
import { imperfectionsAt } from '../../bench/rigs/imperfections.js';
import { Wiring } from '../../bench/virtual/physics/wiring.js';
import { SPEED_OF_LIGHT } from '../../src/signal/plan.js';
import { RELEASE } from '../release/fixtures.js';
import { cli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { editedRig, recordIn, servedRig, VIRTUAL_RIG } from '../support/sim.js';

const folder = scratch();
const sim = servedRig();
const options = { cwd: folder.path(), env: { ...process.env, ILT_LOCK_DIR: folder.path('locks') } };
const DRUMS = join(RELEASE, 'lab', 'drums.ts');

async function run(name, source, edit, ...args) {
  const rig = editedRig(folder, name, source, edit);
  const { code } = await cli(['run', ...args, '--rig', rig, '--out', name], options);
  const { scenarios } = recordIn(folder.path(name));
  return { code, scenarios, causes: scenarios.flatMap(({ causes }) => causes).join('\n') };
}

function without(rig, ...names) {
  for (const name of names) for (const holder of [rig, rig.instruments]) delete holder[name];
}

it('a generator with no sequencer steps through a walk, and skips `motion` with the reason', async () => {
  const edit = ({ instruments }) =>
    Object.assign(instruments['generator-a'], {
      driver: join(RELEASE, 'lab', '_generator.ts'),
      options: { like: 'keysight-mxg' },
    });
  const { scenarios, causes } = await run('stepping', sim.rig, edit, 'chain-split', 'motion');
  expect(scenarios.map(({ verdict }) => verdict)).toEqual(['pass', 'skipped']);
  expect(causes).toMatch(/no sequencer/);
});

describe("the release's drum scenario", () => {
  it('passes on two generators that can only `play`, and replays', async () => {
    const edit = ({ instruments }) => {
      for (const name of ['generator-a', 'generator-b'])
        Object.assign(instruments[name], {
          driver: join(RELEASE, 'lab', '_generator.ts'),
          options: { like: 'keysight-mxg' },
        });
    };
    expect(await run('play-only', sim.rig, edit, DRUMS)).toMatchObject({ code: 0 });
    expect((await cli(['replay', 'play-only', '--scenario', DRUMS], options)).code).toBe(0);
  });

  it("is aligned by the receiver's samples where there is no scope, and so is a frequency measured", async () => {
    const edit = (rig) => without(rig, 'scope', 'counter');
    const result = await run(
      'no-scope',
      VIRTUAL_RIG,
      edit,
      DRUMS,
      'two-reference',
      '--param',
      'two-reference.epochs=70',
    );
    expect(result).toMatchObject({ code: 0, causes: '' });
  });

  it('is skipped where nothing can measure the skew', async () => {
    const edit = (rig) => {
      without(rig, 'scope');
      rig.instruments.receiver.options = { snapshots: false };
    };
    expect(await run('blind', VIRTUAL_RIG, edit, DRUMS)).toMatchObject({
      code: 4,
      causes: expect.stringMatching(/skew .* cannot be measured: the rig has no scope/),
    });
  });
});

it('does not blame the firmware for a missing drum in a scenario that has no rig check', async () => {
  const careless = folder.write(
    'careless.ts',
    readFileSync(DRUMS, 'utf8')
      .replace(/, benchDelay: .*?\}\)/, '')
      .replace(/record\.benchDelay.*/, ''),
  );
  const { code, scenarios, causes } = await run('careless', VIRTUAL_RIG, () => {}, careless, '--fault', 'wrong-cable');
  expect([code, scenarios[0].checks.map(({ verdict }) => verdict)]).toEqual([3, ['inconclusive', 'inconclusive']]);
  expect(causes).toMatch(/TM\d is -?58\.1\d* m off against TM\d\. Check the drums/);
});

it('copes with every time and frequency ten times worse', async () => {
  const usual = imperfectionsAt('usual');
  const worse = Object.entries(usual).filter(([name]) => /Time$|Jitter|Skew|Ageing|Timebase/.test(name));
  const edit = (rig) =>
    Object.assign(rig, { imperfections: Object.fromEntries(worse.map(([name, value]) => [name, 10 * value])) });
  const params = ['cable-delay.drums=1', 'sync-loss.epochs=60', 'oscillator-drift.spans=1'].flatMap((one) => [
    '--param',
    one,
  ]);
  const names = ['signal-check', 'cable-delay', 'sync-loss', 'oscillator-drift'];
  expect(await run('worse', VIRTUAL_RIG, edit, ...names, ...params)).toMatchObject({ code: 0, causes: '' });
});

it("calibrates each drum to within its stated uncertainty of the simulator's length", async () => {
  const rig = editedRig(folder, 'vague', VIRTUAL_RIG, (file) => {
    file.imperfections = { startJitter: '20 ns' };
    file.patch.drums = [{ ...file.patch.drums[0], uncertainty: '4 m' }];
  });
  expect((await cli(['calibrate', '--rig', rig, '--out', 'vague'], options)).code).toBe(0);
  const { stated, calibration } = await loadRig(rig);
  const wiring = new Wiring(stated, imperfectionsAt('ideal'));
  const direct = wiring.route(1, 0).delay;
  for (const name of stated.patch.drums[0].switches) wiring.setSwitch(name, 2, 0);
  const [{ electricalLength, uncertainty }] = calibration.drums;
  expect(Math.abs(electricalLength - (wiring.route(1, 0).delay - direct) * SPEED_OF_LIGHT)).toBeLessThan(uncertainty);
  expect(uncertainty).toBeLessThan(0.03);
});

describe('doctor --first-contact', () => {
  it('measures the rig without a word to the receiver, and leaves one file', async () => {
    const rig = editedRig(folder, 'first', VIRTUAL_RIG, (file) => {
      file.imperfections = { triggerSkew: '-70 ns', startJitter: '8 ns', uploadTime: 4, scopeTimebase: -15e-6 };
      without(file, 'counter');
    });
    const { code, stdout } = await cli(['doctor', '--first-contact', '--rig', rig], options);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/no +oscillator-drift: the rig has no counter/)]);
    const { figures, traffic, scenarios } = JSON.parse(readFileSync(folder.path('first-contact.json'), 'utf8'));
    expect(Math.abs(figures.start.skew + 70e-9)).toBeLessThan(4e-9);
    expect(figures.start.jitter).toSatisfy((jitter) => jitter > 4e-9 && jitter < 16e-9);
    expect(figures.upload).toSatisfy(({ shortest, longest }) => shortest > 0.8 && longest > 2.5 && longest < 4.1);
    expect(figures.timebase.error).toBeCloseTo(-15e-6, 6.5);
    expect(figures.references.offset).toBeCloseTo(9e-8, 9);
    expect(scenarios.filter(({ decidable }) => !decidable)).toHaveLength(1);
    expect(traffic.filter(({ instrument }) => instrument === 'receiver')).toEqual([]);
  });

  it('goes on past a call that fails, and says which scenarios that costs', async () => {
    const rig = editedRig(folder, 'deaf', VIRTUAL_RIG, ({ instruments }) => {
      instruments.counter.options = { level: '4 V', impedance: 50 };
    });
    const { code, stdout } = await cli(['doctor', '--first-contact', 'deaf.json', '--rig', rig], options);
    expect(code).toBe(3);
    for (const line of [
      /error +counter: fetch failed: no pulse/,
      /no +two-reference: counter failed/,
      /yes +cable-delay/,
    ])
      expect(stdout).toMatch(line);
  });
});
