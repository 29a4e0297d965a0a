// A scope's clock is off by up to 15 ppm, which moves the band by half a line. The signal itself shows by how much.
import { realFft } from '../../src/numerics/fft.js';
import { BAND_END, BAND_START, LINE_SPACING, MID_BAND } from '../../src/signal/plan.js';

/** Signal periods that a record needs, so that its end can be held against its start. */
export const PERIODS_NEEDED = 1.2;
/** The largest fractional error that is looked for. */
const LARGEST_ERROR = 300e-6;
/** The length of the mean unit phasor below which a record is too noisy to tell one carrier cycle from the next. */
const LEAST_COHERENCE = 0.8;
const TURN = 2 * Math.PI;

/**
 * The fraction by which a record was sampled faster than stated, on the signal's clock; undefined if it does not show.
 * After a period every line has turned by BAND_START / LINE_SPACING cycles. A lag that misses the period by δ adds
 * f·δ cycles: their mean gives δ up to whole carrier cycles, and their slope over the band picks the cycle.
 */
export function timebaseError(codes: Int16Array, sampleRate: number): number | undefined {
  const lag = Math.round(sampleRate / LINE_SPACING);
  if (codes.length < 1.1 * lag) return undefined;
  const width = 2 ** Math.floor(Math.log2(Math.min(codes.length - lag, lag / 4)));
  const [early, late] = [0, lag].map((start) => realFft(tapered(codes.subarray(start, start + width))));
  const lines: { frequency: number; angle: number }[] = [];
  for (let bin = Math.ceil((BAND_START * width) / sampleRate); bin < (BAND_END * width) / sampleRate; bin++) {
    const turned = Math.atan2(late[2 * bin + 1], late[2 * bin]) - Math.atan2(early[2 * bin + 1], early[2 * bin]);
    lines.push({ frequency: (bin * sampleRate) / width, angle: turned - (TURN * BAND_START) / LINE_SPACING });
  }
  // Each bin counts alike, so that an interfering tone spoils only its own.
  const fitAt = (guess: number): { miss: number; coherence: number } => {
    let [re, im] = [0, 0];
    for (const { frequency, angle } of lines) {
      re += Math.cos(angle - TURN * frequency * guess);
      im += Math.sin(angle - TURN * frequency * guess);
    }
    return { miss: guess + Math.atan2(im, re) / (TURN * MID_BAND), coherence: Math.hypot(re, im) / lines.length };
  };
  const cycles = Math.ceil((LARGEST_ERROR * MID_BAND) / LINE_SPACING);
  const nearest = fitAt(0).miss;
  const fits = Array.from({ length: 2 * cycles + 1 }, (_, i) => fitAt(nearest + (i - cycles) / MID_BAND));
  const best = fits.reduce((one, other) => (other.coherence > one.coherence ? other : one));
  if (!(best.coherence >= LEAST_COHERENCE) || !codes.some((code) => code !== codes[0])) return undefined;
  return lag / sampleRate / (1 / LINE_SPACING + best.miss) - 1;
}

function tapered(codes: Int16Array): Float64Array {
  const values = new Float64Array(codes.length);
  for (let i = 0; i < values.length; i++) {
    const place = (2 * i) / values.length - 1;
    values[i] = codes[i] * (1 - place * place) ** 2;
  }
  return values;
}

/** Steps of a sample for which the interpolator has weights. Half a step turns the band by under 2 mrad. */
const PHASES = 1024;

/** One signal period as a true clock would have sampled it. It starts a few samples into the record. */
export function retimed(codes: Int16Array, sampleRate: number, error: number): Int16Array {
  const samples = new Int16Array(Math.round(sampleRate / LINE_SPACING));
  const { taps, weights } = interpolator(sampleRate);
  if (error === 0 || codes.length < samples.length * (1 + error) + taps + 1) return codes.slice(0, samples.length);
  for (let n = 0; n < samples.length; n++) {
    const position = n * (1 + error);
    const first = Math.floor(position);
    const row = taps * Math.round((position - first) * PHASES);
    let value = 0;
    for (let k = 0; k < taps; k++) value += weights[row + k] * codes[first + k];
    samples[n] = Math.max(-32767, Math.min(32767, Math.round(value)));
  }
  return samples;
}

let kept: { sampleRate: number; taps: number; weights: Float32Array } | undefined;

/** A sinc under a Blackman window, whose transition is 5.5 / taps of the rate wide and lies above the band. */
function interpolator(sampleRate: number): { taps: number; weights: Float32Array } {
  if (kept?.sampleRate === sampleRate) return kept;
  const taps = 2 * Math.ceil(2.75 / Math.max(1 - (2 * BAND_END) / sampleRate, 0.05));
  const weights = new Float32Array((PHASES + 1) * taps).map((_, i) => {
    const x = (i % taps) - (taps / 2 - 1) - Math.floor(i / taps) / PHASES;
    const window = 0.42 + 0.5 * Math.cos((TURN * x) / taps) + 0.08 * Math.cos((2 * TURN * x) / taps);
    return x === 0 ? 1 : (window * Math.sin(Math.PI * x)) / (Math.PI * x);
  });
  kept = { sampleRate, taps, weights };
  return kept;
}
