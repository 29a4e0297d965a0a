// The built-in scenarios as Vitest tests, on the other makers' instruments.
import { scenarioTest } from 'ilt-bench/vitest';
import { describe } from 'vitest';
import { SHORT } from '../support/short-scenarios.js';

// Between them these use all that differs from the default rig. `npm run test:install` runs all scenarios on this rig.
describe("on the other makers' rig", () => {
  for (const name of ['signal-check', 'cable-delay', 'oscillator-drift', 'interference']) {
    scenarioTest(name, { rig: 'virtual-b', seed: 3, params: SHORT[name] });
  }
});
