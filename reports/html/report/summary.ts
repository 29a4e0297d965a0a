import { type Content, type Markup, markup } from '../../markup.js';
import { formatDuration, formatTime } from '../../numbers.js';
import type { RunRecord, Verdict } from '../../record/schema.js';
import { judgedText, modelText, realityText, runCauses, tally } from '../../record/wording.js';
import { DECISION_RULES } from '../../verdicts/decision.js';
import { aside, badge, bullets, facts, table } from '../elements.js';
import { linkTo } from './links.js';

const MEANINGS: Record<Verdict, string> = {
  pass: 'The device met every limit that was checked.',
  fail: 'The device missed at least one limit.',
  inconclusive: 'The results do not allow a verdict on the device.',
  error: 'The rig or the bench was at fault, so this run is no verdict on the device.',
  aborted: 'The run stopped before its end.',
  skipped: 'Nothing was run.',
};

const CAUSES_SHOWN = 3;

/** The first causes of each scenario. Scenarios with the same cause, as when the rig is down, share a line. */
function scenarioCauses(run: RunRecord): Content[] {
  const sharing = new Map<string, Markup[]>();
  for (const scenario of run.scenarios.filter(({ verdict }) => verdict !== 'skipped')) {
    const { causes, id } = scenario;
    const more = causes.length - CAUSES_SHOWN;
    const shown =
      more > 1 ? [...causes.slice(0, CAUSES_SHOWN), `${more} more causes, listed under Scenario ${id}`] : causes;
    for (const text of shown) sharing.set(text, [...(sharing.get(text) ?? []), linkTo(scenario)]);
  }
  return [...sharing].map(([text, links]) => [links.map((link, i) => [i > 0 && ', ', link]), `: ${text}`]);
}

function verdictBox(run: RunRecord): Markup {
  const causes = [...runCauses(run), ...scenarioCauses(run)];
  const checks = run.scenarios.flatMap((scenario) => scenario.checks);
  return markup`<div class="verdict ${run.verdict}"><strong>${run.verdict}</strong> ${MEANINGS[run.verdict]}
    <p>Scenarios: ${tally(run.scenarios)}. Checks: ${tally(checks)}. ${judgedText(run)}.</p>${bullets(causes)}</div>`;
}

function deviceText(run: RunRecord): Content {
  const receivers = run.instruments.flatMap(({ role, identity }) =>
    role === 'receiver' && identity ? [identity] : [],
  );
  // Beside a firmware that takes its samples, the virtual receiver is only the converter.
  const identities = receivers.filter(({ firmware }) => !run.firmware.dut || firmware === run.firmware.version);
  const devices = [...new Map(identities.map((identity) => [identity.serial, identity])).values()].map((identity) => [
    modelText(identity),
    aside(`Serial ${identity.serial}`),
  ]);
  return devices.length > 0 ? devices : 'not identified';
}

function runFacts(run: RunRecord): Markup {
  const { firmware, shard, shards, bench, started, ended } = run;
  const rigs = new Set((shards ?? [run]).map(({ rig }) => rig.name));
  const duration = ended && formatDuration((Date.parse(ended) - Date.parse(started)) / 1000);
  return facts([
    ['Device under test', deviceText(run)],
    [
      'Firmware',
      [
        firmware.version ?? 'not read',
        aside(firmware.image && `Image ${firmware.image.sha256.slice(0, 16)}…`),
        firmware.dut?.files.map(({ file, sha256 }) => aside(`${file} ${sha256.slice(0, 16)}…`)),
      ],
    ],
    [
      'Rig',
      [[...rigs].join(', '), aside(run.simulated && `Simulated instruments${firmware.dut ? '' : ' and device'}`)],
    ],
    ['Started', [formatTime(started), aside(duration ? `Took ${duration}` : 'Did not end')]],
    ['Operator', run.operator],
    ['Bench', [`ilt-bench ${bench.version}`, aside(`Node ${bench.node}, ${bench.platform}`)]],
    ['Seed', [...new Set((shards ?? [run]).map(({ seed }) => seed))].join(', ')],
    ['Shards', shard ? `Only shard ${shard.index} of ${shard.count}` : shards && `Merged from ${shards.length}`],
    ['Injected faults', run.faults.join(', ')],
  ]);
}

function scenarioTable(run: RunRecord): Content {
  const rows = run.scenarios.map((scenario) => [
    linkTo(scenario),
    [scenario.purpose, aside(scenario.verdict === 'skipped' && `Skipped: ${scenario.causes.join(' ')}`)],
    `${scenario.checks.filter(({ verdict }) => verdict === 'pass').length} of ${scenario.checks.length}`,
    badge(scenario.verdict),
  ]);
  return table(['Scenario', 'Purpose', 'Checks passed', 'Verdict'], rows, ['Checks passed', 'Verdict']);
}

/** The verdict and its causes, what was tested, and how verdicts were reached. */
export function summarySection(run: RunRecord, doubts: string[]): Markup {
  const reality = realityText(run);
  return markup`<h1>ILT test report</h1><p class="quiet">Run ${run.id}</p>
    ${bullets(doubts, 'causes fail')}${verdictBox(run)}${runFacts(run)}${reality && markup`<p>${reality}</p>`}${scenarioTable(run)}
    <div class="together"><h3>Decision rule</h3><p>${DECISION_RULES[run.decisionRule]}
    Each bound of an uncertainty interval holds with 95 % confidence or more.</p>
    <p>A check of the <em>firmware</em> that misses its limit is a fail. A check of the <em>rig</em> compares the bench's own
    measurement with the set-up; a miss there is an error and says nothing about the device.
    The results apply only to the device, firmware and conditions stated here.</p></div>`;
}
