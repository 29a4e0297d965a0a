// A suite's limits and requirement ids, laid over a scenario's own. A run and a replay both go through here.
import type { Tailoring } from '../../reports/record/schema.js';
import type { Check } from './checks.js';
import type { Scenario } from './scenario.js';

function tailoredCheck(check: Check, { min, max, requirement = check.requirement }: Tailoring[string] = {}): Check {
  const limit = { min: min ?? check.limit.min, max: max ?? check.limit.max };
  const isOwn = limit.min === check.limit.min && limit.max === check.limit.max;
  return {
    ...check,
    ...(!isOwn && { limit, ownLimit: check.limit }),
    ...(requirement !== check.requirement && { requirement, ownRequirement: check.requirement }),
  };
}

/** A side of a limit that the suite does not name stays as it is. */
export function tailored(scenario: Scenario, tailoring: Tailoring | undefined): Scenario {
  if (!tailoring) return scenario;
  const checks = Object.entries(scenario.checks).map(([key, check]) => [key, tailoredCheck(check, tailoring[key])]);
  return { ...scenario, checks: Object.fromEntries(checks) };
}
