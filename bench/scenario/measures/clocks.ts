import type { Measurement } from '../../../reports/verdicts/measurement.js';
import { slopeOf } from '../../../reports/verdicts/sampling.js';
import { unwrap } from '../../../src/numerics/statistics.js';
import { SPEED_OF_LIGHT, WRAP_LENGTH, wrapRange } from '../../../src/signal/plan.js';
import { rangeOf, type Track, type TrackEpoch } from '../tracks/track.js';
import { measure } from './available.js';

/** A quantity over time, without the epochs that lack it. */
export interface Series {
  /** s */
  time: number[];
  value: number[];
}

function wrappedSeries(track: Track, metresIn: (epoch: TrackEpoch) => number): Series {
  const points = track.epochs
    .map((epoch) => [epoch.time, metresIn(epoch)])
    .filter(([, value]) => Number.isFinite(value));
  return { time: points.map(([time]) => time), value: points.map(([, value]) => wrapRange(value)) };
}

/** The second chain's clock term minus the first's, in m and wrapped: the sawtooth. */
export function clockDifference(track: Track, first: string, second: string): Series {
  return wrappedSeries(track, ({ fix }) => (fix?.clocks[second] ?? Number.NaN) - (fix?.clocks[first] ?? Number.NaN));
}

/** The same from two transmitters' wrapped ranges, less their true difference. It needs no fix. */
export function rangeOffset(track: Track, first: number, second: number): Series {
  const excess = (epoch: TrackEpoch, id: number): number =>
    (rangeOf(epoch, id)?.wrapped ?? Number.NaN) -
    (epoch.truth.signals.find(({ transmitter }) => transmitter === id)?.range ?? 0);
  return wrappedSeries(track, (epoch) => excess(epoch, second) - excess(epoch, first));
}

/** The fractional frequency of the second clock against the first. A fast clock shortens ranges: y = −(dr/dt)/c. */
export function driftOf(offset: Series): Measurement {
  return slopeOf(offset.time, unwrap(offset.value, WRAP_LENGTH), 'm/s').times(-1 / SPEED_OF_LIGHT, '');
}

/** The fractional frequency of the second chain against the first, from a track's clock terms. */
export function clockDrift(track: Track, first: string, second: string): Measurement {
  return measure(track, 'clocks', () => driftOf(clockDifference(track, first, second)));
}
