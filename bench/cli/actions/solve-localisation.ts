import { positionAt, type TrackPoint } from '../../../src/positioning/accuracy.js';
import { localisationOf, type SizeMetrics } from '../../../src/positioning/localisation.js';
import type { Floor } from '../../../src/positioning/site.js';
import type { TimedPoint } from '../../../src/positioning/types.js';

const fixed = (value: number, decimals = 3): string => value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '');

/** The localisation metrics as names and values; none without a fix. */
export function localisationRows(
  fixes: readonly TrackPoint[],
  truth: readonly TimedPoint[],
  floors: readonly Floor[] = [],
): [string, string][] {
  const compared = fixes.flatMap(({ time, position }) => {
    const at = positionAt(truth, time);
    return at ? [{ time, position, truth: at }] : [];
  });
  const { errors, floorDetection, latency } = localisationOf(compared, { floors: floors.map(({ z }) => z) });
  if (!errors) return [];
  const { absoluteMean, rms, covariance, horizontal, vertical, spherical } = errors;
  const axes = ({ x, y, z }: typeof rms): string => `east ${fixed(x)} m, north ${fixed(y)} m, up ${fixed(z)} m`;
  const sizes = (metric: keyof SizeMetrics, unit = 'm', decimals = 3): string =>
    Object.entries({ horizontal, vertical, '3D': spherical })
      .map(([name, size]) => `${name} ${fixed(size[metric], decimals)} ${unit}`)
      .join(', ');
  const lag = latency && `${fixed(latency.value)} s, standard error ${fixed(latency.standardError)} s`;
  return [
    ['CE95', `${fixed(horizontal.p95)} m`],
    ['VE95', `${fixed(vertical.p95)} m (VEP ${fixed(vertical.p50)} m)`],
    ['SE95', `${fixed(spherical.p95)} m (SEP ${fixed(spherical.p50)} m)`],
    ['mean size', sizes('mean')],
    ['mean size by axis', axes(absoluteMean)],
    ['rms', sizes('rms')],
    ['rms by axis', axes(rms)],
    ['variance of the size', sizes('variance', 'm²', 6)],
    ...['east', 'north', 'up'].map((axis, i): [string, string] => [
      `covariance, ${axis}`,
      `${covariance[i].map((cell) => fixed(cell, 6)).join(', ')} m²`,
    ]),
    [
      'floor detection',
      floorDetection === undefined ? 'needs a site with several floors' : `${fixed(100 * floorDetection, 1)} %`,
    ],
    ['latency', lag ?? 'needs a truth whose velocity changes'],
  ];
}
