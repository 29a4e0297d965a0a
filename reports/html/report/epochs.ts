import { type Content, markup } from '../../markup.js';
import type { RunRecord } from '../../record/schema.js';
import { addedCounts, REASONS, reasonsText, setAsideIn } from '../../record/set-aside.js';
import { table } from '../elements.js';
import { linkTo } from './links.js';

/** How many epochs each scenario judged, and what each reason for setting one aside means. */
export function epochsPart({ scenarios }: RunRecord): Content {
  const rows = scenarios.flatMap((scenario) => {
    const { epochs } = scenario;
    return epochs ? [[linkTo(scenario), String(epochs.judged), String(setAsideIn(epochs)), reasonsText(epochs)]] : [];
  });
  const { setAside } = addedCounts(scenarios.map(({ epochs }) => epochs));
  const reasons = Object.entries(REASONS)
    .filter(([reason]) => setAside[reason])
    .map(([reason, { when, owed }]) => [markup`<b class="whole">${reason}</b>`, when, owed, setAside[reason]]);
  return (
    rows.length > 0 &&
    markup`<p>A judged epoch had to give all that the data sheet and the scene call for. One that was set aside had to give
    less, for one named reason. A scenario's own checks, such as the accuracy indoors, apply whatever its scene.</p>
    ${table(['Scenario', 'Judged', 'Set aside', 'Reasons'], rows, ['Judged', 'Set aside'])}
    ${table(['Reason', 'When', 'What was still demanded', 'Epochs'], reasons, ['Epochs'])}`
  );
}
