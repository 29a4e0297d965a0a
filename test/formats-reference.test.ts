import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { inspectFile } from '../src/formats/inspect/inspect.js';
import { cableInBand, readTouchstone } from '../src/formats/networks/touchstone.js';
import { readNmea } from '../src/formats/tracks/nmea.js';
import { hasReference, reference } from './support/reference.js';

const inspect = (...parts) => inspectFile(reference('data', ...parts), {}, () => undefined);

describe.skipIf(!hasReference)('files from real instruments', () => {
  // Names, counts and intervals as the files' own headers and first rows show them.
  it.each([
    ['keysight_two_channels.csv', '1 2', 2000, 1e-9],
    ['keysight_dsox1102g_dual.bin', '1 2', 4000, 5e-10],
    ['keysight_dsox1102g_digital.bin', '1 EXT', 20_000, 1e-9],
    ['rigol_ds1054z.csv', 'CH1 CH2 CH3 CH4', 1200, 5e-10],
    ['rigol_ds1102e.csv', 'CH1', 600, 2e-8],
    ['rigol_ds1204b.csv', 'CH1 CH2 CH3 CH4', 8192, 8e-6],
    ['rigol_mso5000.bin', 'CH1 CH2 CH3 CH4', 1000, 5e-6],
    ['rs_rtp_two_channels.Wfm.csv', 'CH1 CH2', 4000, 2.5e-11],
    ['rs_rtp_values_only.Wfm.csv', 'CH1', 4000, null],
    ['rs_style_three_channels.csv', 'C1 C2 C3', 10_000, 1.2e-4],
    ['tek_16bit.isf', 'Ch2', 10_000, 4e-10],
    ['tek_envelope.isf', 'Math', 10_000, 1e-6],
  ])('%s', async (file, names, samples, interval) => {
    const channels = names.split(' ').map((name) => ({ name, samples, interval }));
    expect(await inspect('scope-exports', file)).toMatchObject({ kind: 'waveform', channels });
  });

  it("agrees with the scope's own reading of 5.6 V peak to peak", async () => {
    const [{ min, max }] = (await inspect('scope-exports', 'keysight_dsox1102g_dual.bin')).channels;
    expect(max - min).toBeCloseTo(5.6, 1);
  });

  it.each([
    ['garmin17n', 2],
    ['bu353-glonass', 8],
    ['quectel-L70', 16],
    ['ublox-f9p-hpnmea', 9],
  ])('decodes %s as gpsd does', (name, count) => {
    const lines = readFileSync(reference('data/nmea', `${name}.expected.jsonl`), 'utf8')
      .trim()
      .split('\n');
    const reports = lines.map((line) => JSON.parse(line)).filter(({ time, altHAE }) => time && altHAE !== undefined);
    const bySecond = new Map(reports.map((report) => [(Date.parse(report.time) / 1000) % 86_400, report]));
    const fixes = readNmea(reference('data/nmea', `${name}.log`));
    expect(fixes).toHaveLength(count);
    for (const { lat, lon, height, time } of fixes) {
      const near = { lat: expect.closeTo(lat, 8), lon: expect.closeTo(lon, 8), altHAE: expect.closeTo(height, 3) };
      expect(bySecond.get(time)).toMatchObject(near);
    }
  });

  it.each([
    ['attenuator_db', 1601, 0.182],
    ['attenuator_ma', 1601, 0.182],
    ['attenuator_ri', 1601, 0.182],
    ['cable_mhz_ma', 201, 2.248],
    ['microstrip_200mm', 1000, 1.295],
  ])('gives the published delay of %s from 1 to 2 GHz', (name, points, nanoseconds) => {
    const network = readTouchstone(reference('data/touchstone', `${name}.s2p`));
    expect(network.points).toHaveLength(points);
    expect(cableInBand(network, 1e9, 2e9).delay * 1e9).toBeCloseTo(nanoseconds, 3);
  });

  it.each([
    [
      'sigmf/sigmf_logo.sigmf-data',
      { kind: 'sigmf', checksum: 'matches', sampleRate: 48_000, channels: { length: 2 } },
    ],
    ['sigmf/metadata-only/sdrangel_pluto.sigmf-meta', { datatype: 'ci32_le', frequency: 772_855_000 }],
    ['oscillators/gps/gps_1pps_phase_data.txt.gz', { kind: 'clock', samples: 241_218 }],
    ['oscillators/ocxo/ocxo_frequency.txt', { kind: 'clock', samples: 19_982 }],
    ['ranges-uwb-lab/ranges.csv', { kind: 'ranges', transmitters: { length: 8 } }],
  ])('%s', async (file, expected) => {
    expect(await inspect(file)).toMatchObject(expected);
  });
});

describe.skipIf(!hasReference)('files that were once misread', () => {
  const path = (name) => reference('cases', name);
  const summary = async (name) => {
    const said = [];
    return { ...(await inspectFile(path(name), {}, (text) => said.push(text))), said };
  };

  it.each([
    'unit-blank.csv',
    'unit-fullwidth.csv',
    'value-first.txt',
    'ticc-interval.txt',
    'date-time.txt',
    'unit-in-cell.txt',
  ])('clock-%s is ±1 ns', async (name) => {
    expect(await summary(`clock-${name}`)).toMatchObject({ kind: 'clock', min: -1e-9, max: 1e-9, said: [] });
  });

  it.each(['iso', 'unix-ms', 'wide', 'long-title'])('ranges-%s.csv has the clean ranges', async (name) => {
    const start = /iso|unix/.test(name) ? 1772619300 : 0;
    const { transmitters } = await summary('ranges.csv');
    expect(await summary(`ranges-${name}.csv`)).toMatchObject({ transmitters, start, end: start + 3 });
  });

  it.each([
    ['site-dms-blanks.csv', { transmitters: { length: 6, 2: { x: expect.closeTo(10, 2), y: expect.closeTo(10, 2) } } }],
    ['site-survey.csv', { transmitters: { 2: { id: '3', x: 697010, y: 5325010, z: 3 } } }],
    ['site-nbsp.yaml', { kind: 'site' }],
    ['lecroy.txt', { kind: 'waveform', channels: [{ samples: 16, interval: 1e-9 }] }],
    ['pico-clipped.csv', { channels: [{ samples: 16 }], said: [expect.stringMatching(/2 samples over range/)] }],
    ['pico-german.csv', { channels: [{ name: 'Kanal A' }, { name: 'Kanal B' }] }],
  ])('%s', async (name, expected) => {
    expect(await summary(name)).toMatchObject(expected);
  });

  it.each([
    ['clock-991.txt', /:8: a reading is missing/],
    ['ranges-no-header.csv', /no header/],
    ['site-degrees-as-xy.csv', /spans 0.11 mm.* degrees/],
  ])('%s is refused', async (name, message) => {
    await expect(summary(name)).rejects.toThrow(message);
  });
});
