import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { localFrame } from '../src/geodesy/frames.js';
import { pressureAt } from '../src/positioning/barometer.js';
import { cli, start, startCli } from './support/cli.js';
import { scratch } from './support/scratch.js';
import { ringSite, simulate, standing } from './support/tracks.js';

const folder = scratch();
const csv = (name, header, rows) => folder.write(name, `${[header, ...rows].join('\n')}\n`);
const siteFile = (name, { transmitters }) =>
  csv(
    name,
    'id,x,y,z,chain',
    transmitters.map(({ id, x, y, z, chain }) => [id, x, y, z, chain]),
  );
const rangesFile = (name, epochs) =>
  csv(
    name,
    'time,transmitter,range',
    epochs.flatMap(({ time, ranges }) => ranges.map(({ transmitter, range }) => [time, transmitter.slice(2), range])),
  );

const ring = ringSite(undefined, 'AAAABBBB');
const path = standing(7, -4);
const epochs = simulate({
  site: ring,
  path,
  count: 20,
  interval: 1,
  error: (i, _, time) => (time === 5 && i > 1 ? Number.NaN : 0),
});
const [site, ranges] = [siteFile('site.csv', ring), rangesFile('ranges.csv', epochs)];
const truth = csv('truth.csv', 'time,x,y,z', ['0,7,-4,1.5', '19,7,-4,1.5']);
const solve = (...flags) => cli(['solve', ranges, '--site', site, '--height', '1.5', ...flags]);
const missOf = ({ x, y }) => Math.hypot(x - 7, y + 4);

it('prints the track, and the accuracy apart from it, and draws both', async () => {
  const page = folder.path('track.html');
  const { code, stdout, stderr } = await solve('--truth', truth, '--html', page);
  const lines = stdout.trim().split('\n');
  expect([code, lines.length]).toEqual([0, 21]);
  expect(lines[0]).toMatch(/^time,x,y,z,status,/);
  expect(lines[6]).toMatch(/^5,,,,too-few-transmitters,/);
  expect(stderr).toMatch(/no fix in 1 of 20 epochs: too-few-transmitters/);
  expect(stderr).toMatch(
    /availability +95.0 % of 20 epochs\nbias .*\nCEP50 +0.0\d+ m\n95th percentile .*\nmaximum +0.\d+ m/,
  );
  expect(readFileSync(page, 'utf8')).toMatch(/CEP50[\s\S]*<svg[\s\S]*TM8/);
});

it.each([
  '--profile classic --method tdoa --start 0,-1,0 --ambiguity rounding --epochs 3',
  '--filter kalman --agility 0.1 --calibrate-at 7,-4,1.5 --calibrate-for 4',
  '--filter average --average-degree 3 --clocks per-epoch',
])('gives a row for each epoch with %s', async (flags) => {
  const rows = JSON.parse((await solve('--format', 'json', ...flags.split(' '))).stdout);
  expect(rows.map(({ time }) => time)).toEqual(epochs.map(({ time }) => time));
  expect(Math.max(...rows.filter(({ time }) => time !== 5).map(missOf))).toBeLessThan(0.25);
});

it('gives a row for each burst of ranges with times of their own, and says why classic cannot', async () => {
  const steady = simulate({ site: ring, path, count: 4, interval: 1, clock: () => 0 });
  const singles = steady.flatMap(({ time, ranges }) =>
    ranges.map((one, i) => ({ time: time + i / 1e4, ranges: [one] })),
  );
  const command = ['solve', rangesFile('bursts.csv', singles), '--site', site, '--height', '1.5', '--format', 'json'];
  const rows = JSON.parse((await cli(command)).stdout);
  expect(rows.map(({ time }) => time)).toEqual([0, 1, 2, 3]);
  expect(Math.max(...rows.map(missOf))).toBeLessThan(0.25);
  expect((await cli([...command, '--profile', 'classic'])).stderr).toMatch(/most ranges have a time of their own/);
});

it('takes the height from barometer columns', async () => {
  const rows = epochs[0].ranges.map(({ transmitter, range }) => [
    0,
    transmitter,
    range,
    pressureAt(1.5 - 4, 96000),
    96000,
  ]);
  const file = csv('pressures.csv', 'time,transmitter,range,pressure,reference_pressure', rows);
  const { stdout, stderr } = await cli(['solve', file, '--site', site, '--format', 'json']);
  expect(JSON.parse(stdout)[0].z).toBeCloseTo(1.5, 1);
  expect(stderr).toMatch(/no barometerHeight; taking that of TM4/);
});

it.each([
  [
    ['--site', siteFile('small.csv', { transmitters: ring.transmitters.slice(0, 7) })],
    /transmitter 8 is not in .*small.csv/,
  ],
  [['--format', 'geojson'], /GeoJSON needs a site in latitude and longitude/],
  [['--calibrate-at', 'door', '--calibrate-for', '5'], /no point "door"/],
  [['--html', site], /is an input/],
])('refuses %j before it prints anything', async (flags, message) => {
  expect(await solve(...flags)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});

describe('a site in latitude and longitude, with too few transmitters to do without GPS', () => {
  const frame = localFrame({ lat: 48.05, lon: 11.65, height: 600 });
  const wide = ringSite([2400, 3100, 4000]);
  const place = (point) => Object.values(frame.toGeodetic(point));
  const geodetic = csv(
    'geodetic.csv',
    'id,lat,lon,height',
    wide.transmitters.map((point) => [point.id, ...place(point)]),
  );
  const file = rangesFile('wide.csv', simulate({ site: wide, path, count: 2, noise: 0.01 }));
  const [lat, lon, height] = place(path(0));
  const command = ['solve', file, '--site', geodetic, '--height', `${height}`];
  const body = 'GPGGA,120000,4803.000,N,01139.000,E,1,08,0.9,553.0,M,47.0,M,,';
  const sentence = `$${body}*${[...body]
    .reduce((sum, letter) => sum ^ letter.charCodeAt(0), 0)
    .toString(16)
    .padStart(2, '0')}\r\n`;
  const position = [expect.closeTo(lon, 4), expect.closeTo(lat, 4)];

  it('starts from an NMEA log and writes GeoJSON', async () => {
    expect((await cli(command)).stderr).toMatch(/no fix in 2 of 2 epochs: ambiguous/);
    const { stdout } = await cli([
      ...command,
      '--start-nmea',
      folder.write('gps.log', sentence),
      '--format',
      'geojson',
    ]);
    const { features } = JSON.parse(stdout);
    expect(features.map(({ properties }) => properties.kind).join()).toBe(
      'fix,fix,track,transmitter,transmitter,transmitter',
    );
    expect(features[0].geometry.coordinates.slice(0, 2)).toEqual(position);
  });

  it.skipIf(spawnSync('socat', ['-V']).status !== 0)('starts from a GPS receiver on a serial port', async () => {
    const port = folder.path('gps');
    const socat = start('socat', ['-', 'PTY,link=gps,raw,echo=0'], { cwd: folder.path() });
    onTestFinished(() => void socat.child.kill());
    await vi.waitUntil(() => existsSync(port), { timeout: 30_000 });
    const silent = await cli([...command, '--start-gps', port, '--gps-timeout', '0.5']);
    expect(silent).toMatchObject({ code: 2, stderr: expect.stringMatching(/No GPS fix .* it sends nothing/) });

    const solving = startCli([...command, '--start-gps', port, '--format', 'json']);
    await solving.printed(/waiting for a GPS fix/);
    socat.child.stdin.write(`9,E,1\r\n$GPGGA,115959,,,,,0,00,,,M,,M,,\r\n${sentence}`);
    const [first] = JSON.parse((await solving.finished).stdout);
    expect([first.lon, first.lat]).toEqual(position);
  });
});
