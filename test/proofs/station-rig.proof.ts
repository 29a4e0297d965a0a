// The station on a rig that outlives it, whose generators are asked directly whether RF is on.
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { TRAIL_LENGTH } from '../../bench/station/protocol.js';
import { TrackFeed } from '../../bench/station/track-feed.js';
import { SimulatorControl } from '../../bench/virtual/control.js';
import { Session } from '../../instruments/scpi/session.js';
import { readRun } from '../../reports/record/read.js';
import { WRAP_LENGTH } from '../../src/signal/plan.js';
import { defaultReplica } from '../../src/signal/replica.js';
import { forOneClient } from '../support/links.js';
import { scratch } from '../support/scratch.js';
import {
  EPOCHS_AT_PLACE,
  GUIDED_SCENARIO,
  MOVE,
  PATIENCE,
  POSITION,
  type RunningStation,
  servers,
} from '../support/station.js';

const folder = scratch();
const { start, station: startStation } = servers();
const guided = folder.write('guided.ts', GUIDED_SCENARIO);
const runs = folder.path('runs');

describe('on a shared rig', () => {
  let rig: ReturnType<typeof parse>;
  let rigFile: string;
  let station: RunningStation;

  const outputs = () =>
    Promise.all(
      ['generator-a', 'generator-b'].map(async (name) => {
        const session = new Session({ name, resource: rig.instruments[name].resource });
        return session.queryNumber('OUTP?').finally(() => session.close());
      }),
    );
  const runToPrompt = async (firmware?: string) => {
    expect((await station.command('run', { scenarios: ['guided'], paced: false, firmware })).status).toBe(200);
    return station.until(({ prompt }) => prompt);
  };
  const idle = () => station.until(({ activity }) => activity === 'idle');
  const json = async (path: string) => JSON.parse((await station.send(path)).body);

  beforeAll(async () => {
    rigFile = JSON.parse((await start(['sim', '--json']).printed(/^(.*)\n/))[1]).rig;
    rig = parse(readFileSync(rigFile, 'utf8'));
    station = await startStation([guided, '--rig', rigFile, '--runs', runs]);
  });

  it('claims nothing about a rig that it has not touched', async () => {
    expect((await idle()).rf).toEqual({ state: 'unknown', findings: [] });
  });

  it('runs the chosen firmware, one run at a time, until RF off', async () => {
    const { run } = await runToPrompt('biased');
    expect(run.scenarios[0].checks).toMatchObject([{ verdict: 'fail' }]);
    expect(await outputs()).toEqual([1, 1]);
    expect((await station.command('live')).status).toBe(409);

    const { findings } = JSON.parse((await station.command('rf-off')).body);
    expect(findings.map(({ severity }) => severity)).toEqual(['ok', 'ok']);
    expect(await outputs()).toEqual([0, 0]);
    expect((await idle()).prompt).toBeUndefined();
    expect(readRun(`${runs}/${run.name}`).causes).toEqual(['RF off was pressed at the station']);
  });

  it('plays back both tracks, also without the scenario, and the firmware alone without the samples', async () => {
    const [name] = readdirSync(runs);
    const lastPoint = async () => {
      const { points, notes } = await json(`/api/runs/${name}/guided`);
      expect(points).toHaveLength(EPOCHS_AT_PLACE);
      const { truth, firmware, bench } = points.at(-1);
      return { truth, firmware: firmware.position.x, bench: bench?.position.x, notes: notes.join() };
    };
    const changeRun = (change: (text: string) => string) =>
      folder.write(`runs/${name}/run.json`, change(readFileSync(`${runs}/${name}/run.json`, 'utf8')));
    // This firmware reports every fix 1 m east.
    const tracks = { firmware: expect.closeTo(POSITION.x + 1, 0), bench: expect.closeTo(POSITION.x, 0) };
    expect(await lastPoint()).toEqual({ ...tracks, truth: POSITION, notes: '' });
    expect((await json(`/api/runs/${name}/guided/3`)).profiles).toHaveLength(8);
    expect((await station.send(`/api/runs/${name}/guided/${EPOCHS_AT_PLACE}`)).status).toBe(404);

    changeRun((text) => text.replaceAll('"sha256": "', '"sha256": "0'));
    expect(await lastPoint()).toEqual({ ...tracks, notes: expect.stringContaining('lacks this scenario') });

    rmSync(`${runs}/${name}/captures/guided/01-receiver.sigmf-data`);
    changeRun((text) => text);
    expect(await lastPoint()).toEqual({
      firmware: tracks.firmware,
      notes: expect.stringContaining('Samples are missing'),
    });
  });

  it('respects the lock of another process, and still turns its RF off', async () => {
    const other = start(['run', guided, '--rig', rigFile, '--attended', '--out', folder.path('other')]);
    await other.printed(/Press Enter/);
    await station.command('live');
    const { notices, rf } = await idle();
    expect(notices).toEqual([{ severity: 'error', text: expect.stringContaining(`process ${other.child.pid}`) }]);
    expect([rf.state, await outputs()]).toEqual(['unknown', [1, 1]]);
    await station.command('rf-off');
    expect([(await idle()).rf.state, await outputs()]).toEqual(['off', [0, 0]]);
    other.child.kill('SIGTERM');
    await other.finished;
  });

  it('stops another process that holds the only link to a generator, to turn its RF off', async () => {
    const generator = rig.instruments['generator-a'];
    const instruments = {
      ...rig.instruments,
      'generator-a': { ...generator, resource: await forOneClient(generator.resource) },
    };
    const file = folder.write('one-client.yaml', stringify({ ...rig, instruments }));
    const other = start(['run', guided, '--rig', file, '--attended', '--out', folder.path('only')]);
    const beside = await startStation(['--rig', file, '--runs', runs]);
    await other.printed(/Press Enter/);
    const { findings } = JSON.parse((await beside.command('rf-off')).body);
    expect([findings.map(({ severity }) => severity), await outputs()]).toEqual([
      ['ok', 'ok'],
      [0, 0],
    ]);
    await other.finished;
    expect(readRun(folder.path('only')).causes).toEqual(['RF off was pressed at a station']);
  });

  it('shows a reference that loses its lock during the live view', async () => {
    await station.command('live');
    await station.until(
      ({ rf, locks }) => rf.state === 'on' && locks.instruments.every(({ state }) => state === 'locked'),
    );
    const simulator = new SimulatorControl({ name: 'simulator', resource: rig.simulator });
    await simulator.reset({ seed: 1, faults: ['reference-unlocked'] }).finally(() => simulator.close());
    const { locks } = await station.until(({ locks }) => locks.instruments.some(({ state }) => state === 'unlocked'));
    expect(locks.instruments).toContainEqual({ name: 'rubidium', state: 'unlocked' });
    await station.command('stop');
  });

  it('only listens on a rig with no generators', async () => {
    const { name, simulator, site, instruments } = rig;
    const receiver = { instrument: 'receiver', maxInput: '-5 dBm' };
    const listening = {
      formatVersion: 1,
      name,
      simulator,
      site,
      instruments: { receiver: instruments.receiver },
      receiver,
    };
    const listener = await startStation([
      '--rig',
      folder.write('listening.yaml', stringify(listening)),
      '--runs',
      runs,
    ]);
    await listener.command('live');
    const points = async () => (await listener.present()).find(({ type }) => type === 'track').points;
    await vi.waitFor(async () => expect((await points()).length).toBeGreaterThan(2), PATIENCE);
    expect(await outputs()).toEqual([0, 0]);
    await listener.command('stop');
  });

  it('says that RF may be on where a generator does not answer', async () => {
    const dead = createServer((socket) => socket.destroy()).unref();
    await once(dead.listen(0, '127.0.0.1'), 'listening');
    const resource = `TCPIP::127.0.0.1::${dead.address().port}::SOCKET`;
    const instruments = { ...rig.instruments, 'generator-b': { ...rig.instruments['generator-b'], resource } };
    const cut = await startStation([
      '--rig',
      folder.write('cut.yaml', stringify({ ...rig, instruments })),
      '--runs',
      runs,
    ]);
    await cut.command('rf-off');
    const { rf } = await cut.until(() => true);
    expect([rf.state, ...rf.findings.map(({ severity }) => severity)]).toEqual(['unsafe', 'ok', 'error']);
  });

  it('leaves RF off and the run sealed when its process is told to end', async () => {
    const { run, prompt } = await runToPrompt();
    await station.command('answer', { id: prompt.id, done: true });
    await station.until((status) => status.prompt?.id > prompt.id);
    expect((await station.present()).find(({ type }) => type === 'track').points.at(-1).truth.x).toBe(
      POSITION.x + MOVE,
    );
    station.child.kill('SIGINT');
    expect((await station.finished).code).toBe(130);
    expect(await outputs()).toEqual([0, 0]);
    expect(readRun(`${runs}/${run.name}`)).toMatchObject({ finished: true, verdict: 'aborted' });
  });
});

it('keeps a trail of bounded length, and counts wraps', () => {
  const feed = new TrackFeed(undefined, defaultReplica(), () => {});
  for (let time = 1; time <= 3 * TRAIL_LENGTH; time++) {
    const epoch = {
      time,
      truth: { signals: [] },
      ranges: [{ transmitter: 2, wrapped: -500, resolved: 2 * WRAP_LENGTH - 500 }],
    };
    feed.follow({ type: 'epoch', firmware: epoch, bench: { ...epoch, ranges: [] } });
  }
  const [{ points }, { signal }] = feed.present();
  expect([points.length, points.at(-1).time]).toEqual([TRAIL_LENGTH, 3 * TRAIL_LENGTH]);
  expect(signal.channels[1]).toMatchObject({ transmitter: 2, firmware: { wraps: 2 }, bench: undefined });
});
