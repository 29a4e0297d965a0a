import { markup } from '../markup.js';
import type { StoredRun } from '../record/series.js';
import { renderPage } from './page.js';
import { equipmentSection } from './report/equipment.js';
import { evidenceSection, settingsSection } from './report/evidence.js';
import { requirementsSection } from './report/requirements.js';
import { scenarioSection } from './report/scenario.js';
import { summarySection } from './report/summary.js';

/** The report of a run as one offline file. The same record and figures always give the same bytes. */
export function renderReport({ dir, run }: StoredRun, doubts: string[] = []): string {
  const notices = [
    run.simulated &&
      (run.firmware.dut
        ? 'SIMULATED: a real firmware on the samples of a virtual rig'
        : 'SIMULATED: these results come from a virtual rig, not from hardware'),
    !run.finished && 'UNFINISHED RUN',
    doubts.length > 0 && 'SEAL NOT INTACT',
  ];
  const body = markup`${summarySection(run, doubts)}${requirementsSection(run)}${equipmentSection(run)}
    ${run.scenarios.map((scenario) => scenarioSection(dir, scenario))}
    ${evidenceSection(run)}${settingsSection(run)}
    <div class="sign-off"><span>Reviewed by</span><span>Date</span><span>Signature</span></div><p class="quiet">End of report.</p>`;
  return renderPage({
    title: `${run.verdict.toUpperCase()}${run.simulated ? ' (SIMULATED)' : ''}: ILT test report ${run.id}`,
    notice: notices.filter(Boolean).join(' · '),
    footer: `ILT test report ${run.id} · verdict: ${run.verdict}`,
    body,
  });
}
