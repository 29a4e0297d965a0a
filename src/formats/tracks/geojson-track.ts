import type { Feature, FeatureCollection, Position } from 'geojson';
import { localFrame } from '../../geodesy/frames.js';
import type { Geodetic, Point } from '../../geodesy/types.js';
import type { Site } from '../../positioning/site.js';
import type { Fix } from '../../positioning/types.js';

type Epoch = Pick<Fix, 'time' | 'status' | 'position' | 'ellipse'>;

/**
 * A track as RFC 7946 features, told apart by their `kind`: a `fix` for each epoch, without geometry where there was
 * none; a `track` line for each unbroken run of fixes; and each `transmitter`.
 */
export function geoJsonTrack(
  site: Site & { origin: Geodetic },
  fixes: readonly Epoch[],
): FeatureCollection<Feature['geometry'] | null> {
  const frame = localFrame(site.origin);
  const coordinatesOf = (point: Point): Position => {
    const { lon, lat, height } = frame.toGeodetic(point);
    // Each to about a tenth of a millimetre.
    return [Number(lon.toFixed(9)), Number(lat.toFixed(9)), Number(height.toFixed(4))];
  };
  const runs: Position[][] = [[]];
  const points = fixes.map(({ time, status, position, ellipse }) => {
    const coordinates = position && coordinatesOf(position);
    if (coordinates) runs[runs.length - 1].push(coordinates);
    else runs.push([]);
    const properties = { kind: 'fix', time, status, accuracy: ellipse ? Number(ellipse.major.toPrecision(4)) : null };
    return feature(coordinates ? { type: 'Point', coordinates } : null, properties);
  });
  const lines = runs
    .filter((run) => run.length > 1)
    .map((coordinates) => feature({ type: 'LineString', coordinates }, { kind: 'track' }));
  const transmitters = site.transmitters.map(({ id, chain, ...point }) =>
    feature({ type: 'Point', coordinates: coordinatesOf(point) }, { kind: 'transmitter', id, chain }),
  );
  return { type: 'FeatureCollection', features: [...points, ...lines, ...transmitters] };
}

function feature(geometry: Feature['geometry'] | null, properties: Feature['properties']): Feature<typeof geometry> {
  return { type: 'Feature', geometry, properties };
}
