// The ILT signal sent through channels that were measured with UWB radios in an apartment.
import { readFileSync } from 'node:fs';
import { Random } from '../../src/numerics/random.js';
import { mean } from '../../src/numerics/statistics.js';
import { createRanger, type RangerOptions } from '../../src/ranging/ranger.js';
import type { RangeMeasurement } from '../../src/ranging/types.js';
import { SPEED_OF_LIGHT } from '../../src/signal/plan.js';
import { defaultReplica } from '../../src/signal/replica.js';
import { synthesize } from '../../src/signal/synthesis.js';
import { reference } from './reference.js';

/** ns from the radio's leading edge to the peak of a clean direct path, as the data's notes give it. */
const PULSE_DELAY = 1.5;
/** Hz from the UWB carrier to the start of each 40 MHz slice. Each fades differently. */
const SLICES = [-180e6, -100e6, -20e6, 60e6, 140e6];
/** dB per carrier. */
const SNR = 25;

export interface ChannelError {
  /** The data's own label: LOS, NLOS or NDP NLOS. */
  condition: string;
  /** m, against the radio's own first path; infinite if there is no range. */
  error: number;
  /** The standard deviation that the ranger states, m. */
  sigma: number;
}

function rows(name: string): string[][] {
  const text = readFileSync(reference('data', 'channel-uwb-apartment', name), 'utf8');
  const lines = text.trim().split(/\r?\n/).slice(1);
  return lines.map((line) => line.split(','));
}

function rangeThrough(
  taps: number[][],
  slice: number,
  options: RangerOptions,
  random: Random,
): RangeMeasurement | undefined {
  const paths = taps.map(([, nanoseconds, re, im]) => ({
    range: (nanoseconds - PULSE_DELAY) * 1e-9 * SPEED_OF_LIGHT,
    gain: Math.hypot(re, im),
    phase: Math.atan2(im, re) - 2 * Math.PI * slice * nanoseconds * 1e-9,
  }));
  const { iq, sampleRate, frequency } = synthesize([{ transmitter: 1, level: 0, paths }]);
  const carrierPower = mean(Array.from(iq, (value) => value * value)) / 200;
  const sigma = Math.sqrt((carrierPower * iq.length) / 2 / 10 ** (SNR / 10));
  const ranger = createRanger({ sampleRate, complex: true, zeroFrequency: frequency }, options);
  return ranger.range(iq.map((value) => value + random.normal(0, sigma))).ranges[0];
}

/** The errors over five slices of each of the 180 responses, or of every `step`-th. */
export function uwbErrors(options: RangerOptions, step = 1): ChannelError[] {
  const conditions = new Map(rows('links.csv').map(([link, condition]) => [link, condition]));
  const taps = rows('taps.csv').map((row) => row.map(Number));
  const random = new Random('uwb');
  const firstOnly = { ...options, replica: defaultReplica().slice(0, 1) };
  const responses = rows('responses.csv').filter((_, index) => index % step === 0);
  return responses.flatMap(([response, link]) => {
    const own = taps.filter(([id]) => id === Number(response));
    const condition = conditions.get(link) ?? '';
    return SLICES.map((slice) => {
      const { range = Infinity, sigma = 0 } = rangeThrough(own, slice, firstOnly, random) ?? {};
      return { condition, error: Math.abs(range), sigma };
    });
  });
}
