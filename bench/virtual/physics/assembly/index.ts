// The simulator's loops over samples, four at a time. ../sampler.ts is their only caller, and describes them.
import {
  add,
  addressOf,
  differenceOfProducts,
  floats,
  get,
  LANES,
  mul,
  put,
  splat,
  sub,
  sumOfProducts,
  TURN,
} from '../../../../src/ranging/assembly/vectors';

export const BLOCK: i32 = 1 << 14;
export const POOL_SIZE: i32 = 1 << 16;
export const MOST_POINTS: i32 = (1 << 18) + 3;
/** A position among the points is a whole number with this many bits of fraction. */
const FRACTION_BITS: u64 = 44;

const volts = floats(BLOCK);
const pool = floats(POOL_SIZE);
const points = floats(2 * MOST_POINTS);
const codes = new StaticArray<i16>(BLOCK);
/** The turn of each of four samples against the first. */
const turnsRe = floats(LANES);
const turnsIm = floats(LANES);

export const voltsAddress: usize = addressOf(volts);
export const poolAddress: usize = addressOf(pool);
export const pointsAddress: usize = addressOf(points);
export const codesAddress: usize = addressOf(codes);

/** Each output of SplitMix64 picks four values from the pool. */
export function drawNoise(count: i32, sigma: f32, high: u32, low: u32): void {
  let state = (u64(high) << 32) | u64(low);
  for (let n = 0; n < count; n += LANES) {
    state += 0x9e3779b97f4a7c15;
    let bits = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    bits ^= bits >> 31;
    const drawn = f32x4(pool[u16(bits)], pool[u16(bits >> 16)], pool[u16(bits >> 32)], pool[u16(bits >> 48)]);
    put(volts, n, mul(splat(sigma), drawn));
  }
}

export function addModulated(
  count: i32,
  offset: i32,
  period: i32,
  start: f64,
  stride: f64,
  amplitude: f64,
  phase: f64,
  step: f64,
): void {
  const unit = f64(u64(1) << FRACTION_BITS);
  const end = u64(period) << FRACTION_BITS;
  const advance = u64(stride * unit);
  for (let lane = 0; lane < LANES; lane++) {
    turnsRe[lane] = f32(Math.cos(TURN * step * lane));
    turnsIm[lane] = f32(Math.sin(TURN * step * lane));
  }
  const stepRe = Math.cos(TURN * step * LANES);
  const stepIm = Math.sin(TURN * step * LANES);
  let re = amplitude * Math.cos(TURN * phase);
  let im = amplitude * Math.sin(TURN * phase);
  let first = wrapped(u64(start * unit), end);
  for (let n = 0; n < count; n += LANES) {
    const second = wrapped(first + advance, end);
    const third = wrapped(second + advance, end);
    const fourth = wrapped(third + advance, end);
    const between = i32x4(fractionOf(first), fractionOf(second), fractionOf(third), fractionOf(fourth));
    const u = mul(f32x4.convert_i32x4_s(between), splat(f32(1) / f32(1 << 24)));
    // Lagrange's weights of the points at −1, 0, 1 and 2.
    const inner = mul(mul(u, sub(u, splat(1))), splat(f32(1) / 6));
    const outer = mul(mul(add(u, splat(1)), sub(u, splat(2))), splat(0.5));
    const w0 = mul(inner, sub(splat(2), u));
    const w1 = mul(outer, sub(u, splat(1)));
    const w2 = f32x4.neg(mul(outer, u));
    const w3 = mul(inner, add(u, splat(1)));
    const early = interpolated(offset, first, second, lowPair(w0), lowPair(w1), lowPair(w2), lowPair(w3));
    const late = interpolated(offset, third, fourth, highPair(w0), highPair(w1), highPair(w2), highPair(w3));
    const cos = differenceOfProducts(splat(f32(re)), get(turnsRe, 0), splat(f32(im)), get(turnsIm, 0));
    const sin = sumOfProducts(splat(f32(re)), get(turnsIm, 0), splat(f32(im)), get(turnsRe, 0));
    const i = v128.shuffle<f32>(early, late, 0, 2, 4, 6);
    const q = v128.shuffle<f32>(early, late, 1, 3, 5, 7);
    put(volts, n, add(get(volts, n), differenceOfProducts(i, cos, q, sin)));
    const turned = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = turned;
    first = wrapped(fourth + advance, end);
  }
}

function wrapped(position: u64, end: u64): u64 {
  return position >= end ? position - end : position;
}

/** The first 24 bits. */
function fractionOf(position: u64): i32 {
  return i32(position >> (FRACTION_BITS - 24)) & 0xffffff;
}

function lowPair(value: v128): v128 {
  return v128.shuffle<f32>(value, value, 0, 0, 1, 1);
}

function highPair(value: v128): v128 {
  return v128.shuffle<f32>(value, value, 2, 2, 3, 3);
}

/** I and Q at one position, and I and Q at another. */
function interpolated(offset: i32, one: u64, other: u64, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  const a = offset + 2 * i32(one >> FRACTION_BITS);
  const b = offset + 2 * i32(other >> FRACTION_BITS);
  return add(weighed(get(points, a), get(points, b), w0, w1), weighed(get(points, a + 4), get(points, b + 4), w2, w3));
}

/** `one` and `other` each hold two points in a row. */
function weighed(one: v128, other: v128, first: v128, second: v128): v128 {
  return sumOfProducts(v128.shuffle<f64>(one, other, 0, 2), first, v128.shuffle<f64>(one, other, 1, 3), second);
}

export function convert(count: i32, cubic: f32, top: f32, codesPerVolt: f32, topCode: f32, alignment: i32): void {
  for (let n = 0; n < count; n += LANES) {
    const x = clamped(get(volts, n), -top, top);
    const compressed = mul(x, sub(splat(1), mul(splat(cubic), mul(x, x))));
    const code = clamped(f32x4.nearest(mul(compressed, splat(codesPerVolt))), -topCode, topCode - 1);
    const aligned = i32x4.shl(i32x4.trunc_sat_f32x4_s(code), alignment);
    v128.store64_lane(addressOf(codes) + (usize(n) << 1), i16x8.narrow_i32x4_s(aligned, aligned), 0);
  }
}

function clamped(value: v128, least: f32, most: f32): v128 {
  return f32x4.pmin(f32x4.pmax(value, splat(least)), splat(most));
}
