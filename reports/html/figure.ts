import { Markup, markup } from '../markup.js';
import { formatNumber } from '../numbers.js';
import type { Figure, Table } from '../record/figures.js';
import { table } from './elements.js';
import { extentOf } from './plot/domains.js';
import { renderPlot } from './plot.js';

/** A column's numbers share their decimals: three, fewer if large, and enough for two digits of the smallest. */
function columnFormat(cells: Table['rows'][number]): (value: number) => string {
  const values = cells.filter((cell): cell is number => Number.isFinite(cell) && cell !== 0);
  const [least, most] = (extentOf(values.map(Math.abs)) ?? [1, 1]).map((size) => Math.floor(Math.log10(size)));
  if (least < -5 || most > 9) return formatNumber;
  let decimals = Math.max(0, Math.min(3, 5 - most), 1 - least);
  const addsNothing = (value: number): boolean => value.toFixed(decimals).endsWith('0');
  while (decimals > 0 && values.every(addsNothing)) decimals--;
  return (value) => (Number.isFinite(value) ? value.toFixed(decimals) : formatNumber(value));
}

function renderTable({ columns, rows }: Table): Markup {
  const formats = columns.map((_, i) => columnFormat(rows.map((row) => row[i])));
  const numeric = columns.filter((_, i) => rows.some((row) => typeof row[i] === 'number'));
  const cells = rows.map((row) =>
    formats.map((format, i) => (typeof row[i] === 'string' ? row[i] : format(row[i] ?? Number.NaN))),
  );
  return markup`${table(columns, cells, numeric) ?? markup`<p class="quiet">No rows.</p>`}`;
}

/** A plot of the given width in px, or a table. */
export function drawFigure(figure: Figure, width?: number): Markup {
  return figure.kind === 'plot' ? new Markup(renderPlot(figure, width)) : renderTable(figure);
}

export function captioned(figure: Figure, body: Markup): Markup {
  return markup`<figure class="${figure.kind}-figure"><figcaption>${figure.title}</figcaption>
    ${body}${figure.caption && markup`<p class="caption">${figure.caption}</p>`}</figure>`;
}

export function renderFigure(figure: Figure, width?: number): Markup {
  return captioned(figure, drawFigure(figure, width));
}
