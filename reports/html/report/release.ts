// What the laboratory states, and who released the report.
import { type Content, type Markup, markup } from '../../markup.js';
import { countOf, formatTime } from '../../numbers.js';
import { type Approval, replacedText } from '../../record/approval.js';
import { DETAILS, type Details } from '../../record/details.js';
import type { RunRecord } from '../../record/schema.js';
import { aside, facts } from '../elements.js';
import { departuresOf } from './departures.js';

const NOT_STATED = markup`<span class="missing">Not stated</span>`;

export function amendmentBox(approval: Approval | undefined): Content {
  const replaces = approval?.replaces;
  return (
    replaces &&
    markup`<p class="causes amendment inconclusive"><b>Amended report.</b> It replaces ${replacedText(replaces)}. Reason: ${replaces.reason}</p>`
  );
}

export function detailFacts(run: RunRecord, approval: Approval | undefined): Markup {
  const details = approval?.details ?? run.details ?? {};
  const before = approval?.replaces?.details;
  const departures = departuresOf(run).length;
  const noted = departures > 0 && markup`<a href="#departures">The bench noted ${countOf(departures, 'departure')}</a>`;
  const entries = (Object.keys(DETAILS) as (keyof Details)[]).map((name): [string, Content] => {
    const [text, recorded] = [details[name], run.details?.[name]];
    const amended = before && before[name] !== text && `Amended; was: ${before[name] ?? 'not stated'}`;
    const corrected = recorded !== undefined && recorded !== text && `Recorded with the run: ${recorded}`;
    const stated = text === undefined ? NOT_STATED : markup`<span class="lines">${text}</span>`;
    return [DETAILS[name], [stated, aside(amended || corrected), aside(name === 'deviations' && noted)]];
  });
  return facts(entries);
}

export function releaseLine(approval: Approval | undefined): Markup {
  if (!approval) return markup`<p><span class="missing">Not released.</span> No approver has signed this report.</p>`;
  const { approver, issue, signed } = approval;
  return markup`<p>Issue ${issue}, reviewed and released by <b>${approver.name}</b>${approver.role && `, ${approver.role}`},
    on ${formatTime(signed)}.${aside(['Signed with the key ', markup`<code>${approver.fingerprint}</code>`])}</p>`;
}
