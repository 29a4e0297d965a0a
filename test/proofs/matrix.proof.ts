import { expect, it } from 'vitest';
import { FAULTS } from '../../bench/virtual/fault-names.js';
import { DEFECTS } from '../../bench/virtual/firmware/names.js';
import { cli } from '../support/cli.js';

it('fails every bad firmware, and names every rig fault without blaming the firmware', async () => {
  const { code, stdout } = await cli(['matrix', '--quick', '--jobs', '2']);
  for (const name of Object.keys(DEFECTS))
    expect(stdout).toMatch(new RegExp(`firmware ${name} .* exit 1 +as it must be`));
  for (const name of Object.keys(FAULTS)) expect(stdout).toMatch(new RegExp(`fault ${name} .* exit 3 +as it must be`));
  const [, named, defects] = stdout.match(/the right stage for (\d+) of (\d+) defects/);
  expect(named / defects).toBeGreaterThanOrEqual(0.9);
  expect(code, stdout).toBe(0);
});
