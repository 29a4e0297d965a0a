import { InputError, type Warn } from '../../errors.js';
import { localFrame } from '../../geodesy/frames.js';
import type { Floor, Outline, Site } from '../../positioning/site.js';
import { isObject, parseJson } from '../input/json.js';
import { LIMITS } from '../input/limits.js';
import { counted, quoted, readText } from '../input/text.js';

/** Degrees: about 5 km, more than any building and less than any plan in metres. */
const BUILDING_SPAN = 0.05;
/** Degrees from the site's origin. */
const NEAR_ORIGIN = 0.5;

interface Shapes {
  rings: Outline[];
  lines: Outline[];
  points: number;
}

function listOf(value: unknown, file: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw InputError.at(file, undefined, 'not valid GeoJSON: a list of features or coordinates is missing');
}

function polyline(value: unknown, file: string): Outline {
  return listOf(value, file).map((position) => {
    const [x, y] = listOf(position, file);
    if (typeof x === 'number' && typeof y === 'number' && Number.isFinite(x + y)) return [x, y];
    throw InputError.at(file, undefined, `not valid GeoJSON: ${quoted(JSON.stringify(position))} is no position`);
  });
}

function collect(node: unknown, file: string, shapes: Shapes): void {
  if (!isObject(node)) throw InputError.at(file, undefined, 'not valid GeoJSON: expected an object with a type');
  const { type, coordinates } = node;
  const add = (target: Outline[], lines: unknown): void => {
    for (const line of listOf(lines, file)) target.push(polyline(line, file));
  };
  if (type === 'FeatureCollection' || type === 'GeometryCollection') {
    for (const child of listOf(node.features ?? node.geometries, file)) collect(child, file, shapes);
  } else if (type === 'Feature') {
    if (node.geometry) collect(node.geometry, file, shapes);
  } else if (type === 'LineString') add(shapes.lines, [coordinates]);
  else if (type === 'MultiLineString') add(shapes.lines, coordinates);
  else if (type === 'Polygon') add(shapes.rings, coordinates);
  else if (type === 'MultiPolygon') add(shapes.rings, listOf(coordinates, file).flat());
  else if (type === 'Point' || type === 'MultiPoint') shapes.points++;
  else throw InputError.at(file, undefined, `not valid GeoJSON: unknown type ${quoted(JSON.stringify(type ?? null))}`);
}

/** GeoJSON is in longitude and latitude by its standard, but drawing programs export it in metres. */
function coordinatesOf(corners: Outline, site: Site, file: string): 'geodetic' | 'local' {
  const [lon, lat] = corners[0];
  const isTiny = corners.every(([x, y]) => Math.abs(x - lon) < BUILDING_SPAN && Math.abs(y - lat) < BUILDING_SPAN);
  if (!isTiny) return 'local';
  const { origin } = site;
  const east = origin ? Math.abs(((lon - origin.lon + 540) % 360) - 180) : 0;
  if (!origin || (east < NEAR_ORIGIN && Math.abs(lat - origin.lat) < NEAR_ORIGIN)) return 'geodetic';
  const cause = `the plan lies at longitude ${lon}, latitude ${lat}, far from the site's origin`;
  throw InputError.at(file, undefined, `${cause}; GeoJSON has the longitude first`);
}

function inLocalFrame(site: Site, z: number, file: string): (line: Outline) => Outline {
  const { origin } = site;
  if (!origin) throw InputError.at(file, undefined, 'the plan is in longitude and latitude: give the site an origin');
  const frame = localFrame(origin);
  return (line) =>
    line.map(([lon, lat]) => {
      const { x, y } = frame.toLocal({ lat, lon, height: origin.height + z });
      return [x, y];
    });
}

function areaOf(ring: Outline): number {
  const twice = ring.reduce((total, [x, y], i) => {
    const [nextX, nextY] = ring[(i + 1) % ring.length];
    return total + x * nextY - nextX * y;
  }, 0);
  return Math.abs(twice) / 2;
}

/** Reads a floor from GeoJSON: the largest polygon is its outline, all other polygons and lines are walls. */
export function readFloorPlan(path: string, site: Site, z: number, warn?: Warn): Pick<Floor, 'outline' | 'walls'> {
  const shapes: Shapes = { rings: [], lines: [], points: 0 };
  collect(parseJson(readText(path, LIMITS.jsonBytes), path), path, shapes);
  const corners = [...shapes.rings, ...shapes.lines].flat();
  if (corners.length === 0) throw InputError.at(path, undefined, 'the plan has no polygon and no line');
  if (shapes.points > 0) warn?.(`${path}: ${counted(shapes.points, 'point feature')} not drawn`);
  const toLocal =
    coordinatesOf(corners, site, path) === 'local' ? (line: Outline) => line : inLocalFrame(site, z, path);
  const rings = shapes.rings.map(toLocal).map((ring) => ({ ring, area: areaOf(ring) }));
  const [largest, ...rooms] = rings.sort((a, b) => b.area - a.area).map(({ ring }) => ring);
  const walls = [...rooms, ...shapes.lines.map(toLocal)].filter((wall) => wall.length > 1);
  // GeoJSON repeats a ring's first corner at its end; an outline does not.
  const outline = largest && String(largest[0]) === String(largest.at(-1)) ? largest.slice(0, -1) : largest;
  return { ...(outline?.length > 2 && { outline }), ...(walls.length > 0 && { walls }) };
}
