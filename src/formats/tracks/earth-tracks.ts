// The points of GPX and GeoJSON tracks. A value that cannot be read is NaN.
import { isObject, type JsonObject, parseJson } from '../input/json.js';

export interface EarthPoint {
  lat: number;
  lon: number;
  height?: number;
  /** s from any origin */
  time?: number;
}

/** Seconds, or an ISO 8601 date and time. */
function secondsOf(time: unknown): number | undefined {
  if (time === undefined || time === null) return undefined;
  return typeof time === 'number' ? time : Date.parse(String(time).trim()) / 1000;
}

const numberOf = (text: string | undefined): number => Number(text?.trim() || Number.NaN);

/** Its track points, or else its route points, or else its way points. */
export function gpxPoints(xml: string): EarthPoint[] {
  const text = xml.replace(/<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)/g, '');
  const kind = ['trkpt', 'rtept', 'wpt'].find((name) => new RegExp(`<${name}\\s`).test(text));
  const elements = kind ? text.split(new RegExp(`<${kind}(?=\\s)`)).slice(1) : [];
  return elements.map((element) => {
    const opening = element.slice(0, element.indexOf('>'));
    const [content] = opening.endsWith('/') ? [''] : element.split(`</${kind}`, 1);
    const [lat, lon] = ['lat', 'lon'].map((name) => new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(opening)?.[1]);
    const [height, time] = ['ele', 'time'].map((name) => new RegExp(`<${name}>([^<]*)`).exec(content)?.[1]);
    return {
      lat: numberOf(lat),
      lon: numberOf(lon),
      height: height === undefined ? undefined : numberOf(height),
      time: secondsOf(time),
    };
  });
}

/** Its points that have a `time`, as `solve` writes them, or else its lines with any `coordTimes`, or else its points. */
export function geoJsonPoints(json: string, path: string): EarthPoint[] {
  const root = objectOf(parseJson(json, path));
  const features = (Array.isArray(root.features) ? root.features : [root]).map(objectOf).map((feature) => {
    const { type, coordinates } = objectOf(feature.type === 'Feature' ? feature.geometry : feature);
    return { type, coordinates, properties: objectOf(feature.properties) };
  });
  const points = features.flatMap(({ type, coordinates, properties }) =>
    type === 'Point' ? [pointOf(coordinates, properties.time)] : [],
  );
  const lines = features.flatMap(({ type, coordinates, properties }) => {
    if ((type !== 'LineString' && type !== 'MultiLineString') || !Array.isArray(coordinates)) return [];
    const times = [properties.coordTimes ?? objectOf(properties.coordinateProperties).times ?? []].flat(2);
    return (type === 'LineString' ? coordinates : coordinates.flat()).map((one, i) => pointOf(one, times[i]));
  });
  const timed = points.filter(({ time }) => time !== undefined);
  return timed.length > 1 ? timed : lines.length > 0 ? lines : points;
}

function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

function pointOf(position: unknown, time: unknown): EarthPoint {
  const values = Array.isArray(position) ? position.map((one) => (typeof one === 'number' ? one : Number.NaN)) : [];
  const [lon = Number.NaN, lat = Number.NaN] = values;
  return { lat, lon, height: values.at(2), time: secondsOf(time) };
}
