// A track in any of the forms that users have: truth CSV, NMEA, GeoJSON or GPX.
import { InputError, type Warn } from '../../errors.js';
import { localFrame } from '../../geodesy/frames.js';
import type { Geodetic, Point } from '../../geodesy/types.js';
import { readBytes } from '../input/bytes.js';
import { looseTextOf } from '../input/text.js';
import { type EarthPoint, geoJsonPoints, gpxPoints } from './earth-tracks.js';
import { readNmeaPositions } from './nmea.js';
import { readTruth } from './truth.js';

/** Either every point has a time, in s from the first, or none has. */
export type TrackPoints = (Point & { time?: number })[];

const DAY = 86_400;

/** Latitude and longitude are taken around `origin`, by default the first point. With no height, z is about 0. */
export function readTrack(path: string, origin?: Geodetic, warn?: Warn): TrackPoints {
  const earth = earthPoints(path, warn);
  if (earth?.length === 0) throw InputError.at(path, undefined, 'the file holds no point of a track');
  const points: TrackPoints = earth ? local(earth, origin, path) : readTruth(path, warn);
  const times = points.flatMap(({ time }) => time ?? []);
  if (times.length === 0) return points;
  if (times.length < points.length || !times.every(Number.isFinite))
    throw InputError.at(path, undefined, 'some points have a time, and others none that can be read');
  const back = times.findIndex((time, i) => time < times[i - 1]);
  if (back >= 0) throw InputError.at(path, undefined, `the time goes back at point ${back + 1}`);
  return points.map((point, i) => ({ ...point, time: times[i] - times[0] }));
}

/** Undefined for a table of local coordinates. */
function earthPoints(path: string, warn?: Warn): EarthPoint[] | undefined {
  const text = looseTextOf(readBytes(path), path);
  if (/^\s*</.test(text)) return gpxPoints(text);
  if (/^\s*\{/.test(text)) return geoJsonPoints(text, path);
  if (!/\$[A-Z]{5},/.test(text)) return undefined;
  let [days, last] = [0, 0];
  return readNmeaPositions(path, warn).map(({ time, ...place }) => {
    if (time === undefined) return place;
    if (time < last - DAY / 2) days++;
    last = time;
    return { ...place, time: time + DAY * days };
  });
}

function local(points: EarthPoint[], given: Geodetic | undefined, path: string): TrackPoints {
  const isOnEarth = ({ lat, lon, height = 0 }: EarthPoint): boolean =>
    Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && Number.isFinite(height);
  const bad = points.findIndex((point) => !isOnEarth(point));
  if (bad >= 0) throw InputError.at(path, undefined, `point ${bad + 1} has no valid latitude, longitude and height`);
  const origin = given ?? { ...points[0], height: points[0].height ?? 0 };
  const frame = localFrame(origin);
  return points.map(({ lat, lon, height = origin.height, time }) => ({ ...frame.toLocal({ lat, lon, height }), time }));
}
