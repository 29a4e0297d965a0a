import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mean, quantile } from '../src/numerics/statistics.js';
import type { RangerOptions } from '../src/ranging/ranger.js';
import { wrapRange } from '../src/signal/plan.js';
import { CLI } from '../test/support/cli.js';
import { ACCURACY_LIMITS, rangesOf, writeCase } from '../test/support/oracle-cases.js';
import { score } from '../test/support/reference.js';
import { uwbErrors } from '../test/support/uwb-channels.js';

const EPOCHS = 100;
const SEEDS = 10;

const UWB_SETTINGS: [string, RangerOptions][] = [
  ['adaptive', {}],
  ['classic', { profile: 'classic' }],
  ['classic, sensitivity 0.03', { profile: 'classic', sensitivity: 0.03 }],
  ['classic, sensitivity 0.1', { profile: 'classic', sensitivity: 0.1 }],
  ['classic, one path', { profile: 'classic', maxPaths: 1 }],
];

function printRow(name: string, cells: (string | number)[]): void {
  const texts = cells.map((cell) => (typeof cell === 'number' ? String(Number(cell.toPrecision(3))) : cell));
  console.log(`  ${name.padEnd(26)}${texts.map((text) => text.padStart(13)).join('')}`);
}

function numberRows(file: string): number[][] {
  const lines = readFileSync(file, 'utf8').trim().split('\n').slice(1);
  return lines.map((line) => line.split(',').map(Number));
}

function shareWithinTwoSigma(folder: string, resultFile: string): number {
  const key = ([time, transmitter]: number[]): string => `${Math.round(1000 * time)} ${transmitter}`;
  const truth = new Map(numberRows(join(folder, 'true-ranges.csv')).map((row) => [key(row), row[2]]));
  const isWithin = (row: number[]): boolean => Math.abs(wrapRange(row[2] - Number(truth.get(key(row))))) <= 2 * row[3];
  return mean(numberRows(resultFile).map((row) => Number(isWithin(row))));
}

function scoreSeed(name: string, folder: string, seed: number): Record<string, number> {
  writeCase(name, folder, EPOCHS, seed);
  const file = join(folder, 'ranges.csv');
  writeFileSync(file, execFileSync(process.execPath, [CLI, ...rangesOf(folder)], { stdio: 'pipe' }));
  const scores = { ...score(folder, file), honest: shareWithinTwoSigma(folder, file) };
  rmSync(folder, { recursive: true });
  return scores;
}

export function reportOracleCases(scratch: string): void {
  console.log(`Errors in m on the oracle's cases, seeds 1 to ${SEEDS} of ${EPOCHS} epochs each`);
  printRow('', ['limit', 'mean', 'worst seed', 'over 30 m %', 'missing %', 'invented', 'within 2σ %']);
  for (const [name, figure, limit] of ACCURACY_LIMITS) {
    const seeds = Array.from({ length: SEEDS }, (_, index) => scoreSeed(name, join(scratch, 'case'), index + 1));
    const all = (key: string): number[] => seeds.map((scores) => scores[key]);
    const [gross, missing, honest] = ['over30m', 'missing', 'honest'].map((key) => 100 * mean(all(key)));
    const invented = SEEDS * mean(all('invented'));
    printRow(`${name} ${figure}`, [
      limit,
      mean(all(figure)),
      Math.max(...all(figure)),
      gross,
      missing,
      invented,
      honest,
    ]);
  }
}

export function reportMeasuredChannels(): void {
  const conditions = ['LOS', 'NLOS', 'NDP NLOS', 'all'];
  console.log('Errors in m on the measured UWB channels, median / 95th percentile');
  printRow('', [...conditions, 'within 2σ %']);
  for (const [name, options] of UWB_SETTINGS) {
    const results = uwbErrors(options);
    const cells = conditions.map((wanted) => {
      const errors = results
        .filter(({ condition }) => wanted === 'all' || condition === wanted)
        .map(({ error }) => error);
      return [0.5, 0.95].map((share) => Number(quantile(errors, share).toPrecision(2))).join(' / ');
    });
    printRow(name, [...cells, 100 * mean(results.map(({ error, sigma }) => Number(error <= 2 * sigma)))]);
  }
}
