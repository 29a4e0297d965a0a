import { type Content, type Markup, markup } from '../../markup.js';
import { countOf } from '../../numbers.js';
import type { RunRecord } from '../../record/schema.js';
import { uncertaintyText, valueText } from '../../record/wording.js';
import { type Requirement, requirementsOf, type Trace } from '../../verdicts/requirements.js';
import { aside, badge, folded, table } from '../elements.js';
import { linkTo } from './links.js';
import { limitCell, named } from './values.js';

const NUMBERS = ['Value', 'Uncertainty', 'Limit', 'Verdict'];

function traceTable(traces: readonly Trace[]): Content {
  const rows = traces.map(({ scenario, check, weight }) => [
    linkTo(scenario),
    named(check),
    valueText(check),
    uncertaintyText(check),
    limitCell(check),
    badge(weight),
  ]);
  return table(['Scenario', 'Check', ...NUMBERS], rows, NUMBERS);
}

function standing({ listed, elsewhere, superseded, verdict }: Requirement): Markup {
  if (superseded) return badge('skipped', 'superseded');
  if (elsewhere) return badge('skipped', 'in another part');
  return verdict === 'skipped' ? badge(listed ? 'inconclusive' : 'skipped', 'not checked') : badge(verdict);
}

function requirementPart(requirement: Requirement): Markup {
  const { id, text, superseded, traces } = requirement;
  const note = superseded
    ? 'The suite has changed or taken over some of its checks, so this run gives no verdict on it.'
    : traces.some(({ check }) => check.ownLimit) &&
      "Judged by limits that the suite set, which differ from the scenario's own.";
  const [passes, others] = [true, false].map((passed) => traces.filter(({ weight }) => (weight === 'pass') === passed));
  return markup`<div class="requirement"><div class="group"><b class="whole">${id}</b>
    <span>${text}${aside(note)}</span>${standing(requirement)}</div>
    <div class="dense">${traceTable(others)}${passes.length > 0 && folded(`${countOf(passes.length, 'check')} passed`, traceTable(passes))}</div></div>`;
}

/** The matrix from requirement to check to verdict. */
export function requirementsPart(run: RunRecord): Markup {
  const requirements = requirementsOf(run);
  if (requirements.length === 0) return markup`<p>No check in this run names a requirement.</p>`;
  const [listed, others] = [true, false].map((wanted) => requirements.filter((one) => one.listed === wanted));
  const hasBoth = listed.length > 0 && others.length > 0;
  return markup`<p>A requirement passes only if all its checks were made and passed, in scenarios that ran to their end on a sound rig.</p>
    ${hasBoth && markup`<h3>Of the suite</h3>`}${listed.map(requirementPart)}
    ${hasBoth && markup`<h3>Of the scenarios themselves</h3>`}${others.map(requirementPart)}`;
}
