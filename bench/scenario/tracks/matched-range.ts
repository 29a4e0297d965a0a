import { inverseFft } from '../../../src/numerics/fft.js';
import { sum } from '../../../src/numerics/statistics.js';
import { METRES_PER_RADIAN } from '../../../src/ranging/path.js';
import type { RangeMeasurement } from '../../../src/ranging/types.js';
import { CARRIER_COUNT, carrierFrequency, SPEED_OF_LIGHT, wrapRange } from '../../../src/signal/plan.js';
import type { Signal } from './scene.js';

const CARRIERS = Array.from({ length: CARRIER_COUNT }, (_, k) => k);
/** Delays that are tried, five to each that the band resolves, and the Newton steps from the best. */
const [GRID, STEPS] = [1024, 3];
/** Noise powers that the fit must explain. Noise alone does so in fewer than one record in a million. */
const EVIDENCE = 25;

/**
 * The range at which a signal's known paths best explain its carriers, given as re, im, re, im…; undefined if it is
 * not there. With z = response · channel*, that is the θ with the largest |Σ z[k] exp(jkθ)|.
 */
export function matchedRange(response: Float64Array, signal: Signal): RangeMeasurement | undefined {
  const z = new Float64Array(2 * GRID);
  const weights = CARRIERS.map((k) => {
    const [re, im] = channelAt(signal, k);
    z[2 * k] = response[2 * k] * re + response[2 * k + 1] * im;
    z[2 * k + 1] = response[2 * k + 1] * re - response[2 * k] * im;
    return re * re + im * im;
  });
  const weight = sum(weights);
  const middle = sum(weights.map((one, k) => one * k)) / weight;
  const spread = sum(weights.map((one, k) => one * (k - middle) ** 2)) / weight;

  const profile = inverseFft(z);
  const powers = Array.from({ length: GRID }, (_, n) => profile[2 * n] ** 2 + profile[2 * n + 1] ** 2);
  let [theta, peak] = [(2 * Math.PI * powers.indexOf(Math.max(...powers))) / GRID, 0];
  for (let step = 0; step <= STEPS; step++) {
    let [re, im, momentRe, momentIm] = [0, 0, 0, 0];
    for (const k of CARRIERS) {
      const [cos, sin] = [Math.cos(k * theta), Math.sin(k * theta)];
      const [a, b] = [z[2 * k] * cos - z[2 * k + 1] * sin, z[2 * k] * sin + z[2 * k + 1] * cos];
      [re, im, momentRe, momentIm] = [re + a, im + b, momentRe + (k - middle) * a, momentIm + (k - middle) * b];
    }
    peak = re * re + im * im;
    theta -= (momentIm * re - momentRe * im) / (peak * spread);
  }
  const explained = peak / weight;
  const energy = response.reduce((total, value) => total + value * value, 0);
  const noise = Math.max(energy - explained, 1e-9 * energy) / CARRIER_COUNT;
  if (!(explained > EVIDENCE * noise)) return undefined;
  return {
    transmitter: signal.transmitter,
    range: wrapRange(theta * METRES_PER_RADIAN),
    sigma: METRES_PER_RADIAN * Math.sqrt(noise / (2 * explained * spread)),
    snr: 10 * Math.log10(explained / CARRIER_COUNT / noise),
    paths: [],
  };
}

/** The paths' sum on a carrier (from 0), with the direct path's range taken out. */
function channelAt({ transmitter, range, paths = [{ range, gain: 1, phase: 0 }] }: Signal, k: number): number[] {
  const wavenumber = (2 * Math.PI * carrierFrequency(transmitter, k + 1)) / SPEED_OF_LIGHT;
  return [Math.cos, Math.sin].map((part) =>
    paths.reduce((total, path) => total + path.gain * part(path.phase - wavenumber * (path.range - range)), 0),
  );
}
