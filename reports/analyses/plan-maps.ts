import { median } from '../../src/numerics/statistics.js';
import { type Area, boxAround } from '../../src/planning/assumptions.js';
import { type Grid, gridOver, placesOf } from '../../src/planning/grid.js';
import type { MappedSplit, SitePlan } from '../../src/planning/plan.js';
import type { Split } from '../../src/planning/splits.js';
import { extraDistances } from '../../src/planning/wraps.js';
import type { Outline, Site } from '../../src/positioning/site.js';
import { between } from '../../src/propagation/building.js';
import { WRAP_LENGTH } from '../../src/signal/plan.js';
import { countOf, formatNumber } from '../numbers.js';
import type { Layer, Plot } from '../record/figures.js';

/** An ellipse is drawn in every so-manyth cell. */
const ELLIPSE_STRIDE = 5;

export function planMaps(site: Site, plan: SitePlan): Plot[] {
  const { current, advice } = plan;
  const maps = [
    errorMap(`Expected error as given, in ${countOf(current.chains.length, 'chain')}`, site, plan, current),
  ];
  if (advice && advice.best.accuracy.coverage > 0) {
    const name = `best split into ${advice.best.chains.length}`;
    maps.push(errorMap(`Expected error with the ${name}`, site, plan, advice.best));
    maps.push(chainMap(`The ${name}`, site, plan, advice.best));
  }
  return [...maps, wrapMap(site, plan)];
}

function errorMap(title: string, site: Site, { grid, assumptions }: SitePlan, { map }: MappedSplit): Plot {
  const errors = map.map(({ ellipse }) => ellipse?.major ?? Number.NaN);
  const { min, max } = assumptions.area;
  const inArea = site.transmitters.filter(({ x, y }) => x >= min.x && x <= max.x && y >= min.y && y <= max.y);
  const layers = [
    heatmap('Semi-major axis of the 95 % ellipse (m)', grid, errors, true),
    wallsAt(site, assumptions.height),
    ...markersOf(inArea),
    ellipses(grid, map),
  ];
  return mapOf(title, 'Each map has its own colour scale. Blank cells in the area have no fix.', layers);
}

/** Scaled so that a typical ellipse fills half the room between two. Those that would cover others are left out. */
function ellipses(grid: Grid, map: MappedSplit['map']): Layer {
  const isDrawn = (index: number, count: number): boolean =>
    index % ELLIPSE_STRIDE === Math.floor(((count - 1) % ELLIPSE_STRIDE) / 2);
  const chosen = map
    .filter(
      (_, i) => isDrawn(i % grid.x.length, grid.x.length) && isDrawn(Math.floor(i / grid.x.length), grid.y.length),
    )
    .flatMap(({ x, y, ellipse }) => (ellipse ? { x, y, ...ellipse } : []));
  const room = ELLIPSE_STRIDE * (grid.x[1] - grid.x[0]);
  const scale = Number((room / 4 / median(chosen.map(({ major }) => major))).toPrecision(1)) || 1;
  const items = chosen.map((item) => ({ ...item, major: scale * item.major, minor: scale * item.minor }));
  const label = `95 % ellipse, ${scale === 1 ? 'to scale' : `drawn × ${formatNumber(scale)}`}`;
  return { kind: 'ellipses', label, items: items.filter(({ major }) => major < 1.5 * room) };
}

function chainMap(title: string, site: Site, { assumptions }: SitePlan, { chains }: Split): Plot {
  const layers = chains.flatMap(({ transmitters: ids }, i): Layer[] => {
    const members = ids.flatMap((id) => site.transmitters.find((transmitter) => transmitter.id === id) ?? []);
    const label = `Chain ${i + 1}`;
    return [
      { kind: 'line', label, x: members.map(({ x }) => x), y: members.map(({ y }) => y) },
      ...markersOf(members, label),
    ];
  });
  const caption = 'Each hop needs a line of sight. Only the floors in the site file are known as obstacles.';
  return mapOf(title, caption, [wallsAt(site, assumptions.height), borderOf(assumptions.area), ...layers]);
}

function wrapMap(site: Site, { assumptions: { area, height } }: SitePlan): Plot {
  const grid = gridOver(boxAround([...site.transmitters, area.min, area.max]), 8000);
  const wraps = placesOf(grid, height).map(
    (place) => Math.max(...extraDistances(site.transmitters, place)) / WRAP_LENGTH,
  );
  const caption =
    'Above 0.5 the original ambiguity rule can fail; above 1 whole wraps must be found from a start position or by ' +
    'search. The rectangle is the planned area.';
  return mapOf('Where wraps occur, as given', caption, [
    heatmap('Largest difference of distances in a chain (wraps)', grid, wraps),
    borderOf(area),
    ...markersOf(site.transmitters),
    ...contour('Whole wraps', grid, wraps.map(Math.floor)),
    ...contour(
      'Half a wrap',
      grid,
      wraps.map((value) => Number(value > 0.5)),
    ),
  ]);
}

/** Dots between neighbouring cells of different zones. */
function contour(label: string, grid: Grid, zones: number[]): Layer[] {
  const places = placesOf(grid, 0);
  const width = grid.x.length;
  const dots = places.flatMap((place, i) =>
    [(i + 1) % width === 0 ? i : i + 1, i + width]
      .filter((next) => next < zones.length && zones[next] !== zones[i])
      .map((next) => between(place, places[next], 0.5)),
  );
  return dots.length > 0 ? [{ kind: 'dots', label, x: dots.map(({ x }) => x), y: dots.map(({ y }) => y) }] : [];
}

function mapOf(title: string, caption: string, layers: Layer[]): Plot {
  return {
    kind: 'plot',
    title,
    caption,
    x: { label: 'East (m)' },
    y: { label: 'North (m)' },
    equalScale: true,
    layers,
  };
}

function heatmap(label: string, { x, y }: Grid, cells: number[], log = false): Layer {
  const values = y.map((_, row) => cells.slice(row * x.length, (row + 1) * x.length));
  return { kind: 'heatmap', label, x, y, values, log };
}

function markersOf(transmitters: Site['transmitters'], label = 'Transmitter'): Layer[] {
  const items = transmitters.map(({ id, x, y }) => ({ x, y, text: id }));
  return items.length > 0 ? [{ kind: 'markers', label, items }] : [];
}

/** Of the floor that the receiver is on. */
function wallsAt({ floors = [] }: Site, height: number): Layer {
  const [floor] = floors.filter(({ z }) => z <= height).sort((a, b) => b.z - a.z);
  const { outline = [], walls = [] } = floor ?? {};
  return { kind: 'outlines', lines: outline.length > 0 ? [[...outline, outline[0]], ...walls] : walls };
}

function borderOf({ min, max }: Area): Layer {
  const xs = [min.x, max.x, max.x, min.x, min.x];
  const ys = [min.y, min.y, max.y, max.y, min.y];
  const border: Outline = xs.map((x, i) => [x, ys[i]]);
  return { kind: 'outlines', lines: [border] };
}
