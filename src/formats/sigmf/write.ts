import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, ftruncateSync, openSync, renameSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { InputError } from '../../errors.js';
import type { SampleFormat } from '../../signal/capture.js';
import { NumberBuffer, sampleTypeName } from '../samples/sample-type.js';
import { FULL_SCALE_KEY, UNFINISHED_KEY } from './fields.js';
import { DATA_SUFFIX, META_SUFFIX } from './files.js';

export interface SigmfWriterOptions {
  /** `i16` stores whole converter counts; use `f32` for volts. */
  datatype: 'i16' | 'f32';
  description?: string;
  hardware?: string;
}

function create(path: string): number {
  try {
    return openSync(path, 'wx');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    throw InputError.at(path, undefined, 'the file exists already, and a capture is never overwritten');
  }
}

/** Writes a SigMF recording as it is captured. One that is never closed stays readable, marked as unfinished. */
export class SigmfWriter {
  readonly metaPath: string;
  readonly dataPath: string;
  private descriptor: number | undefined;
  private buffer: NumberBuffer | undefined;
  private readonly hash = createHash('sha512');
  private readonly segments: { start: number; index: number }[] = [];
  private samples = 0;
  private bytes = 0;

  /** `basePath` is the name of both files without their suffixes. */
  constructor(
    basePath: string,
    private readonly format: SampleFormat,
    private readonly options: SigmfWriterOptions,
  ) {
    this.metaPath = basePath + META_SUFFIX;
    this.dataPath = basePath + DATA_SUFFIX;
    closeSync(create(this.metaPath));
    try {
      writeFileSync(this.metaPath, this.metadata({ [UNFINISHED_KEY]: true }));
      this.descriptor = create(this.dataPath);
    } catch (error) {
      rmSync(this.metaPath);
      throw error;
    }
  }

  /** Adds a segment: samples without a gap (I, Q, I, Q… if complex), the first taken at `time`, in s from 0 up. */
  append(values: Float32Array | Int16Array, time: number): void {
    if (this.descriptor === undefined) throw new Error(`${this.dataPath} is closed.`);
    const samples = values.length / (this.format.complex ? 2 : 1);
    if (!Number.isInteger(samples)) throw new RangeError('Complex samples come in pairs of I and Q.');
    if (!(time >= 0 && Number.isFinite(time))) throw new RangeError(`A segment cannot start at ${time} s.`);
    const bytes = this.encode(values);
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.bytes + done);
    }
    this.hash.update(bytes);
    this.segments.push({ start: this.samples, index: Math.round(time * this.format.sampleRate) });
    this.samples += samples;
    this.bytes += bytes.length;
  }

  /** Writes the final metadata. Further calls do nothing. */
  close(): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    this.descriptor = undefined;
    try {
      // A full disk may have left part of a segment behind.
      ftruncateSync(descriptor, this.bytes);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    const draft = `${this.metaPath}.part`;
    try {
      writeFileSync(draft, this.metadata({ 'core:sha512': this.hash.digest('hex') }), { flush: true });
      renameSync(draft, this.metaPath);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  private encode(values: Float32Array | Int16Array): Buffer {
    const { datatype } = this.options;
    if (this.buffer?.numbers.length !== values.length) this.buffer = new NumberBuffer(datatype, false, values.length);
    const { numbers, bytes } = this.buffer;
    if (datatype === 'f32' || values instanceof Int16Array) numbers.set(values);
    else {
      for (let i = 0; i < values.length; i++) {
        const count = Math.round(values[i]);
        numbers[i] = count;
        if (numbers[i] !== count) throw new RangeError(`The sample ${values[i]} does not fit 16 bits; write f32.`);
      }
    }
    this.buffer.reorder();
    return bytes;
  }

  private metadata(state: Record<string, unknown>): string {
    const { sampleRate, complex, zeroFrequency, fullScale } = this.format;
    const global = {
      'core:version': '1.2.0',
      'core:datatype': sampleTypeName({ complex, number: this.options.datatype, bigEndian: false }),
      'core:sample_rate': sampleRate,
      'core:recorder': 'ilt-bench',
      'core:description': this.options.description,
      'core:hw': this.options.hardware,
      'core:extensions': [{ name: 'ilt', version: '1.0.0', optional: true }],
      [FULL_SCALE_KEY]: fullScale,
      ...state,
    };
    const captures = (this.segments.length > 0 ? this.segments : [{ start: 0, index: 0 }]).map(({ start, index }) => ({
      'core:sample_start': start,
      'core:global_index': index,
      'core:frequency': zeroFrequency,
    }));
    return `${JSON.stringify({ global, captures, annotations: [] }, null, 1)}\n`;
  }
}
