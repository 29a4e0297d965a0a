import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cli } from '../support/cli.js';
import { honestyOn, measuredSet } from '../support/measured-sets.js';
import { hasOracle, hasReference, oracle, reference, score } from '../support/reference.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();

describe.skipIf(!hasReference || !hasOracle())('reference data, scored independently', () => {
  it.each([
    ['ranges-uwb-lab', '0.97', { median: 0.1, p95: 0.19 }],
    ['ranges-wifi-office', '1.4', { median: 2.6, p95: 9 }],
  ])('%s', async (name, height, limits) => {
    const { median, p95 } = await scored(
      reference('data', name, 'ranges.csv'),
      reference('data', name),
      '--height',
      height,
    );
    expect(median).toBeLessThanOrEqual(limits.median);
    expect(p95).toBeLessThanOrEqual(limits.p95);
  });

  it.each(['cable', 'two-reference', 'long-baseline'])('the %s capture is within 0.1 m', async (name) => {
    const made = folder.path(name);
    oracle('captures', [name, made, '--epochs', '20']);
    const { p95 } = await scored(
      `${made}/capture.sigmf-meta`,
      made,
      '--replica',
      `${made}/replica.csv`,
      '--height',
      '1.5',
    );
    expect(p95).toBeLessThan(0.1);
  });
});

describe.skipIf(!hasReference).each(['none', 'kalman'])('measured ranges with the filter %s', (filter) => {
  it.each([
    ['uwb-lab', 0.186],
    ['uwb-sequential', 0.25],
    ['wifi-office', 4.97],
    ['wifi-walk', filter === 'kalman' ? 5 : 15],
    ['wifi-hall', 4.4],
  ])('%s is within %f m, and knows how wrong it may be', (name, limit) => {
    const { availability, p95, coverage, sureAndWrong, major } = honestyOn(measuredSet(name), { filter });
    expect(availability).toBeGreaterThanOrEqual(0.9);
    expect(p95).toBeLessThanOrEqual(limit);
    expect(coverage).toBeGreaterThanOrEqual(0.88);
    expect(sureAndWrong).toBeLessThanOrEqual(0.005);
    expect(major).toBeLessThanOrEqual(2 * p95);
  });

  it('uwb-outside is refused', () => {
    expect(honestyOn(measuredSet('uwb-outside'), { filter }).availability).toBe(0);
  });
});

async function scored(input, caseFolder, ...flags) {
  const result = folder.path('fixes.csv');
  writeFileSync(result, (await cli(['solve', input, '--site', `${caseFolder}/transmitters.csv`, ...flags])).stdout);
  return score(caseFolder, result);
}
