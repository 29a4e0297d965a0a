import { type Envelope, OVERSAMPLING, type Passband } from './envelope.js';
import { peakVolts } from './levels.js';
import { FLAT, type Response, responseAt } from './response.js';

/** One generator's signal at one place and moment. Over a record its clock is taken to run evenly. */
export interface Wave {
  /** Mean power, dBm. */
  level: number;
  /** The carrier, Hz on the generator's timebase. */
  frequency: number;
  /** The carrier's phase, cycles. */
  phase: number;
  /** Seconds of the generator's timebase per second of rig time. */
  pace: number;
  /** `position` is in samples of the envelope. */
  modulation?: { envelope: Envelope; sampleRate: number; position: number };
  /** Of the route that it has come. */
  response?: Response;
  /** White noise in 1 Hz against the mean power, dB. */
  noise?: number;
}

/** Seconds of delay and dB of loss. */
export interface Route {
  delay: number;
  loss: number;
  response?: Response;
}

/** The wave at the far end of a route, at the same moment. */
export function propagate(wave: Wave, { delay, loss, response }: Route): Wave {
  const { modulation, frequency, pace } = wave;
  return {
    ...wave,
    response,
    level: wave.level - loss,
    phase: wave.phase - frequency * pace * delay,
    modulation: modulation && { ...modulation, position: modulation.position - modulation.sampleRate * pace * delay },
  };
}

/** A digitiser's input: a filter, then a mixer. A scope's oscillator has frequency 0. */
export interface Input {
  passband: Passband;
  /** Rig seconds between samples. */
  interval: number;
  /** The local oscillator's cycles per sample, and its phase at the first sample. */
  oscillator: { step: number; phase: number };
}

/** A phasor that turns evenly; angles in cycles. */
interface Rotation {
  amplitude: number;
  phase: number;
  step: number;
}

/** Adds the volts that a wave puts on a digitiser. The wave is given at the moment of the first sample. */
export function addWave(volts: Float32Array, wave: Wave, { passband, interval, oscillator }: Input): void {
  const { frequency, modulation, response = FLAT } = wave;
  const amplitude = peakVolts(wave.level);
  const phase = wave.phase - oscillator.phase;
  const step = frequency * wave.pace * interval - oscillator.step;
  if (!modulation) {
    const [re, im] = responseAt(response, frequency);
    // A tone's envelope, laid out as `Envelope.window` lays out its points.
    const constant = Float32Array.of(re, im, re, im, re, im, re, im);
    addModulated(volts, constant, 0, 0, { amplitude: amplitude * passband.gain(frequency), phase, step });
    return;
  }
  const { envelope, sampleRate, position } = modulation;
  const stride = sampleRate * wave.pace * interval;
  const blockLength = Math.floor(envelope.windowSpan / stride) + 1;
  for (let done = 0; done < volts.length; done += blockLength) {
    const { points, start } = envelope.window(position + done * stride, { passband, response, frequency, sampleRate });
    const block = volts.subarray(done, Math.min(done + blockLength, volts.length));
    addModulated(block, points, start, stride * OVERSAMPLING, { amplitude, phase: phase + done * step, step });
  }
}

/** Points by which a position may be off. At 0.4 of the sample rate that turns a line by 3e-5 rad. */
const POSITION_TOLERANCE = 1e-4;

/**
 * Adds Re(envelope · phasor), reading the envelope from `points` by cubic Lagrange interpolation. Where the stride is
 * nearly a whole number of points, as it is for the receiver, one set of weights serves a whole run of samples.
 */
function addModulated(volts: Float32Array, points: Float32Array, start: number, stride: number, turn: Rotation): void {
  const period = (points.length / 2 - 3) | 0;
  const advance = stride % period;
  const whole = Math.round(advance) | 0;
  const run = Math.min(1 + Math.floor(POSITION_TOLERANCE / Math.abs(advance - whole)), volts.length) | 0;
  const leap = (run * advance) % period;
  const stepRe = Math.cos(2 * Math.PI * turn.step);
  const stepIm = Math.sin(2 * Math.PI * turn.step);
  let re = turn.amplitude * Math.cos(2 * Math.PI * turn.phase);
  let im = turn.amplitude * Math.sin(2 * Math.PI * turn.phase);
  let position = start % period;
  for (let n = 0; n < volts.length; ) {
    let index = position | 0;
    const u = position - index;
    const inner = u * (u - 1) * (1 / 6);
    const outer = (u + 1) * (u - 2) * 0.5;
    const w0 = inner * (2 - u);
    const w1 = outer * (u - 1);
    const w2 = -outer * u;
    const w3 = inner * (u + 1);
    for (const end = Math.min(n + run, volts.length); n < end; n++) {
      const at = 2 * index;
      const i = w0 * points[at] + w1 * points[at + 2] + w2 * points[at + 4] + w3 * points[at + 6];
      const q = w0 * points[at + 1] + w1 * points[at + 3] + w2 * points[at + 5] + w3 * points[at + 7];
      volts[n] += i * re - q * im;
      const turned = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = turned;
      index += whole;
      if (index >= period) index -= period;
    }
    position += leap;
    if (position >= period) position -= period;
  }
}
