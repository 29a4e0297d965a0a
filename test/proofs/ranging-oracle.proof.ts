import { describe, expect, it } from 'vitest';
import { quantile } from '../../src/numerics/statistics.js';
import { wrapRange } from '../../src/signal/plan.js';
import { cli } from '../support/cli.js';
import { ACCURACY_LIMITS, rangesOf, writeCase } from '../support/oracle-cases.js';
import { hasOracle, hasReference, oracle, score } from '../support/reference.js';
import { scratch } from '../support/scratch.js';
import { uwbErrors } from '../support/uwb-channels.js';

const files = scratch();

describe.skipIf(!hasOracle())("on the oracle's captures", () => {
  it.each(ACCURACY_LIMITS)('%s: the %s error is at most %d m', async (name, figure, limit) => {
    const folder = files.path(name);
    writeCase(name, folder, name === 'scope' ? 40 : 100);
    const scores = score(folder, files.write('ranges.csv', (await cli(rangesOf(folder))).stdout));
    expect(scores[figure]).toBeLessThanOrEqual(limit);
    expect(scores.over30m).toBeLessThanOrEqual(0.0025);
    expect(scores.missing).toBeLessThanOrEqual(0.01);
    expect(scores.invented).toBe(0);
  });

  it.each([
    ['echo', []],
    ['weak', []],
    ['dense', ['--sensitivity', '0.03', '--max-paths', '14']],
  ])('%s %j: the classic profile gives what the peer gives, false paths included', async (name, settings) => {
    const folder = files.path(`classic ${name}`);
    writeCase(name, folder, 5);
    const column = (csv) => Array.from(csv.matchAll(/^[\d.]+,\d,([-\d.]+)/gm), (match) => Number(match[1]));
    const ours = column((await cli(rangesOf(folder, '--profile', 'classic', ...settings))).stdout);
    const peers = column(oracle('peer', [folder, ...settings]));
    expect(ours).toHaveLength(40);
    expect(Math.max(...ours.map((range, i) => Math.abs(wrapRange(range - peers[i]))))).toBeLessThan(0.002);
  });
});

it.skipIf(!hasReference)(
  "stays within half the band's resolution of 7.7 m on measured UWB channels, and knows it",
  () => {
    const results = uwbErrors({}, 3);
    const errors = results.map(({ error }) => error);
    expect(results.filter(({ error, sigma }) => error <= 2 * sigma).length / results.length).toBeGreaterThanOrEqual(
      0.88,
    );
    expect(quantile(errors, 0.5)).toBeLessThan(1);
    expect(quantile(errors, 0.95)).toBeLessThan(7.7 / 2);
  },
);
