import PowerOfTwoFft from 'fft.js';

// Complex values are interleaved: re, im, re, im…

/** Writes the forward transform of `input` to `output`, which is another array. */
type Plan = (input: Float64Array, output: Float64Array) => void;

/** Above this, a prime factor is cheaper as a convolution than as a direct sum. */
const LARGEST_RADIX = 31;
const MOST_PLANS_KEPT = 32;
const plans = new Map<number, Plan>();

/** X[k] = Σ x[n] exp(−j2πkn/N), for any length N. */
export function fft(values: Float64Array, output: Float64Array = new Float64Array(values.length)): Float64Array {
  if (values.length % 2 !== 0) throw new RangeError('Complex values come in pairs of re, im.');
  planFor(values.length / 2)(values === output ? values.slice() : values, output);
  return output;
}

/** x[n] = Σ X[k] exp(j2πkn/N) / N */
export function inverseFft(values: Float64Array, output: Float64Array = new Float64Array(values.length)): Float64Array {
  fft(values, output);
  const length = values.length / 2;
  // The inverse is the forward transform read backwards.
  for (let low = 2, high = output.length - 2; low < high; low += 2, high -= 2) {
    const re = output[low];
    const im = output[low + 1];
    output[low] = output[high];
    output[low + 1] = output[high + 1];
    output[high] = re;
    output[high + 1] = im;
  }
  for (let i = 0, scale = 1 / length; i < output.length; i++) output[i] *= scale;
  return output;
}

/** Bins 0..⌊N/2⌋ of the transform of N real samples. */
export function realFft(samples: ArrayLike<number>): Float64Array {
  const values = new Float64Array(2 * samples.length);
  for (let n = 0; n < samples.length; n++) values[2 * n] = samples[n];
  return fft(values).slice(0, 2 * (samples.length >> 1) + 2);
}

function planFor(length: number): Plan {
  let plan = plans.get(length);
  if (!plan) {
    plan = createPlan(length);
    if (plans.size >= MOST_PLANS_KEPT) plans.clear();
    plans.set(length, plan);
  }
  return plan;
}

function createPlan(length: number): Plan {
  if (length <= 1) return (input, output) => output.set(input);
  if ((length & (length - 1)) === 0) {
    const transform = new PowerOfTwoFft(length);
    return (input, output) => transform.transform(output, input);
  }
  for (let radix = 3; radix <= LARGEST_RADIX; radix += 2) if (length % radix === 0) return splitPlan(length, radix);
  return chirpPlan(length);
}

/** One Cooley–Tukey step: transforms every `radix`-th sample, and sums the parts. */
function splitPlan(length: number, radix: number): Plan {
  const partLength = length / radix;
  const transformPart = planFor(partLength);
  const roots = phasors(length, (n) => -n / length);
  const part = new Float64Array(2 * partLength);
  const spectrum = new Float64Array(2 * partLength);
  return (input, output) => {
    output.fill(0);
    for (let first = 0; first < radix; first++) {
      for (let n = 0; n < partLength; n++) {
        part[2 * n] = input[2 * (n * radix + first)];
        part[2 * n + 1] = input[2 * (n * radix + first) + 1];
      }
      transformPart(part, spectrum);
      for (let k = 0, bin = 0, root = 0; k < output.length; k += 2) {
        output[k] += spectrum[bin] * roots[root] - spectrum[bin + 1] * roots[root + 1];
        output[k + 1] += spectrum[bin] * roots[root + 1] + spectrum[bin + 1] * roots[root];
        bin = bin + 2 === spectrum.length ? 0 : bin + 2;
        root += 2 * first;
        if (root >= roots.length) root -= roots.length;
      }
    }
  };
}

/** Bluestein: kn = (k² + n² − (k − n)²) / 2 turns the transform into a convolution with a chirp. */
function chirpPlan(length: number): Plan {
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  const turns = (n: number): number => ((n * n) % (2 * length)) / (2 * length);
  const chirp = phasors(length, (n) => -turns(n));
  const filter = fft(phasors(size, (n) => turns(Math.min(n, size - n))));
  const padded = new Float64Array(2 * size);
  const spectrum = new Float64Array(2 * size);
  return (input, output) => {
    multiply(input, chirp, padded.fill(0));
    multiply(fft(padded, spectrum), filter, spectrum);
    multiply(inverseFft(spectrum, padded), chirp, output);
  };
}

/** exp(j2π · turns(n)) for n = 0..count − 1. */
export function phasors(count: number, turns: (n: number) => number): Float64Array {
  const values = new Float64Array(2 * count);
  for (let n = 0; n < count; n++) {
    const angle = 2 * Math.PI * (turns(n) % 1);
    values[2 * n] = Math.cos(angle);
    values[2 * n + 1] = Math.sin(angle);
  }
  return values;
}

/** Element by element. `products` may be `values`. */
export function multiply(values: Float64Array, factors: Float64Array, products: Float64Array): void {
  for (let i = 0; i < factors.length; i += 2) {
    const re = values[i] * factors[i] - values[i + 1] * factors[i + 1];
    products[i + 1] = values[i] * factors[i + 1] + values[i + 1] * factors[i];
    products[i] = re;
  }
}
