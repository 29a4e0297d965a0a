// The work that is done for every sample, in WebAssembly. Records pass through its memory a block at a time.

import { Random } from '../../../src/numerics/random.js';
import { rootMeanSquare } from '../../../src/numerics/statistics.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

type Globals = Record<
  'BLOCK' | 'POOL_SIZE' | 'MOST_POINTS' | 'voltsAddress' | 'poolAddress' | 'pointsAddress' | 'codesAddress',
  { value: number }
>;

interface Exports extends Globals {
  memory: WebAssembly.Memory;
  drawNoise(count: number, sigma: number, high: number, low: number): void;
  addModulated(
    count: number,
    offset: number,
    period: number,
    start: number,
    stride: number,
    ...rotation: number[]
  ): void;
  convert(count: number, cubic: number, top: number, codesPerVolt: number, topCode: number, alignment: number): void;
}

/** A phasor that turns evenly; angles in cycles. */
export interface Rotation {
  amplitude: number;
  phase: number;
  step: number;
}

/** An amplifier that gives x − `cubic` · x³ up to that curve's top, and a converter of so many bits behind it. */
export interface Converter {
  cubic: number;
  codesPerVolt: number;
  bits: number;
}

class Sampler {
  private readonly wasm = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64')))
    .exports as unknown as Exports;
  private readonly buffer = this.wasm.memory.buffer;
  private readonly volts = new Float32Array(this.buffer, this.wasm.voltsAddress.value, this.wasm.BLOCK.value);
  private readonly codes = new Int16Array(this.buffer, this.wasm.codesAddress.value, this.wasm.BLOCK.value);
  private readonly points = new Float32Array(
    this.buffer,
    this.wasm.pointsAddress.value,
    2 * this.wasm.MOST_POINTS.value,
  );
  /** Where envelopes lie in `points`. Copying one anew for each record would cost half as much as sampling it. */
  private offsets = new WeakMap<Float32Array, number>();
  private filled = 0;

  constructor() {
    fillWithGaussians(new Float32Array(this.buffer, this.wasm.poolAddress.value, this.wasm.POOL_SIZE.value));
  }

  /** Overwrites `volts` with white Gaussian noise. */
  fillWithNoise(volts: Float32Array, sigma: number, random: Random): void {
    for (const { block } of this.blocksOf(volts)) {
      this.wasm.drawNoise(block.length, sigma, random.uint32(), random.uint32());
      block.set(this.volts.subarray(0, block.length));
    }
  }

  /**
   * Adds Re(envelope · phasor). The envelope is read by cubic interpolation from `points`, laid out as
   * `Envelope.window` lays them out, from `start` on and `stride` points a sample. They must not change afterwards.
   */
  addModulated(volts: Float32Array, points: Float32Array, start: number, stride: number, turn: Rotation): void {
    const period = points.length / 2 - 3;
    const offset = this.offsetOf(points);
    for (const { block, done } of this.blocksOf(volts)) {
      this.volts.set(block);
      const [position, phase] = [(start + done * stride) % period, (turn.phase + done * turn.step) % 1];
      this.wasm.addModulated(
        block.length,
        offset,
        period,
        position,
        stride % period,
        turn.amplitude,
        phase,
        turn.step % 1,
      );
      block.set(this.volts.subarray(0, block.length));
    }
  }

  /** Compresses, rounds, clips, and aligns the bits to the left. */
  convert(volts: Float32Array, { cubic, codesPerVolt, bits }: Converter): Int16Array {
    const codes = new Int16Array(volts.length);
    for (const { block, done } of this.blocksOf(volts)) {
      this.volts.set(block);
      this.wasm.convert(block.length, cubic, 1 / Math.sqrt(3 * cubic), codesPerVolt, 2 ** (bits - 1), 16 - bits);
      codes.set(this.codes.subarray(0, block.length), done);
    }
    return codes;
  }

  private offsetOf(points: Float32Array): number {
    const known = this.offsets.get(points);
    if (known !== undefined) return known;
    if (this.filled + points.length > this.points.length) [this.offsets, this.filled] = [new WeakMap(), 0];
    const offset = this.filled;
    this.points.set(points, offset);
    this.offsets.set(points, offset);
    this.filled += points.length;
    return offset;
  }

  private *blocksOf(volts: Float32Array): Generator<{ block: Float32Array; done: number }> {
    const { length } = this.volts;
    for (let done = 0; done < volts.length; done += length) yield { block: volts.subarray(done, done + length), done };
  }
}

/** Of mean 0 and variance 1 exactly. Drawing from these is far quicker than making new ones. */
function fillWithGaussians(pool: Float32Array): void {
  const random = new Random('gaussian pool');
  const half = Array.from({ length: pool.length / 2 }, () => random.normal());
  const rms = rootMeanSquare(half);
  half.forEach((value, i) => {
    pool[2 * i] = value / rms;
    pool[2 * i + 1] = -value / rms;
  });
}

let shared: Sampler | undefined;

export function sampler(): Sampler {
  shared ??= new Sampler();
  return shared;
}
