// The plots that most scenarios want, made from tracks.

import { planLayers } from '../../../reports/analyses/site-layers.js';
import type { Layer, Plot } from '../../../reports/record/figures.js';
import type { Site } from '../../../src/positioning/site.js';
import type { Series } from '../measures/clocks.js';
import { statusCounts } from '../measures/evidence.js';
import { horizontalError, truePosition } from '../measures/fixes.js';
import { differenceErrors } from '../measures/ranges.js';
import { carrierSet } from '../tracks/scene.js';
import { rangeOf, type Track } from '../tracks/track.js';

export type PlotSpec = Omit<Plot, 'kind'>;

/** Overrides a plot's own wording. */
export type Wording = Partial<Pick<Plot, 'title' | 'caption'>>;

const TIME = { label: 'Time (s)' };
const MAP = { x: { label: 'East (m)' }, y: { label: 'North (m)' }, equalScale: true };
const withFixes = (tracks: readonly Track[]): Track[] => tracks.filter(({ lacks }) => !lacks.fixes);

/** Each transmitter's wrapped range over time. */
export function rangesPlot(track: Track, wording: Wording = {}): PlotSpec {
  const ids = [...new Set(track.epochs.flatMap(({ ranges }) => ranges.map(({ transmitter }) => transmitter)))].sort();
  const layers = ids.map(
    (id): Layer => ({
      kind: 'dots',
      label: `TM${id}`,
      x: track.epochs.map(({ time }) => time),
      y: track.epochs.map((epoch) => rangeOf(epoch, id)?.wrapped ?? Number.NaN),
    }),
  );
  return { title: `Ranges over time: ${track.label}`, x: TIME, y: { label: 'Wrapped range (m)' }, layers, ...wording };
}

/** The errors of the range differences over time, with the limit. */
export function rangeErrorPlot(tracks: readonly Track[], limit: number, wording: Wording = {}): PlotSpec {
  const layers = tracks
    .filter(({ lacks }) => !lacks.ranges)
    .map((track): Layer => {
      const errors = differenceErrors(track);
      return {
        kind: 'dots',
        label: track.label,
        x: errors.map(({ time }) => time),
        y: errors.map(({ error }) => error),
      };
    });
  layers.push({ kind: 'limit', label: `Limit, ±${limit} m`, axis: 'y', at: [-limit, limit] });
  return { title: 'Error of the range differences', x: TIME, y: { label: 'Error (m)' }, layers, ...wording };
}

/** Fixes around the reference point, with the last 95 % ellipse and the limit. Without a limit it zooms in. */
export function fixesPlot(tracks: readonly Track[], limit?: number, wording: Wording = {}): PlotSpec {
  const layers = withFixes(tracks).flatMap((track): Layer[] => {
    const fixes = track.epochs.flatMap((epoch) => {
      const { position, ellipse } = epoch.fix ?? {};
      return position
        ? [{ x: position.x - truePosition(epoch).x, y: position.y - truePosition(epoch).y, ellipse }]
        : [];
    });
    const label = `${track.label} (${fixes.length} of ${track.epochs.length})`;
    const ellipse = fixes.at(-1)?.ellipse;
    const dots: Layer = { kind: 'dots', label, x: fixes.map(({ x }) => x), y: fixes.map(({ y }) => y) };
    return ellipse ? [dots, { kind: 'ellipses', label, items: [{ x: 0, y: 0, ...ellipse }] }] : [dots];
  });
  if (limit !== undefined) layers.push({ kind: 'circle', label: `Limit, ${limit} m`, x: 0, y: 0, radius: limit });
  const axes = { x: { label: 'East of the reference (m)' }, y: { label: 'North of the reference (m)' } };
  const caption = [wording.caption, ...withFixes(tracks).map(whyNoFixes)].filter(Boolean).join(' ') || undefined;
  return { title: 'Fixes around the reference point', ...axes, equalScale: true, layers, ...wording, caption };
}

/** The statuses of the epochs that have no fix, counted; empty if there are none. */
function whyNoFixes({ label, epochs }: Track): string {
  const counted = statusCounts(epochs);
  return counted && `${label}: ${counted}`;
}

/** The share of epochs within each horizontal error. A curve that ends below 100 % has epochs with no fix. */
export function errorDistributionPlot(tracks: readonly Track[], limit: number, wording: Wording = {}): PlotSpec {
  const layers = withFixes(tracks).map((track): Layer => {
    const errors = track.epochs
      .map(horizontalError)
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    return {
      kind: 'line',
      label: track.label,
      x: errors,
      y: errors.map((_, i) => (100 * (i + 1)) / track.epochs.length),
    };
  });
  layers.push({ kind: 'limit', label: `Limit, ${limit} m`, axis: 'x', at: [limit] });
  const x = { label: 'Horizontal error (m)', log: true };
  return { title: 'Error distribution', x, y: { label: 'Epochs within it (%)', domain: [0, 100] }, layers, ...wording };
}

/** The horizontal error over time; a gap is an epoch with no fix. */
export function fixErrorPlot(tracks: readonly Track[], limit: number, wording: Wording = {}): PlotSpec {
  const layers = withFixes(tracks).map(
    ({ label, epochs }): Layer => ({
      kind: 'dots',
      label,
      x: epochs.map(({ time }) => time),
      y: epochs.map(horizontalError),
    }),
  );
  layers.push({ kind: 'limit', label: `Limit, ${limit} m`, axis: 'y', at: [limit] });
  return {
    title: 'Horizontal error over time',
    x: TIME,
    y: { label: 'Horizontal error (m)', log: true },
    layers,
    ...wording,
  };
}

/** The site from above, with the true positions and each track's fixes. */
export function mapPlot(site: Site, tracks: readonly Track[], wording: Wording = {}): PlotSpec {
  const dots = (label: string, points: { x: number; y: number }[]): Layer => ({
    kind: 'dots',
    label,
    x: points.map(({ x }) => x),
    y: points.map(({ y }) => y),
  });
  const layers = [
    ...siteLayers(site),
    dots('True position', [...new Set(tracks[0]?.epochs.map(truePosition))]),
    ...withFixes(tracks).map(({ label, epochs }) =>
      dots(
        label,
        epochs.flatMap(({ fix }) => fix?.position ?? []),
      ),
    ),
  ];
  return { title: 'Fixes on the site', ...MAP, layers, ...wording };
}

/** The lowest floor's walls, and the transmitters by chain. */
export function siteLayers({ transmitters, floors }: Site): Layer[] {
  const named = transmitters.map((one) => ({ ...one, id: `TM${carrierSet(one)}` }));
  return planLayers({ transmitters: named, floors: floors?.slice(0, 1) });
}

/** Wrapped clock differences over time, by label. */
export function clockPlot(series: Record<string, Series>, wording: Wording = {}): PlotSpec {
  const layers = Object.entries(series).map(
    ([label, { time, value }]): Layer => ({ kind: 'dots', label, x: time, y: value }),
  );
  return {
    title: 'Clock difference between the chains',
    x: TIME,
    y: { label: 'Wrapped difference (m)' },
    layers,
    ...wording,
  };
}
