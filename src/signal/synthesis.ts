import { InputError } from '../errors.js';
import { energy } from '../numerics/complex-vectors.js';
import { inverseFft } from '../numerics/fft.js';
import { BAND_START, CARRIER_COUNT, carrierFrequency, carrierLine, LINE_SPACING, SPEED_OF_LIGHT } from './plan.js';
import { defaultReplica, phasesOf, type Replica } from './replica.js';

export interface EmittedPath {
  /** Pseudorange, m. */
  range: number;
  /** Amplitude factor. */
  gain: number;
  /** rad, at the start of the band. */
  phase: number;
}

export interface Emission {
  /** 1..8 */
  transmitter: number;
  /** Power of a path of gain 1, dBm. */
  level: number;
  paths: readonly EmittedPath[];
}

export interface Waveform {
  /** One period as I, Q, I, Q…, with a peak magnitude of 1. */
  iq: Float32Array;
  sampleRate: number;
  /** The radio frequency to play it at, Hz. */
  frequency: number;
  /** The mean power to play it at, dBm. */
  level: number;
}

const LENGTH = 4096;
/** A free line in the middle of the band, so that a generator's carrier leak falls on no carrier. */
const CENTRE_LINE = 1612;

/** The waveform with which one vector generator stands in for several transmitters and their channels. */
export function synthesize(emissions: readonly Emission[], replica: Replica = defaultReplica()): Waveform {
  const lines = new Float64Array(2 * LENGTH);
  for (const emission of emissions) addCarriers(lines, emission, replica);
  const milliwatts = energy(lines);
  if (!Number.isFinite(milliwatts)) throw new InputError('A level, range, gain or phase to emit is not a number.');
  if (milliwatts === 0) throw new InputError('There is nothing to emit: no transmitter has a path with any gain.');

  const samples = inverseFft(lines);
  let peakPower = 0;
  for (let i = 0; i < samples.length; i += 2) peakPower = Math.max(peakPower, samples[i] ** 2 + samples[i + 1] ** 2);
  const iq = new Float32Array(samples.length);
  for (let i = 0, peak = Math.sqrt(peakPower); i < iq.length; i++) iq[i] = samples[i] / peak;
  return {
    iq,
    sampleRate: LENGTH * LINE_SPACING,
    frequency: BAND_START + CENTRE_LINE * LINE_SPACING,
    level: 10 * Math.log10(milliwatts),
  };
}

/** Adds gain · exp(j(φ_replica + θ − 2πfr/c)) to each carrier's line, in √mW. */
function addCarriers(lines: Float64Array, { transmitter, level, paths }: Emission, replica: Replica): void {
  const phases = phasesOf(replica, transmitter);
  const amplitude = Math.sqrt(10 ** (level / 10) / CARRIER_COUNT);
  const response = new Float64Array(2 * CARRIER_COUNT);
  const [first, second] = [1, 2].map((carrier) => carrierFrequency(transmitter, carrier));
  for (const { range, gain, phase } of paths) {
    // From one carrier to the next a path turns by the same angle.
    const turn = (-2 * Math.PI * range) / SPEED_OF_LIGHT;
    const [stepRe, stepIm] = [Math.cos(turn * (second - first)), Math.sin(turn * (second - first))];
    let re = amplitude * gain * Math.cos(phase + turn * first);
    let im = amplitude * gain * Math.sin(phase + turn * first);
    for (let i = 0; i < response.length; i += 2) {
      response[i] += re;
      response[i + 1] += im;
      const turned = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = turned;
    }
  }
  for (let k = 0; k < CARRIER_COUNT; k++) {
    const bin = (carrierLine(transmitter, k + 1) - CENTRE_LINE + LENGTH) % LENGTH;
    const [cos, sin] = [Math.cos(phases[k]), Math.sin(phases[k])];
    lines[2 * bin] += response[2 * k] * cos - response[2 * k + 1] * sin;
    lines[2 * bin + 1] += response[2 * k] * sin + response[2 * k + 1] * cos;
  }
}
