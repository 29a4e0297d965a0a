// The four ways to join a receiver, flashing it, and real transmitters.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DRIVERS } from '../../instruments/drivers/catalog.js';
import { readSite } from '../../src/formats/site/site.js';
import { localFrame } from '../../src/geodesy/frames.js';
import { distance } from '../../src/geodesy/types.js';
import { synthesize } from '../../src/signal/synthesis.js';
import { cli, startCli } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { editedRig, recordIn, servedRig, verdictsOf } from '../support/sim.js';

const folder = scratch();
const sim = servedRig();
const options = { env: { ...process.env, ILT_LOCK_DIR: folder.path('locks') } };
const FIRST_FIX = ['templates/first-fix.ts', '--param', 'epochs=60'];
const site = readSite('bench/rigs/building.site.yaml');
const resourcesOf = (name) => sim.instruments.find((one) => one.name === name).resources;

async function run(name, edit, ...args) {
  const finished = await cli(
    ['run', ...args, '--rig', editedRig(folder, name, sim.rig, edit), '--out', folder.path(name)],
    options,
  );
  return { ...finished, record: finished.code === 2 ? undefined : recordIn(folder.path(name)) };
}

const reasonsOf = ({ checks }) => checks.filter(({ verdict }) => verdict === 'skipped').map(({ reason }) => reason);

describe('a receiver is joined', () => {
  it('by our protocol over VXI-11', async () => {
    const resource = resourcesOf('receiver').find((one) => one.includes('inst0'));
    const { code, record } = await run(
      'vxi11',
      (rig) => Object.assign(rig.instruments.receiver, { resource }),
      ...FIRST_FIX,
    );
    expect([code, record.simulated, verdictsOf(record.scenarios[0])]).toEqual([
      0,
      true,
      { fixesWithin: 'pass', benchFixesWithin: 'pass' },
    ]);
  });

  it.each([
    [0, 'pass', 0],
    [2, 'fail', 1],
  ])('by NMEA fixes that are %i m off', async (east, verdict, exitCode) => {
    const resource = await nmeaTalker(
      localFrame(site.origin).toGeodetic({ ...site.points[0], x: site.points[0].x + east }),
    );
    const edit = (rig) => Object.assign(rig.instruments, { receiver: { driver: 'nmea-receiver', resource } });
    const { code, record } = await run(`nmea-${east}`, edit, ...FIRST_FIX, 'two-reference');
    expect([code, verdictsOf(record.scenarios[0])]).toEqual([
      exitCode,
      { fixesWithin: verdict, benchFixesWithin: 'skipped' },
    ]);
    expect(reasonsOf(record.scenarios[0])).toEqual(['the receiver gives no samples']);
    expect(record.scenarios[1].verdict).toBe('skipped');
    expect(reasonsOf(record.scenarios[1])).toContain("the receiver cannot be given this scenario's site");
  });

  it("by a scope's samples", async () => {
    const edit = (rig) => Object.assign(rig, { receiver: { samples: 'scope', maxInput: -5 } });
    const { code, record } = await run('scope', edit, 'long-baseline', '--param', 'epochs=1');
    const [scenario] = record.scenarios;
    expect(scenario.checks.filter(({ subject }) => subject === 'rig').every(({ value }) => value < 0.1)).toBe(true);
    const [monitors, own] = [true, false].map((wanted) =>
      scenario.checks.filter(({ unwatched }) => Boolean(unwatched) === wanted),
    );
    expect(new Set(reasonsOf({ checks: own }))).toEqual(new Set(['the receiver gives no ranges']));
    expect(monitors.map(({ unwatched }) => unwatched)).toEqual(Array(11).fill('not given'));
    // Seven differences are too few for a 95th percentile.
    expect([code, scenario.warnings]).toEqual([4, [expect.stringContaining('firmware was not checked')]]);
  });

  it('by a capture command, whose run replays', async () => {
    const emissions = site.transmitters.map((one) => ({
      transmitter: Number(one.id),
      level: -70,
      paths: [{ range: distance(one, site.points[0]), gain: 1, phase: 0 }],
    }));
    const { iq, sampleRate, frequency } = synthesize(emissions);
    folder.write('period.iq', new Uint8Array(Int16Array.from(iq, (value) => Math.round(value * 2000)).buffer));
    folder.write(
      'sdr tool.cjs',
      `const fs = require('fs'), [file, samples] = process.argv.slice(2);
      fs.writeFileSync(file, Buffer.concat(Array(samples / 4096).fill(fs.readFileSync('period.iq'))));`,
    );
    const command = [process.execPath, 'sdr tool.cjs', '{file}', '{samples}'];
    const edit = (rig) => {
      rig.instruments.sdr = {
        driver: 'capture-command',
        options: { command, file: 'out.iq', datatype: 'ci16_le', sampleRate, frequency },
      };
      rig.receiver.samples = 'sdr';
    };
    const { code, record } = await run('sdr', edit, ...FIRST_FIX);
    expect([code, verdictsOf(record.scenarios[0])]).toEqual([0, { fixesWithin: 'pass', benchFixesWithin: 'pass' }]);
    const meta = JSON.parse(readFileSync(folder.path('sdr', record.scenarios[0].captures[0].file), 'utf8'));
    expect(meta.global['core:sample_rate']).toBe(sampleRate);
    expect((await cli(['replay', folder.path('sdr'), '--scenario', FIRST_FIX[0]])).code).toBe(0);
  });

  it("by the user's own driver", async () => {
    folder.write(
      'my-receiver.ts',
      `import { defineDriver, type Position } from 'ilt-bench/instruments';
      export default defineDriver({ role: 'receiver', open: (_, options) => ({
        feeds: { samples: false, ranges: false, fixes: true },
        identify: async () => ({ maker: 'Test', model: 'Own', serial: '1', firmware: '7.1' }),
        settings: async () => ({}),
        close: async () => {},
        async *capture(count: number) {
          for (let i = 0; i < count; i++) yield { time: i / 20, fix: { status: 'ok', position: options.at as Position } };
        },
      }) });`,
    );
    const edit = (rig) =>
      Object.assign(rig.instruments, { receiver: { driver: 'my-receiver.ts', options: { at: site.points[0] } } });
    const { code, record } = await run('own', edit, ...FIRST_FIX);
    expect([code, record.firmware.version, verdictsOf(record.scenarios[0]).fixesWithin]).toEqual([0, '7.1', 'pass']);
  });
});

it('names a dead generator by the scope where the receiver gives no samples', async () => {
  const edit = (rig) => Object.assign(rig.instruments.receiver, { options: { snapshots: false } });
  const { code, stdout } = await run('blind', edit, ...FIRST_FIX, '--fault', 'generator-dead');
  expect([code, stdout]).toEqual([3, expect.stringContaining('no signal from generator-a reaches the scope')]);
});

describe('--firmware FILE', () => {
  it('flashes, restarts, reads the version back and records the hash', async () => {
    const image = folder.write('image; $(touch x).bin', 'biased\n');
    const { code, record } = await run('flashed', () => {}, ...FIRST_FIX, '--firmware', image);
    const sha256 = createHash('sha256').update('biased\n').digest('hex');
    expect([code, record.firmware]).toMatchObject([
      1,
      { version: expect.stringContaining('biased'), image: { file: 'image; $(touch x).bin', sha256 } },
    ]);
  });

  it('makes a failing flash command a rig error that quotes it', async () => {
    const command = [process.execPath, '-e', 'console.error("no probe found"); process.exit(7)', '{image}'];
    const edit = (rig) => Object.assign(rig.receiver, { flash: { command } });
    const { code, stdout } = await run(
      'unflashed',
      edit,
      ...FIRST_FIX,
      '--firmware',
      folder.write('image.bin', 'good'),
    );
    expect([code, stdout]).toEqual([3, expect.stringMatching(/flashing failed.*exit code 7: no probe found/)]);
  });
});

it('only listens to real transmitters, and has the operator carry the receiver', async () => {
  const rig = editedRig(folder, 'installed', sim.rig, (file) => {
    for (const key of ['chains', 'patch', 'counter', 'scope', 'attenuator']) delete file[key];
    file.instruments = { receiver: file.instruments.receiver };
    file.receiver = { instrument: 'receiver', maxInput: -5 };
  });
  const started = startCli(
    ['run', ...FIRST_FIX, 'two-reference', '--rig', rig, '--attended', '--out', folder.path('installed')],
    options,
  );
  await started.printed(/antenna on point Entrance/);
  // A generator that this rig file does not know stands in for the transmitters.
  const generator = await DRIVERS['keysight-mxg'].open({ name: 'field', resource: resourcesOf('generator-a')[0] }, {});
  onTestFinished(() => generator.rfOff().finally(() => generator.close()));
  const paths = (one) => [{ range: distance(one, site.points[0]), gain: 1, phase: 0 }];
  await generator.play({
    ...synthesize(site.transmitters.map((one) => ({ transmitter: Number(one.id), level: 0, paths: paths(one) }))),
    level: -15,
  });
  await cli(['query', readFileSync(rig, 'utf8').match(/simulator: (.*)/)[1], 'SIM:TIME:ADV 3']);
  started.child.stdin.end('\n');

  expect((await started.finished).code).toBe(0);
  const [listened, skipped] = recordIn(folder.path('installed')).scenarios;
  expect(verdictsOf(listened)).toEqual({ fixesWithin: 'pass', benchFixesWithin: 'pass' });
  expect([skipped.verdict, skipped.causes]).toEqual([
    'skipped',
    [expect.stringContaining('only listens to real transmitters')],
  ]);
});

/** A loopback server that sends GGA sentences for one place. */
async function nmeaTalker({ lat, lon, height }) {
  const angle = (degrees, width) =>
    String(Math.floor(degrees)).padStart(width, '0') + ((degrees % 1) * 60).toFixed(6).padStart(9, '0');
  let tick = 0;
  const sentence = () => {
    const time = new Date(++tick * 50).toISOString().slice(11, 22).replaceAll(':', '');
    const body = `GPGGA,${time},${angle(lat, 2)},N,${angle(lon, 3)},E,1,08,0.9,${(height - 47).toFixed(3)},M,47.0,M,,`;
    const checksum = [...Buffer.from(body)].reduce((sum, byte) => sum ^ byte, 0);
    return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, '0')}\r\n`;
  };
  const server = createServer((socket) => {
    const timer = setInterval(() => socket.write(sentence()), 20);
    socket
      .setNoDelay()
      .on('error', () => {})
      .on('close', () => clearInterval(timer))
      .resume();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return `TCPIP::127.0.0.1::${server.address().port}::SOCKET`;
}
