import { InputError } from '../errors.js';
import { rangeNoise } from '../signal/plan.js';
import { barometricHeight } from './barometer.js';
import type { Settings } from './options.js';
import { barometerHeightOf, looseId, type Site, type SiteTransmitter } from './site.js';
import type { Pressures, RangeEpoch, RangeObservation } from './types.js';

/** A range matched to its transmitter. */
export interface Measurement {
  transmitter: SiteTransmitter;
  /** Index into the problem's `chains`. */
  clock: number;
  /** As given, m. */
  range: number;
  /** Standard deviation from noise alone, m; 0 where nothing is stated. */
  noise: number;
}

/** What is known of z, m. A `sigma` of 0 holds it fixed. */
export interface Height {
  value: number;
  sigma: number;
}

/** One epoch, ready to be adjusted. */
export interface Problem {
  time: number;
  measurements: Measurement[];
  /** The chain of each clock unknown. */
  chains: string[];
  height: Height | undefined;
}

/** Finds a site's transmitters by id: exactly if possible, else loosely. */
export function transmitterFinder(site: Site): (id: string) => SiteTransmitter | undefined {
  const exact = new Map(site.transmitters.map((transmitter) => [transmitter.id, transmitter]));
  const loose = new Map(site.transmitters.map((transmitter) => [looseId(transmitter.id), transmitter]));
  return (id) => {
    const transmitter = exact.get(id) ?? loose.get(looseId(id));
    if (transmitter) exact.set(id, transmitter);
    return transmitter;
  };
}

export function problemBuilder(site: Site, settings: Settings): (epoch: RangeEpoch) => Problem {
  const find = transmitterFinder(site);
  const order = new Map(site.transmitters.map((transmitter, index) => [transmitter, index]));
  const rank = ({ transmitter }: Measurement): number => order.get(transmitter) ?? 0;
  const barometerHeight = barometerHeightOf(site);

  function measurementOf(observation: RangeObservation): Measurement {
    const transmitter = find(observation.transmitter);
    if (transmitter) return { transmitter, clock: 0, range: observation.range, noise: noiseOf(observation, settings) };
    const known = site.transmitters.map(({ id }) => id).join(', ');
    throw new InputError(
      `There is a range from transmitter "${observation.transmitter}", but the site has only ${known}.`,
    );
  }

  function heightOf(pressures: Pressures | undefined): Height | undefined {
    if (settings.height !== undefined) return { value: settings.height, sigma: 0 };
    if (!pressures) return undefined;
    if (barometerHeight === undefined) throw new InputError('Pressures need a site that gives its barometerHeight.');
    const value = barometerHeight + barometricHeight(pressures);
    return Number.isFinite(value) ? { value, sigma: settings.barometerSigma } : undefined;
  }

  return (epoch) => {
    // In the site's order, so that the order of the input cannot matter.
    const measurements = epoch.ranges
      .map(measurementOf)
      .filter(({ range, noise }) => Number.isFinite(range + noise))
      .sort((a, b) => rank(a) - rank(b));
    const twice = measurements.find(({ transmitter }, i) => transmitter === measurements[i - 1]?.transmitter);
    if (twice) throw new InputError(`Time ${epoch.time} has two ranges from transmitter ${twice.transmitter.id}.`);
    // A range that states nothing among others that do is taken to be like the worst of them.
    const worst = measurements.reduce((most, { noise }) => Math.max(most, noise), 0);
    const chains: string[] = [];
    for (const measurement of measurements) {
      measurement.noise ||= worst;
      const { chain } = measurement.transmitter;
      if (!chains.includes(chain)) chains.push(chain);
      measurement.clock = chains.indexOf(chain);
    }
    return { time: epoch.time, measurements, chains, height: heightOf(epoch.pressures) };
  };
}

function noiseOf({ sigma, snr }: RangeObservation, { profile }: Settings): number {
  const fromSnr = snr === undefined || Number.isNaN(snr) ? undefined : rangeNoise(snr);
  const stated = sigma !== undefined && sigma > 0 ? sigma : undefined;
  return (profile === 'classic' ? (fromSnr ?? stated) : (stated ?? fromSnr)) ?? 0;
}
