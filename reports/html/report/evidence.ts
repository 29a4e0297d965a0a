import { type Content, type Markup, markup } from '../../markup.js';
import { countOf } from '../../numbers.js';
import type { InstrumentRecord, RunRecord, ScenarioRecord } from '../../record/schema.js';
import { aside, folded, table } from '../elements.js';
import { linkTo } from './links.js';

function fileCell(entry: { file: string; sha256: string } | undefined): Content {
  return entry && [entry.file, aside(markup`<code>${entry.sha256}</code>`)];
}

function capturesText({ captures }: ScenarioRecord): Content {
  if (captures.length === 0) return 'none';
  const epochs = captures.reduce((total, capture) => total + capture.epochs, 0);
  const removed = captures.some((capture) => capture.removed) && 'samples not kept';
  return [`${countOf(captures.length, 'capture')}, ${countOf(epochs, 'epoch')}`, aside(removed)];
}

/** What the run was made from, and how to check it. */
export function evidencePart(run: RunRecord): Markup {
  const inputs: Content[][] = [
    ['Suite', fileCell(run.suite?.source)],
    ['Firmware image', fileCell(run.firmware.image)],
    ...(run.firmware.dut?.files ?? []).map((file) => ['Firmware program', fileCell(file)]),
    ...(run.shards ?? [run]).flatMap(({ rig }) => [
      ['Rig file', fileCell(rig.source)],
      ['Path calibration', fileCell(rig.pathCalibration)],
    ]),
  ];
  const scenarios = run.scenarios.map((scenario) => [
    linkTo(scenario),
    fileCell(scenario.source),
    capturesText(scenario),
  ]);
  const rows = [...inputs.filter(([, file]) => file).map((row) => [...row, '']), ...scenarios];
  return markup`<p>This report is made from <code>run.json</code>. The run's folder also holds the files below, the instrument traffic and
    the raw captures. A sealed folder lists each file's SHA-256 in <code>manifest.sha256</code>, signed in
    <code>manifest.sig</code> if the run had a key. The report cannot vouch for itself: check the folder with
    <code>ilt-bench verify</code> or <code>sha256sum -c manifest.sha256</code>, and recompute the checks with
    <code>ilt-bench replay</code>.</p>${table(['Item', 'Source file and SHA-256', 'Raw samples'], rows, ['Raw samples'])}`;
}

function settingList(settings: [string, string][]): Markup {
  return markup`<ul class="settings">${settings.map(([name, value]) => markup`<li><span class="quiet">${name}</span> ${value}</li>`)}</ul>`;
}

function settingsRow({ name, shard, settings }: InstrumentRecord): Content[] {
  return [
    markup`<span class="whole">${name}</span>${aside(shard && `shard ${shard}`)}`,
    settingList(Object.entries(settings)),
  ];
}

export function settingsPart(run: RunRecord): Content {
  const rows = run.instruments.filter(({ settings }) => Object.keys(settings).length > 0).map(settingsRow);
  if (rows.length === 0) return undefined;
  return markup`<p>As read back before the first scenario. <code>run.json</code> also has them as they were at the end of each scenario.</p>
    ${folded('Settings', table(['Instrument', 'Settings'], rows))}`;
}
