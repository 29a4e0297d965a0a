import { closeSync, readSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { openFile } from '../input/bytes.js';
import { frameBytes, type Recording } from './recording.js';
import { NumberBuffer, zeroOf } from './sample-type.js';

/** Values read at a time; this bounds the memory of a recording with many channels. */
const BLOCK_VALUES = 1 << 20;

/** Reads runs of samples of one length from a recording, through one buffer. */
export class SampleReader {
  private descriptor: number | undefined;
  private readonly buffer: NumberBuffer;
  private readonly blockSamples: number;
  /** Values per sample of one channel. */
  private readonly parts: number;

  constructor(
    private readonly recording: Recording,
    longestRun: number,
  ) {
    const { type, channels, dataPath } = recording;
    this.parts = type.complex ? 2 : 1;
    this.blockSamples = Math.min(longestRun, Math.floor(BLOCK_VALUES / (this.parts * channels)));
    this.buffer = new NumberBuffer(type.number, type.bigEndian, this.blockSamples * this.parts * channels);
    this.descriptor = openFile(dataPath).descriptor;
  }

  /** Reads `samples` of a channel (from 0), starting at a byte position, into the start of `values`. */
  read(position: number, samples: number, channel: number, values: Float32Array | Float64Array): void {
    const frame = frameBytes(this.recording);
    for (let done = 0; done < samples; done += this.blockSamples) {
      const count = Math.min(this.blockSamples, samples - done);
      this.fill(position + done * frame, count * frame);
      this.copy(count, channel, values, done * this.parts);
    }
    const { scale = 1 } = this.recording;
    if (scale !== 1) for (let i = 0; i < samples * this.parts; i++) values[i] *= scale;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private fill(position: number, length: number): void {
    if (this.descriptor === undefined) throw new Error('The capture is closed.');
    for (let done = 0; done < length; ) {
      const count = readSync(this.descriptor, this.buffer.bytes, done, length - done, position + done);
      if (count === 0) throw InputError.at(this.recording.dataPath, undefined, 'the file shrank while it was read');
      done += count;
    }
    this.buffer.reorder();
  }

  private copy(samples: number, channel: number, values: Float32Array | Float64Array, start: number): void {
    const { parts, recording } = this;
    const { numbers } = this.buffer;
    const zero = zeroOf(recording.type.number);
    if (recording.channels === 1 && zero === 0 && samples === this.blockSamples) {
      values.set(numbers, start);
      return;
    }
    const stride = parts * recording.channels;
    for (let part = 0; part < parts; part++) {
      const first = channel * parts + part;
      for (let i = 0; i < samples; i++) values[start + i * parts + part] = numbers[first + i * stride] - zero;
    }
  }
}
