// What the simulated vector generators share: waveforms, their memory, and the trigger logic.
import type { GeneratorPort, Modulation, SequenceEntry } from '../ports.js';
import { ScpiError } from '../scpi/index.js';

const FULL_SCALE = 32767;
export const [MOST_ENTRIES, MOST_REPEATS] = [1024, 65535];

export interface Waveform {
  iq: Float32Array;
  /** Of the complex magnitude, with full scale as 1. */
  rms: number;
  /** With it, `iq` is the first entry's and `rms` the strongest one's. */
  sequence?: SequenceEntry[];
}

export function sequenceOf(entries: readonly { waveform: Waveform; repeats: number }[]): Waveform {
  const rms = Math.max(...entries.map(({ waveform }) => waveform.rms));
  const sequence = entries.map(({ waveform, repeats }) => ({
    iq: waveform.iq,
    repeats,
    gain: 20 * Math.log10(waveform.rms / rms),
  }));
  // A copy, because a new array is what tells the physics of a new waveform.
  return { iq: sequence[0].iq.slice(), rms, sequence };
}

/** Reads pairs of 16-bit I and Q. */
export function decodeWaveform(bytes: Uint8Array, order: 'big-endian' | 'little-endian'): Waveform {
  if (bytes.length === 0 || bytes.length % 4 !== 0) throw new ScpiError(-232, 'I/Q data needs 4 bytes a sample');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const iq = new Float32Array(bytes.length / 2);
  let energy = 0;
  for (let i = 0; i < iq.length; i++) {
    iq[i] = view.getInt16(2 * i, order === 'little-endian') / FULL_SCALE;
    energy += iq[i] ** 2;
  }
  return { iq, rms: Math.sqrt(energy / (iq.length / 2)) };
}

/** Files by name, in a memory of limited size. */
export class FileMemory {
  used = 0;
  private readonly files = new Map<string, Uint8Array>();

  constructor(
    readonly capacity: number,
    private readonly mostFiles: number,
  ) {}

  list(): [name: string, bytes: Uint8Array][] {
    return [...this.files];
  }

  write(name: string, bytes: Uint8Array): void {
    const old = this.files.get(name);
    const used = this.used - (old?.length ?? 0) + bytes.length;
    if (used > this.capacity || (!old && this.files.size >= this.mostFiles)) throw new ScpiError(-225);
    this.files.set(name, bytes);
    this.used = used;
  }

  read(name: string): Uint8Array {
    const bytes = this.files.get(name);
    if (!bytes) throw new ScpiError(-256, name);
    return bytes;
  }

  delete(name: string): void {
    this.used -= this.read(name).length;
    this.files.delete(name);
  }

  clear(): void {
    this.files.clear();
    this.used = 0;
  }
}

/**
 * What starts the waveform: as `Modulation` has it, or a command. `never` stands for an input with no cable, and for
 * single shots and gates, whose microseconds of signal no snapshot would catch.
 */
export type Start = Modulation['trigger'] | 'command' | 'never';

/** Plays the selected waveform. */
export class Arb {
  on = false;
  waveform: Waveform | undefined;
  private armedAt = 0;
  private commanded = false;

  constructor(private readonly port: GeneratorPort) {}

  reset(): void {
    this.on = false;
    this.waveform = undefined;
  }

  select(waveform: Waveform): void {
    this.waveform = waveform;
    this.arm();
  }

  turn(on: boolean): void {
    if (on && !this.waveform) throw new ScpiError(-221, 'no waveform is selected');
    if (on && !this.on) this.arm();
    this.on = on;
  }

  /** Stops the waveform until its next start. */
  arm(): void {
    this.armedAt = this.port.time.now();
    this.commanded = false;
  }

  /** A trigger by command. */
  trigger(start: Start): void {
    if (!this.on || start !== 'command') throw new ScpiError(-211);
    this.arm();
    this.commanded = true;
  }

  /** Whether the waveform has started. */
  isRunning(start: Start): boolean {
    if (!this.on || start === 'never') return false;
    if (start === 'command') return this.commanded;
    return start === 'immediate' || this.port.triggeredSince(this.armedAt);
  }

  /** Undefined while the converters give nothing. */
  modulation(start: Start, sampleRate: number, delay: number): Modulation | undefined {
    if (!this.on || !this.waveform?.rms || start === 'never') return undefined;
    if (start === 'command' && !this.commanded) return undefined;
    const trigger = start === 'command' ? 'immediate' : start;
    const { iq, sequence } = this.waveform;
    return { iq, ...(sequence && { sequence }), sampleRate, armedAt: this.armedAt, trigger, delay };
  }
}
