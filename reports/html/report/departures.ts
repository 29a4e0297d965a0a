// Where a run left the scenarios as they are written, as far as the bench can tell by itself.
import { type Content, markup } from '../../markup.js';
import { countOf } from '../../numbers.js';
import type { RunRecord, ScenarioRecord } from '../../record/schema.js';
import { splitName, titleOf } from '../../record/titles.js';
import { limitText, ownLimitText, ownToleranceText, parameterText } from '../../record/wording.js';
import { table } from '../elements.js';
import { linkTo } from './links.js';

function departuresIn({ checks, params, ownParams = {}, attempts }: ScenarioRecord): string[] {
  const limits = checks
    .filter(({ ownLimit }) => ownLimit)
    .map(
      (check) =>
        `${titleOf(check)} [${splitName(check.name).quantity}]: the limit ${limitText(check)} is ${ownLimitText(check)}.`,
    );
  const tolerances = checks.flatMap((check) =>
    ownToleranceText(check)
      ? `${titleOf(check)} [${splitName(check.name).quantity}]: the suite set ${ownToleranceText(check)}.`
      : [],
  );
  const parameters = Object.entries(ownParams).map(
    ([name, own]) =>
      `The parameter ${name} is ${parameterText(params[name])}; the scenario's own is ${parameterText(own)}.`,
  );
  const repeated = attempts ? [`Run again after ${countOf(attempts.length, 'attempt')} that gave no verdict.`] : [];
  return [...new Set([...limits, ...tolerances]), ...parameters, ...repeated];
}

export function departuresOf(run: RunRecord): Content[][] {
  return run.scenarios.flatMap((scenario) => departuresIn(scenario).map((text) => [linkTo(scenario), text]));
}

export function departuresPart(run: RunRecord): Content {
  const listed = table(['Scenario', 'Departure'], departuresOf(run));
  return (
    listed &&
    markup`<p>The bench noted these by itself. The laboratory's own statement is on the first page.</p>${listed}`
  );
}
