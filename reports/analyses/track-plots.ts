import { horizontalDistance, type Point } from '../../src/geodesy/types.js';
import { positionAt, type TrackPoint } from '../../src/positioning/accuracy.js';
import type { Site } from '../../src/positioning/site.js';
import type { TimedPoint } from '../../src/positioning/types.js';
import type { Layer, Plot } from '../record/figures.js';
import { planLayers } from './site-layers.js';

/** So many ellipses are drawn along a track. */
const ELLIPSES = 20;
/** A track gets a map of its own if it covers less than this share of the site. */
const SMALL_TRACK = 0.2;

const TIME = { label: 'Time (s)' };

export function trackPlots(site: Site, fixes: readonly TrackPoint[], truth: readonly TimedPoint[] = []): Plot[] {
  const positions = fixes.flatMap(({ position }) => position ?? []);
  const truths = fixes.map(({ time }) => positionAt(truth, time));
  const track = trackLayers(
    fixes,
    truths.filter((point) => point !== undefined),
  );
  const plots = [mapOf('Site and track', [...track, ...planLayers(site)])];
  if (positions.length === 0) return plots;
  if (extentOf(positions) < SMALL_TRACK * extentOf(site.transmitters)) plots.push(mapOf('Track, close up', track));
  plots.push(errorPlot(fixes, truths));
  if (positions.some(({ z }) => Math.abs(z - positions[0].z) > 1e-3)) plots.push(heightPlot(fixes, truths));
  return plots;
}

function extentOf(points: readonly Point[]): number {
  return points.reduce((most, point) => Math.max(most, horizontalDistance(point, points[0])), 0);
}

function mapOf(title: string, layers: Layer[]): Plot {
  return { kind: 'plot', title, x: { label: 'East (m)' }, y: { label: 'North (m)' }, equalScale: true, layers };
}

function trackLayers(fixes: readonly TrackPoint[], truths: readonly Point[]): Layer[] {
  const found = fixes.flatMap(({ position, ellipse }) => (position && ellipse ? { ...position, ...ellipse } : []));
  const stride = Math.ceil(found.length / ELLIPSES);
  const layers: Layer[] = [
    { kind: 'dots', label: 'Fixes', x: found.map(({ x }) => x), y: found.map(({ y }) => y) },
    { kind: 'ellipses', label: 'Some 95 % ellipses', items: found.filter((_, i) => i % stride === stride >> 1) },
  ];
  if (truths.length === 0) return layers;
  if (extentOf(truths) === 0) return [...layers, { kind: 'markers', label: 'Truth', items: [truths[0]] }];
  return [...layers, { kind: 'line', label: 'Truth', x: truths.map(({ x }) => x), y: truths.map(({ y }) => y) }];
}

function errorPlot(fixes: readonly TrackPoint[], truths: readonly (Point | undefined)[]): Plot {
  const x = fixes.map(({ time }) => time);
  const errors = fixes.map(({ position }, i) =>
    position && truths[i] ? horizontalDistance(position, truths[i]) : Number.NaN,
  );
  const axes = fixes.map(({ ellipse }) => ellipse?.major ?? Number.NaN);
  const layers: Layer[] = [{ kind: 'line', label: 'Semi-major axis of the 95 % ellipse', x, y: axes }];
  if (errors.some(Number.isFinite)) layers.unshift({ kind: 'dots', label: 'Error', x, y: errors });
  return { kind: 'plot', title: 'Horizontal accuracy', x: TIME, y: { label: 'Distance (m)' }, layers };
}

function heightPlot(fixes: readonly TrackPoint[], truths: readonly (Point | undefined)[]): Plot {
  const x = fixes.map(({ time }) => time);
  const layers: Layer[] = [
    { kind: 'dots', label: 'Fixes', x, y: fixes.map(({ position }) => position?.z ?? Number.NaN) },
  ];
  if (truths.some(Boolean))
    layers.push({ kind: 'line', label: 'Truth', x, y: truths.map((point) => point?.z ?? Number.NaN) });
  return { kind: 'plot', title: 'Height', x: TIME, y: { label: 'Up (m)' }, layers };
}
