import { type Content, type Markup, markup } from '../../markup.js';
import { countOf } from '../../numbers.js';
import { isTailored } from '../../record/judged.js';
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
    [badge(weight), weight === 'skipped' && aside(check.reason)],
  ]);
  return table(['Scenario', 'Check', ...NUMBERS], rows, NUMBERS);
}

function standing({ listed, elsewhere, superseded, verdict }: Requirement): Markup {
  if (superseded) return badge('skipped', 'superseded');
  if (elsewhere) return badge('skipped', 'in another part');
  return verdict === 'skipped' ? badge(listed ? 'inconclusive' : 'skipped', 'not checked') : badge(verdict);
}

function requirementPart(requirement: Requirement): Markup {
  const { id, text, superseded, traces, holes } = requirement;
  const note = superseded
    ? 'The suite has changed or taken over some of its checks, so this run gives no verdict on it.'
    : traces.some(({ check }) => isTailored(check)) &&
      "Judged by limits that the suite set, which differ from the scenario's own.";
  const covered = traces.filter((trace) => trace.weight === 'skipped' && !holes.includes(trace));
  const passes = traces.filter(({ weight }) => weight === 'pass');
  const others = traces.filter((trace) => trace.weight !== 'pass' && !covered.includes(trace));
  const idle =
    covered.length > 0 && folded(`${countOf(covered.length, 'monitor')} had nothing to watch`, traceTable(covered));
  return markup`<div class="requirement"><div class="group"><b class="whole">${id}</b>
    <span>${text}${aside(note)}</span>${standing(requirement)}</div>
    <div class="dense">${traceTable(others)}${passes.length > 0 && folded(`${countOf(passes.length, 'check')} passed`, traceTable(passes))}${idle}</div></div>`;
}

/** The matrix from requirement to check to verdict. */
export function requirementsPart(run: RunRecord): Markup {
  const requirements = requirementsOf(run);
  if (requirements.length === 0) return markup`<p>No check in this run names a requirement.</p>`;
  const [listed, others] = [true, false].map((wanted) => requirements.filter((one) => one.listed === wanted));
  const hasBoth = listed.length > 0 && others.length > 0;
  return markup`<p>A requirement passes only if all its checks were made and passed, in scenarios that ran to their end on a sound rig.
    A monitor may be skipped where its field is declared as not given, or where it watched in another scenario.</p>
    ${hasBoth && markup`<h3>Of the suite</h3>`}${listed.map(requirementPart)}
    ${hasBoth && markup`<h3>Of the scenarios themselves</h3>`}${others.map(requirementPart)}`;
}
