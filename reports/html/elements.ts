import { type Content, type Markup, markup } from '../markup.js';
import type { Verdict } from '../record/schema.js';

export function badge(verdict: Verdict, text: string = verdict): Markup {
  return markup`<span class="badge ${verdict}">${text}</span>`;
}

/** A second, quieter line in a table cell. */
export function aside(content: Content): Content {
  return content && markup`<small>${content}</small>`;
}

/** Nothing if there are no rows. A row of one cell is a heading. `numeric` names the columns to align right. */
export function table(columns: string[], rows: Content[][], numeric: string[] = []): Content {
  if (rows.length === 0) return undefined;
  const align = (i: number): Content => numeric.includes(columns[i]) && markup` class="number"`;
  const head = columns.map((column, i) => markup`<th${align(i)}>${column}</th>`);
  const body = rows.map((row) => {
    if (row.length === 1 && columns.length > 1)
      return markup`<tr class="heading"><td colspan="${columns.length}">${row}</td></tr>\n`;
    return markup`<tr>${row.map((cell, i) => markup`<td${align(i)}>${cell}</td>`)}</tr>\n`;
  });
  return markup`<div class="table"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** Named values; those that are missing are left out. */
export function facts(entries: [name: string, value: Content][]): Markup {
  const present = entries.filter(([, value]) => value || value === 0);
  return markup`<dl>${present.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

export function bullets(items: Content[], className = ''): Content {
  return items.length > 0 && markup`<ul class="${className}">${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
}

/** Closed on screen until it is clicked, and always printed. */
export function folded(summary: string, content: Content): Markup {
  return markup`<details><summary>${summary}</summary>${content}</details>`;
}
