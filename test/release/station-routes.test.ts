import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratch } from '../support/scratch.js';
import { recordIn } from '../support/sim.js';
import { type RunningStation, servers } from '../support/station.js';
import { RELEASE } from './fixtures.js';

const folder = scratch();
const { station: startStation } = servers();
let station: RunningStation;
const json = async (path: string) => JSON.parse((await station.send(path)).body);

beforeAll(async () => {
  cpSync(join(RELEASE, 'runs', 'emits'), folder.path('runs', 'emits'), { recursive: true });
  station = await startStation(['--runs', folder.path('runs')]);
});

it("serves the page, and a released run's files, track and signal", async () => {
  for (const path of ['/', '/runs/emits/report.html'])
    expect(await station.send(path)).toMatchObject({ status: 200, body: expect.stringContaining('<html') });
  expect(await json('/api/runs')).toMatchObject([
    { name: 'emits', verdict: 'inconclusive', hasReport: true, scenarios: [{ id: 'long-baseline', playable: true }] },
  ]);
  const { points, stretches, notes } = await json('/api/runs/emits/long-baseline');
  expect([points.length, stretches[0].from, notes]).toEqual([
    recordIn(folder.path('runs', 'emits')).scenarios[0].captures.reduce((n, { epochs }) => n + epochs, 0),
    0,
    [],
  ]);
  expect(points.at(-1)).toMatchObject({ truth: { z: 1.5 }, firmware: { status: 'ok' }, bench: { status: 'ok' } });
  const { channels, spectrum, profiles } = await json('/api/runs/emits/long-baseline/14');
  expect([channels.length, profiles.length, Object.keys(spectrum)]).toEqual([8, 8, ['frequency', 'peak', 'free']]);
});

it('opens the event stream with the setting and the status', async () => {
  const types = (await station.present()).map(({ type }) => type);
  expect(types).toEqual(expect.arrayContaining(['setting', 'status', 'track', 'signal']));
});

it('takes every command with its fields', async () => {
  const run = { scenarios: ['cable-delay'], params: ['drums=1'], firmware: 'good', paced: true };
  const commands = [['check-token'], ['run', run], ['stop'], ['live', { firmware: 'legacy' }], ['stop']];
  for (const [name, body] of commands) expect([name, (await station.command(name, body)).status]).toEqual([name, 200]);
  expect((await station.command('answer', { id: 1, done: true })).status).toBe(409);
  const { findings } = JSON.parse((await station.command('rf-off')).body);
  expect(findings.map(({ severity }) => severity)).toEqual(['ok', 'ok']);
});
