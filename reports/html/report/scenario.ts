import { type Content, type Markup, markup } from '../../markup.js';
import { formatDuration, formatTime } from '../../numbers.js';
import type { ScenarioRecord } from '../../record/schema.js';
import { parameterText } from '../../record/wording.js';
import { badge, bullets, facts } from '../elements.js';
import { renderFigure } from '../figure.js';
import { drawFigures } from '../stored-figures.js';
import { anchorOf } from './links.js';
import { checkTable, observationTable } from './values.js';

/** Prose in which `backticks` mark code. */
function prose(text: string): Content {
  return text.split(/`([^`]+)`/).map((part, i) => (i % 2 ? markup`<code>${part}</code>` : part));
}

function conditions(scenario: ScenarioRecord): Markup {
  const { started, duration, rigDuration, shard } = scenario;
  const parameters = Object.entries(scenario.params).map(([name, value]) => `${name} = ${parameterText(value)}`);
  const onRig = rigDuration !== undefined && Math.abs(rigDuration - duration) > 0.1 * duration;
  return facts([
    ['Parameters', parameters.join('; ')],
    ['Started', started && formatTime(started)],
    ['Took', started && [formatDuration(duration), onRig && `; ${formatDuration(rigDuration)} on the rig's clock`]],
    ['Shard', shard],
  ]);
}

function stepList({ steps }: ScenarioRecord): Content {
  const items = steps.map(
    ({ name, duration, error }) => `${name} (${formatDuration(duration)}${error ? `: ${error}` : ''})`,
  );
  return (
    steps.length > 0 && markup`<h3>Steps</h3><ol class="steps">${items.map((item) => markup`<li>${item}</li>`)}</ol>`
  );
}

function consoleLines({ console: lines }: ScenarioRecord): Content {
  return (
    lines && markup`<p>The last lines of the receiver's console:</p><pre class="console">${lines.join('\n')}</pre>`
  );
}

export function scenarioSection(dir: string, scenario: ScenarioRecord): Markup {
  const { drawn, problems } = drawFigures(dir, scenario, renderFigure);
  const warnings = [...scenario.warnings, ...problems].map((warning) => `Warning: ${warning}`);
  return markup`<section id="${anchorOf(scenario)}" class="${drawn.length > 0 && 'new-page'}">
    <h2>Scenario ${scenario.id} ${badge(scenario.verdict)}</h2><p>${scenario.purpose}</p>
    ${bullets(scenario.causes, `causes ${scenario.verdict}`)}${consoleLines(scenario)}${bullets(warnings, 'causes inconclusive')}
    ${scenario.method && markup`<p><b>Method.</b> ${prose(scenario.method)}</p>`}${conditions(scenario)}
    ${checkTable(scenario.checks)}${observationTable(scenario.observations)}
    <div class="figures">${drawn}</div>${stepList(scenario)}</section>`;
}
