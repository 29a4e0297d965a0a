import { type Content, type Markup, markup } from '../../markup.js';
import type { Finding, InstrumentRecord, RigRecord, RunRecord } from '../../record/schema.js';
import { findingText, modelText } from '../../record/wording.js';
import { aside, badge, table } from '../elements.js';
import { renderWiring } from '../wiring.js';

function calibrationCell({ calibration }: InstrumentRecord, started: string): Content {
  if (!calibration) return markup`<span class="quiet">none recorded</span>`;
  const { date, due, certificate } = calibration;
  const overdue = due < started.slice(0, 10) && [' ', badge('fail', 'overdue')];
  return [markup`<span class="whole">due ${due}</span>`, overdue, aside(date && `done ${date}`), aside(certificate)];
}

function rigPart(rig: RigRecord, instruments: InstrumentRecord[], started: string): Markup {
  const rows = instruments.map((instrument) => {
    const { name, role, driver, resource, identity } = instrument;
    return [
      [markup`<span class="whole">${name}</span>`, aside(role)],
      [identity ? modelText(identity) : `${driver}, not identified`, aside(resource)],
      identity?.serial,
      identity?.firmware,
      calibrationCell(instrument, started),
    ];
  });
  const calibration = rig.pathCalibration
    ? `The signal paths were calibrated on ${rig.pathCalibration.date.slice(0, 10)}.`
    : 'No path calibration was applied: delays and losses are those stated in the rig file.';
  return markup`${table(['Instrument', 'Model and address', 'Serial', 'Firmware', 'Calibration'], rows)}
    <p>${calibration}</p>${renderWiring(rig.wiring, `Wiring of the rig ${rig.name}`)}`;
}

/** Problems get a row each, and what was in order one line. */
function findingsPart(title: string, findings: Finding[], inOrder: (finding: Finding) => string): Markup {
  const problems = findings
    .filter(({ severity }) => severity !== 'ok')
    .map(({ subject, severity, message, remedy }) => [
      markup`<span class="whole">${subject}</span>`,
      [message, aside(remedy)],
      badge(severity === 'error' ? 'error' : 'inconclusive', severity),
    ]);
  const fine = findings.filter(({ severity }) => severity === 'ok').map(inOrder);
  return markup`<h3>${title}</h3>${findings.length === 0 && markup`<p>Nothing was recorded.</p>`}
    ${table(['Subject', 'Finding', 'State'], problems, ['State'])}${fine.length > 0 && markup`<p>${badge('pass', 'ok')} ${fine.join('; ')}</p>`}`;
}

export function equipmentPart(run: RunRecord): Markup {
  const rigs = run.shards?.map(({ index, id, rig }) => {
    const instruments = run.instruments.filter(({ shard }) => shard === index);
    return markup`<h3>Shard ${index}: rig ${rig.name}, run ${id}</h3>${rigPart(rig, instruments, run.started)}`;
  });
  const serials = run.instruments.flatMap(({ identity }) => identity?.serial || []);
  // An instrument's identity is in the table already.
  const briefly = (finding: Finding): string =>
    serials.some((serial) => finding.message.includes(serial)) ? finding.subject : findingText(finding);
  return markup`${rigs ?? rigPart(run.rig, run.instruments, run.started)}
    ${findingsPart('Rig checks before the run', run.preflight, briefly)}
    ${findingsPart('Safe state after the run', run.teardown, findingText)}`;
}
