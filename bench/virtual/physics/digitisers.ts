// The two things that sample RF: a scope's channel and the ILT receiver's front end.
import type { Random } from '../../../src/numerics/random.js';
import type { SampleFormat } from '../../../src/signal/capture.js';
import { BAND_END, BAND_START, SNAPSHOT_LENGTH, SNAPSHOT_RATE } from '../../../src/signal/plan.js';
import type { RigTime, ScopePort } from '../ports.js';
import { type Clock, crystal, readingAt, timeOfReading } from './clock.js';
import type { Passband } from './envelope.js';
import { amplitudeRatio, peakVolts, rmsVolts } from './levels.js';
import { sampler } from './sampler.js';
import { addWave, type Wave } from './wave.js';

/** The waves at a connector at a rig time. `compressionPoint` is that of the amplifier behind it, dBm. */
export type Connector = ((time: number) => Wave[]) & { compressionPoint?: number };

/** Volts rms of a digitiser's own noise together with that which the waves bring in a bandwidth. */
function totalNoise(own: number, waves: readonly Wave[], bandwidth: number): number {
  const brought = waves.map(({ level, noise = -Infinity }) => rmsVolts(level + noise) * Math.sqrt(bandwidth));
  return Math.hypot(own, ...brought);
}

/** V/√Hz */
const SCOPE_NOISE = 5e-9;

/** One record of a scope. The request has the rate at which it truly samples. */
export function sampleScope(waves: Wave[], request: Parameters<ScopePort['sample']>[0], random: Random): Float32Array {
  const { bandwidth, count, sampleRate } = request;
  // The magnitude of a fourth-order Butterworth filter.
  const passband: Passband = { name: `scope ${bandwidth}`, gain: (f) => 1 / Math.sqrt(1 + (f / bandwidth) ** 8) };
  const volts = new Float32Array(count);
  sampler().fillWithNoise(volts, totalNoise(SCOPE_NOISE * Math.sqrt(bandwidth), waves, sampleRate / 2), random);
  for (const wave of waves)
    addWave(volts, wave, { passband, interval: 1 / sampleRate, oscillator: { step: 0, phase: 0 } });
  return volts;
}

const SNAPSHOT_DURATION = SNAPSHOT_LENGTH / SNAPSHOT_RATE;
const CRYSTAL_OFFSET = 0.3e-6;
/** dBm/Hz: kT at 290 K and a noise figure of 8 dB. */
const NOISE_DENSITY = -174 + 8;
const NOISE_VOLTS = rmsVolts(NOISE_DENSITY + 10 * Math.log10(SNAPSHOT_RATE / 2));
const BITS = 14;
/** A sine of −30 dBm just fills the converter. */
const CODES_PER_VOLT = 2 ** (BITS - 1) / peakVolts(-30);

export const RECEIVER_FORMAT: SampleFormat = {
  sampleRate: SNAPSHOT_RATE,
  complex: false,
  zeroFrequency: BAND_START,
  fullScale: 2 ** 15,
};

/** Flat over the band, then falling by 2 dB per MHz to −70 dB. */
const PRESELECTOR: Passband = {
  name: 'receiver',
  gain(frequency) {
    const outside = Math.max(BAND_START - frequency, frequency - BAND_END);
    return outside <= 0 ? 1 : amplitudeRatio(-Math.min(2e-6 * outside, 70));
  },
};

/** Filter, mixer and converter of the ILT receiver, all running on its own crystal from the moment it is made. */
export class FrontEnd {
  private readonly clock: Clock;
  private readonly oscillatorPhase: number;
  private readonly volts = new Float32Array(SNAPSHOT_LENGTH);

  constructor(
    private readonly antenna: Connector,
    private readonly time: RigTime,
    private readonly random: Random,
  ) {
    const firstReading = random.uniform(0, SNAPSHOT_DURATION);
    this.clock = crystal(CRYSTAL_OFFSET, firstReading - (1 + CRYSTAL_OFFSET) * time.now());
    this.oscillatorPhase = random.uniform();
  }

  /** The next whole signal period by the receiver's own clock, and that clock's reading at its first sample. */
  snapshot(): { time: number; samples: Int16Array } {
    const period = Math.ceil(readingAt(this.clock, this.time.now()) / SNAPSHOT_DURATION);
    const reading = period * SNAPSHOT_DURATION;
    const step = BAND_START / SNAPSHOT_RATE;
    const input = {
      passband: PRESELECTOR,
      interval: 1 / (SNAPSHOT_RATE * (1 + CRYSTAL_OFFSET)),
      oscillator: { step, phase: this.oscillatorPhase + ((period * SNAPSHOT_LENGTH * step) % 1) },
    };
    const waves = this.antenna(timeOfReading(this.clock, reading));
    sampler().fillWithNoise(this.volts, totalNoise(NOISE_VOLTS, waves, SNAPSHOT_RATE / 2), this.random);
    for (const wave of waves) addWave(this.volts, wave, input);
    return { time: reading, samples: convert(this.volts, this.antenna.compressionPoint ?? Infinity) };
  }
}

/** Through x − a·x³ a sine of amplitude A has the gain 1 − ¾·a·A², which is −1 dB at the compression point. */
function convert(volts: Float32Array, compressionPoint: number): Int16Array {
  const cubic = ((4 / 3) * (1 - amplitudeRatio(-1))) / peakVolts(compressionPoint) ** 2;
  return sampler().convert(volts, { cubic, codesPerVolt: CODES_PER_VOLT, bits: BITS });
}
