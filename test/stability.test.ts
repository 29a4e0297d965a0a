import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readClockRecord } from '../src/formats/clocks/clock-record.js';
import { deviation, phaseFromFrequency } from '../src/timing/index.js';
import { cli } from './support/cli.js';
import { hasReference, reference } from './support/reference.js';
import { scratch } from './support/scratch.js';

const folder = scratch();
const stability = (file, flags, ...more) => cli(['stability', file, ...flags.split(' '), ...more]);
const rowsOf = (text, separator) =>
  text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.trim().split(separator));
const valuesOf = ({ stdout }) =>
  rowsOf(stdout, ',')
    .slice(1)
    .map(([, value]) => Number(value));

describe.skipIf(!hasReference)("against Stable32's tables", () => {
  const records = {};
  const five = ['adev', 'oadev', 'mdev', 'tdev', 'hdev'];
  const gpsTable = (stat) => `gps/stable32_${stat.toUpperCase()}_${stat === 'adev' ? 'decade' : 'octave'}.txt`;
  const cases = [
    ...five.map((stat) => [gpsTable(stat), 'gps/gps_1pps_phase_data.txt.gz', 'phase', stat, 2e-4]),
    ...five.map((stat) => [`ocxo/${stat}_octave.txt`, 'ocxo/ocxo_frequency.txt', 'frequency', stat, 2e-3]),
    ...five.map((stat) => [`nbs14/phase_dat_${stat}_octave.txt`, 'nbs14/PHASE.DAT', 'phase', stat, 2e-4]),
    ['ocxo/stable32_oadev_alltau.txt', 'ocxo/ocxo_frequency.txt', 'frequency', 'oadev', 2e-4],
    ['ocxo/stable32_mdev_alltau.txt', 'ocxo/ocxo_frequency.txt', 'frequency', 'mdev', 2e-4],
    ['nbs14/phase_dat_ohdev_octave.txt', 'nbs14/PHASE.DAT', 'phase', 'ohdev', 2e-4],
    ['nbs14/phase_dat_mtie.txt', 'nbs14/PHASE.DAT', 'phase', 'mtie', 2e-4],
  ];

  const path = (name) => reference('data', 'oscillators', name);

  function tableOf(name) {
    const rows = rowsOf(readFileSync(path(name), 'utf8'), /\s+/).filter(([first]) => /^\d/.test(first));
    return rows.map((row) => ({ tau: Number(row[0]), count: Number(row[2]), value: Number(row[5] ?? row[3]) }));
  }

  function expectMatch(found, table, tolerance) {
    expect(found.map(({ tau, count }) => [tau, count])).toEqual(table.map(({ tau, count }) => [tau, count]));
    expect(Math.max(...found.map(({ value }, i) => Math.abs(value / table[i].value - 1)))).toBeLessThan(tolerance);
  }

  it.each(cases)('the library matches %s', (name, record, data, stat, tolerance) => {
    const table = tableOf(name);
    const taus = table.map(({ tau }) => tau);
    records[record] ??= readClockRecord(path(record));
    const phase = data === 'phase' ? records[record] : phaseFromFrequency(records[record], 1, { nominal: 10e6 });
    expectMatch(deviation(stat, phase, 1, taus), table, tolerance);
  });

  it.each([cases[1], cases[7]])('the command matches %s', async (name, record, data, stat, tolerance) => {
    const table = tableOf(name);
    const flags = `--data ${data} --tau0 1 --stat ${stat} --taus ${table.map(({ tau }) => tau)} --format json`;
    expectMatch(JSON.parse((await stability(path(record), flags)).stdout), table, tolerance);
  });
});

describe('ilt-bench stability', () => {
  // 10 MHz + 2 Hz ± 1 Hz: neighbours differ by 2e-7.
  const hertz = folder.write('counter log.txt', '10000003\n10000001\n'.repeat(10));
  const flags = '--data frequency --tau0 0.5';

  it('takes readings in hertz against their round nominal value, and says so', async () => {
    const result = await stability(hertz, `${flags} --stat ADEV --taus 0.5`);
    expect(result.stdout).toMatch(/^tau,value,count\n0.5,/);
    expect(valuesOf(result)[0] / (2e-7 / Math.SQRT2)).toBeCloseTo(1, 9);
    expect(result.stderr).toMatch(/taking 10000000 Hz as nominal/);
  });

  it.each([
    ['--nominal 1e7', 2e-7],
    ['--nominal 10000001', 1e-7],
    ['--remove-offset', 0.5e-7],
  ])('counts the frequency offset in MTIE as %s says', async (flag, mtie) => {
    expect(valuesOf(await stability(hertz, `${flags} --stat mtie --taus 1 ${flag}`))[0] / mtie).toBeCloseTo(1, 6);
  });

  it("leaves widely scattered readings in their unit, as NBS Monograph 140's example needs", async () => {
    const file = folder.write('nbs.txt', [892, 809, 823, 798, 671, 644, 883, 903, 677].join('\n'));
    const result = await stability(file, '--data frequency --tau0 1 --stat adev --taus 1,2');
    expect(valuesOf(result)).toEqual([expect.closeTo(91.22945, 4), expect.closeTo(115.8082, 3)]);
    expect(result.stderr).toMatch(/result is in their unit/);
  });

  it('unwraps intervals, and holds the times against --tau0', async () => {
    const rows = Array.from({ length: 8 }, (_, i) => `${10 * i},${i % 2 ? '0.999999999' : '0.000000001'}`);
    const result = await stability(folder.write('wrapped.csv', rows.join('\n')), '--data phase --tau0 1 --taus 1');
    expect(valuesOf(result)[0] * 1e9).toBeCloseTo(Math.sqrt(8), 5);
    expect(result.stderr).toMatch(/step by 10 s, but --tau0 is 1 s.*\n.*wrap at 1 s/);
  });

  it('names the taus that the record is too short for', async () => {
    const result = await stability(hertz, `${flags} --taus 1,100`);
    expect(valuesOf(result)).toHaveLength(1);
    expect(result).toMatchObject({ code: 0, stderr: expect.stringMatching(/too few for OADEV at 100 s; left out/) });
  });

  it.each([
    ['svg', /^<svg/],
    ['html', /^<!doctype html>/i],
  ])('draws a plot as %s', async (extension, start) => {
    const plot = folder.path('new folder', `plot.${extension}`);
    await stability(hertz, `${flags} --stat tdev --plot`, plot);
    expect(readFileSync(plot, 'utf8')).toMatch(start);
    expect(readFileSync(plot, 'utf8')).toContain('Time deviation (s)');
  });

  it.each([
    ['--taus 100', /20 readings are too few for OADEV at 100 s/],
    ['--taus 0.75', /not a whole multiple of the sampling interval, 0.5 s/],
    ['--stat theo', /Expected one of adev, oadev/],
    ['--plot out.png', /\.svg or \.html/],
  ])('refuses %s', async (flag, message) => {
    const stderr = expect.stringMatching(message);
    expect(await stability(hertz, `${flags} ${flag}`)).toEqual({ code: 2, stdout: '', stderr });
  });
});
