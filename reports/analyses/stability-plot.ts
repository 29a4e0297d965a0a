import { basename } from 'node:path';
import type { Deviation, StabilityStatistic } from '../../src/timing/deviations.js';
import { renderFigurePage } from '../html/figure-page.js';
import { renderPlot } from '../html/plot.js';
import type { Plot, Table } from '../record/figures.js';

const NAMES: Record<StabilityStatistic, string> = {
  adev: 'Allan deviation',
  oadev: 'Overlapping Allan deviation',
  mdev: 'Modified Allan deviation',
  tdev: 'Time deviation (s)',
  hdev: 'Hadamard deviation',
  ohdev: 'Overlapping Hadamard deviation',
  mtie: 'Maximum time interval error (s)',
};

/** The text of an SVG image, or of a page with the plot and its numbers. */
export function drawStability(file: string, stat: StabilityStatistic, results: Deviation[], asImage: boolean): string {
  const sorted = results.toSorted((a, b) => a.tau - b.tau);
  const series = { label: basename(file), x: sorted.map(({ tau }) => tau), y: sorted.map(({ value }) => value) };
  const plot: Plot = {
    kind: 'plot',
    title: NAMES[stat],
    x: { label: 'Averaging time τ (s)', log: true },
    y: { label: NAMES[stat], log: series.y.every((value) => value > 0) },
    layers: [
      { kind: 'line', ...series },
      { kind: 'dots', ...series },
    ],
  };
  if (asImage) return renderPlot(plot, 720);
  const table: Table = {
    kind: 'table',
    title: 'Values',
    caption: 'A value is less certain the fewer times τ fits into the record.',
    columns: ['τ (s)', NAMES[stat], 'Terms'],
    rows: sorted.map(({ tau, value, count }) => [tau, value, count]),
  };
  return renderFigurePage({ title: `Stability of ${basename(file)}`, figures: [plot, table] });
}
