// A path of delay ω is a · exp(−jωt) at t = −99.5 … 99.5 carriers from the middle of the band. Folding a response
// about that middle, into its even part and j times its odd part, is unitary and turns the path into a · v(ω) with
// the real vector v = √2 [cos ωt, sin ωt], t > 0. All the matrices of the fit are then real.
import { Matrix } from './matrix';
import { CARRIERS } from './plan';
import {
  add,
  Complexes,
  Doubles,
  differenceOfProducts,
  doubles,
  Floats,
  floats,
  get,
  LANES,
  mul,
  put,
  reversed,
  splat,
  sub,
  sumOfLanes,
  sumOfProducts,
} from './vectors';

const HALF = CARRIERS / 2;
/** Σ t² over the band. */
const MOMENT = (f64(CARRIERS) * (CARRIERS * CARRIERS - 1)) / 12;
/** Below this sin(Δ/2), overlaps come from their series: the closed forms divide by it. */
const TINY = 1e-5;

export function fold(response: Complexes, folded: Complexes): void {
  const scale = splat(f32(Math.SQRT1_2));
  for (let t = 0; t < HALF; t += LANES) {
    const upperRe = mul(scale, get(response.re, HALF + t));
    const upperIm = mul(scale, get(response.im, HALF + t));
    const lowerRe = mul(scale, reversed(get(response.re, HALF - LANES - t)));
    const lowerIm = mul(scale, reversed(get(response.im, HALF - LANES - t)));
    put(folded.re, t, add(upperRe, lowerRe));
    put(folded.im, t, add(upperIm, lowerIm));
    put(folded.re, HALF + t, sub(lowerIm, upperIm));
    put(folded.im, HALF + t, sub(upperRe, lowerRe));
  }
}

export function unfold(folded: Complexes, response: Complexes): void {
  const scale = splat(f32(Math.SQRT1_2));
  for (let t = 0; t < HALF; t += LANES) {
    const evenRe = mul(scale, get(folded.re, t));
    const evenIm = mul(scale, get(folded.im, t));
    const oddRe = mul(scale, get(folded.re, HALF + t));
    const oddIm = mul(scale, get(folded.im, HALF + t));
    put(response.re, HALF + t, add(evenRe, oddIm));
    put(response.im, HALF + t, sub(evenIm, oddRe));
    put(response.re, HALF - LANES - t, reversed(sub(evenRe, oddIm)));
    put(response.im, HALF - LANES - t, reversed(add(evenIm, oddRe)));
  }
}

/** The vectors v(ω) of several paths, and their products with responses and with each other. */
export class Steering {
  /** The result of the last correlation. */
  re: f64 = 0;
  im: f64 = 0;

  private vectors: StaticArray<Floats>;
  /** cos and sin of ω/2 and of 200ω/2, from which the overlaps follow without further trigonometry. */
  private cos: Doubles;
  private sin: Doubles;
  private edgeCos: Doubles;
  private edgeSin: Doubles;

  constructor(capacity: i32) {
    this.vectors = new StaticArray<Floats>(capacity);
    this.cos = doubles(capacity);
    this.sin = doubles(capacity);
    this.edgeCos = doubles(capacity);
    this.edgeSin = doubles(capacity);
    for (let i = 0; i < capacity; i++) this.vectors[i] = floats(CARRIERS);
  }

  aim(path: i32, delay: f64): void {
    NativeMath.sincos(HALF * delay);
    this.edgeCos[path] = NativeMath.sincos_cos;
    this.edgeSin[path] = NativeMath.sincos_sin;
    NativeMath.sincos(0.5 * delay);
    let cos = NativeMath.sincos_cos;
    let sin = NativeMath.sincos_sin;
    this.cos[path] = cos;
    this.sin[path] = sin;

    const vector = this.vectors[path];
    const stepCos = cos * cos - sin * sin;
    const stepSin = 2 * cos * sin;
    for (let t = 0; t < LANES; t++) {
      vector[t] = f32(Math.SQRT2 * cos);
      vector[HALF + t] = f32(Math.SQRT2 * sin);
      const nextCos = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = nextCos;
    }
    // Now at 4.5 ω; less the first half step, that is the turn from one vector to the next.
    const turnCos = splat(f32(cos * this.cos[path] + sin * this.sin[path]));
    const turnSin = splat(f32(sin * this.cos[path] - cos * this.sin[path]));
    let cosines = get(vector, 0);
    let sines = get(vector, HALF);
    for (let t = LANES; t < HALF; t += LANES) {
      const next = differenceOfProducts(cosines, turnCos, sines, turnSin);
      sines = sumOfProducts(sines, turnCos, cosines, turnSin);
      cosines = next;
      put(vector, t, cosines);
      put(vector, HALF + t, sines);
    }
  }

  /** v · folded */
  correlate(path: i32, folded: Complexes): void {
    const vector = this.vectors[path];
    const foldedRe = folded.re;
    const foldedIm = folded.im;
    let re = splat(0);
    let im = splat(0);
    for (let t = 0; t < HALF; t += LANES) {
      const cos = get(vector, t);
      const sin = get(vector, HALF + t);
      re = add(re, sumOfProducts(cos, get(foldedRe, t), sin, get(foldedRe, HALF + t)));
      im = add(im, sumOfProducts(cos, get(foldedIm, t), sin, get(foldedIm, HALF + t)));
    }
    this.re = sumOfLanes(re);
    this.im = sumOfLanes(im);
  }

  /** ∂v/∂ω · folded */
  correlateDerivative(path: i32, folded: Complexes): void {
    const vector = this.vectors[path];
    const foldedRe = folded.re;
    const foldedIm = folded.im;
    let re = splat(0);
    let im = splat(0);
    let places = f32x4(0.5, 1.5, 2.5, 3.5);
    for (let t = 0; t < HALF; t += LANES) {
      const cos = mul(places, get(vector, t));
      const sin = mul(places, get(vector, HALF + t));
      re = add(re, differenceOfProducts(cos, get(foldedRe, HALF + t), sin, get(foldedRe, t)));
      im = add(im, differenceOfProducts(cos, get(foldedIm, HALF + t), sin, get(foldedIm, t)));
      places = add(places, splat(f32(LANES)));
    }
    this.re = sumOfLanes(re);
    this.im = sumOfLanes(im);
  }

  /** target = (re + j·im) v */
  putVector(path: i32, re: f32, im: f32, target: Complexes): void {
    const vector = this.vectors[path];
    for (let t = 0; t < CARRIERS; t += LANES) {
      put(target.re, t, mul(splat(re), get(vector, t)));
      put(target.im, t, mul(splat(im), get(vector, t)));
    }
  }

  /** target = (re + j·im) ∂v/∂ω */
  putDerivative(path: i32, re: f32, im: f32, target: Complexes): void {
    const vector = this.vectors[path];
    for (let t = 0; t < HALF; t++) {
      const place = f32(t) + 0.5;
      target.re[t] = -re * place * vector[HALF + t];
      target.im[t] = -im * place * vector[HALF + t];
      target.re[HALF + t] = re * place * vector[t];
      target.im[HALF + t] = im * place * vector[t];
    }
  }

  /** residual = folded − Σ aᵢvᵢ. Returns its energy. */
  subtract(folded: Complexes, amplitudesRe: Doubles, amplitudesIm: Doubles, count: i32, residual: Complexes): f64 {
    const re = residual.re;
    const im = residual.im;
    residual.copy(folded, CARRIERS);
    for (let path = 0; path < count; path++) {
      const vector = this.vectors[path];
      const amplitudeRe = splat(f32(amplitudesRe[path]));
      const amplitudeIm = splat(f32(amplitudesIm[path]));
      for (let t = 0; t < CARRIERS; t += LANES) {
        const value = get(vector, t);
        put(re, t, sub(get(re, t), mul(amplitudeRe, value)));
        put(im, t, sub(get(im, t), mul(amplitudeIm, value)));
      }
    }
    return residual.energy(CARRIERS);
  }

  /** vᵢ · vⱼ = D(Δ) = sin(200Δ/2) / sin(Δ/2), with Δ = ωᵢ − ωⱼ. */
  overlap(i: i32, j: i32): f64 {
    const sin = this.sin[i] * this.cos[j] - this.cos[i] * this.sin[j];
    if (abs(sin) < TINY) return this.cosine(i, j) * (CARRIERS - 2 * MOMENT * sin * sin);
    return (this.edgeSin[i] * this.edgeCos[j] - this.edgeCos[i] * this.edgeSin[j]) / sin;
  }

  /** slopes[i][j] = v′ᵢ · vⱼ = D′(Δ), and the lower triangle of curvatures[i][j] = v′ᵢ · v′ⱼ = −D″(Δ). */
  putDerivativeOverlaps(count: i32, slopes: Matrix, curvatures: Matrix): void {
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) {
        const sin = this.sin[i] * this.cos[j] - this.cos[i] * this.sin[j];
        const cos = this.cosine(i, j);
        let slope = -2 * MOMENT * sin;
        let curvature = MOMENT * cos;
        if (abs(sin) >= TINY) {
          const overlap = this.overlap(i, j);
          const edgeCos = this.edgeCos[i] * this.edgeCos[j] + this.edgeSin[i] * this.edgeSin[j];
          slope = (HALF * edgeCos - 0.5 * cos * overlap) / sin;
          curvature = (HALF * HALF - 0.25) * overlap + (cos * slope) / sin;
        }
        slopes[i][j] = slope;
        slopes[j][i] = -slope;
        curvatures[i][j] = curvature;
      }
    }
  }

  /** cos(Δ/2) */
  private cosine(i: i32, j: i32): f64 {
    return this.cos[i] * this.cos[j] + this.sin[i] * this.sin[j];
  }
}
