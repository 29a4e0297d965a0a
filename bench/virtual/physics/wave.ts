import { type Envelope, OVERSAMPLING, type Passband } from './envelope.js';
import { peakVolts } from './levels.js';
import { FLAT, type Response, responseAt } from './response.js';
import { sampler } from './sampler.js';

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
  const { modulation, frequency, pace, noise } = wave;
  return {
    frequency,
    pace,
    noise,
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
    sampler().addModulated(volts, constant, 0, 0, { amplitude: amplitude * passband.gain(frequency), phase, step });
    return;
  }
  const { envelope, sampleRate, position } = modulation;
  const stride = sampleRate * wave.pace * interval;
  const blockLength = Math.floor(envelope.windowSpan / stride) + 1;
  for (let done = 0; done < volts.length; done += blockLength) {
    const { points, start } = envelope.window(position + done * stride, { passband, response, frequency, sampleRate });
    const block = volts.subarray(done, Math.min(done + blockLength, volts.length));
    sampler().addModulated(block, points, start, stride * OVERSAMPLING, {
      amplitude,
      phase: phase + done * step,
      step,
    });
  }
}
