import { type Content, markup } from '../../markup.js';
import { type DataSheet, DEFAULT_SHEET, OMITS, PROMISE_NAMES, TERMS } from '../../record/data-sheet.js';
import type { RunRecord, ScenarioRecord } from '../../record/schema.js';
import { departuresText, isDefaultPromise, promiseText } from '../../record/wording.js';
import { aside, table } from '../elements.js';
import { linkTo } from './links.js';

/** The run's data sheets, each with the scenarios that were held to it. A hunt's finding may bring one of its own. */
function sheetsOf({ scenarios }: RunRecord): { sheet: Partial<DataSheet>; held: ScenarioRecord[] }[] {
  const sheets = new Map<string, { sheet: Partial<DataSheet>; held: ScenarioRecord[] }>();
  for (const scenario of scenarios) {
    const { dataSheet: sheet } = scenario;
    if (!sheet) continue;
    const key = PROMISE_NAMES.map((name) => promiseText(sheet, name)).join();
    sheets.set(key, { sheet, held: [...(sheets.get(key)?.held ?? []), scenario] });
  }
  return [...sheets.values()];
}

export function statedText(run: RunRecord): string {
  return sheetsOf(run)
    .map(({ sheet }) => departuresText(sheet))
    .join(' / ');
}

export function dataSheetPart(run: RunRecord): Content {
  const sheets = sheetsOf(run);
  const tables = sheets.map(({ sheet, held }) => {
    const rows = PROMISE_NAMES.map((name) => [
      markup`<code class="whole">${name}</code>`,
      name === 'omits' ? OMITS : TERMS[name].meaning,
      isDefaultPromise(sheet, name)
        ? promiseText(sheet, name)
        : [markup`<b>${promiseText(sheet, name)}</b>`, aside(`The default is ${promiseText(DEFAULT_SHEET, name)}`)],
    ]);
    const whose = sheets.length > 1 && markup`<p>For ${held.map((one, i) => [i > 0 && ', ', linkTo(one)])}:</p>`;
    return [whose, table(['Promise', 'Meaning', 'Value'], rows, ['Value'])];
  });
  return (
    sheets.length > 0 &&
    markup`<p>The receiver was held to these promises. Those in bold differ from the bench's defaults.</p>${tables}`
  );
}
