// A run under a data sheet, from the suite file to the report, the replay and the comparison.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { cli } from './support/cli.js';
import { scratch } from './support/scratch.js';
import { recordIn } from './support/sim.js';

const folder = scratch();
const here = { cwd: folder.path() };

function run(out: string, firmware: string, receiver: string, limits = '{}') {
  const entry = `{ run: two-reference, params: { epochs: 70 }, limits: ${limits} }`;
  const suite = folder.write(`${out}.yaml`, `formatVersion: 1\nreceiver: ${receiver}\nscenarios: [${entry}]`);
  return cli(['run', '--suite', suite, '--firmware', firmware, '--out', out], here);
}

let slow: Awaited<ReturnType<typeof run>>;
beforeAll(async () => {
  slow = await run('slow', 'fix-rate', '{ fixRate: 10 Hz }');
});

it('counts what it sets aside, shows the data sheet, and replays by it', async () => {
  const [{ epochs, dataSheet }] = recordIn(folder.path('slow')).scenarios;
  expect([slow.code, dataSheet.fixRate, dataSheet.coasting]).toEqual([0, 10, 1]);
  const between = epochs.setAside['between fixes'];
  expect([epochs.judged >= 60, Math.abs(between - epochs.judged) <= 2]).toEqual([true, true]);
  expect(slow.stdout).toContain(`${epochs.judged} epochs judged, ${between} set aside (between fixes ${between})`);
  const report = readFileSync(folder.path('slow', 'report.html'), 'utf8');
  expect(report).toMatch(/fixRate 10 Hz[\s\S]*<b>10 Hz<\/b>[\s\S]*between fixes<\/b>/);
  expect((await cli(['replay', 'slow'], here)).code).toBe(0);
});

it('measures with the tolerance that the suite sets, and a comparison tells of both changes', async () => {
  // The good firmware's fixes scatter by 5 mm.
  const { code } = await run('tight', 'good', '{}', '{ fixesWithin: { tolerance: 1 mm } }');
  expect([code, recordIn(folder.path('tight')).scenarios[0].checks[0]]).toEqual([
    1,
    expect.objectContaining({ verdict: 'fail', ownTolerance: 0.5, description: 'Epochs with a fix within 0.001 m' }),
  ]);
  const { stdout } = await cli(['compare', 'slow', 'tight'], here);
  expect(stdout).toMatch(/fixRate: 10 Hz → a fix in every epoch[\s\S]*within 0\.5 m → .* within 0\.001 m/);
});

it('names the samples that a receiver did not send', async () => {
  const { code, stdout } = await run('mute', 'no-samples', '{}');
  expect([code, stdout]).toEqual([1, expect.stringContaining('without samples, though it was asked for them')]);
});
