import type { Modulation, SequenceEntry } from '../ports.js';
import { Envelope, type ModulatorErrors } from './envelope.js';

/** Finds what a generator plays so many samples after its start. A plain waveform is a sequence of one entry. */
export class Playhead {
  readonly iq: Float32Array;
  private readonly entries: readonly SequenceEntry[];
  /** The sample at which each entry ends. */
  private readonly ends: number[] = [];
  /** Only the entry that is playing is kept transformed. */
  private envelope: Envelope | undefined;

  constructor(
    { iq, sequence }: Modulation,
    private readonly errors: ModulatorErrors,
  ) {
    this.iq = iq;
    this.entries = sequence ?? [{ iq, repeats: 1, gain: 0 }];
    for (const entry of this.entries) this.ends.push((this.ends.at(-1) ?? 0) + (entry.repeats * entry.iq.length) / 2);
  }

  /** `position` is in samples of the envelope, and `gain` in dB. */
  at(played: number): { envelope: Envelope; position: number; gain: number } {
    const within = played % this.ends[this.ends.length - 1];
    const index = this.ends.findIndex((end) => within < end);
    const { iq, gain } = this.entries[index];
    if (this.envelope?.iq !== iq) this.envelope = new Envelope(iq, this.errors);
    return { envelope: this.envelope, position: (within - (this.ends[index - 1] ?? 0)) % this.envelope.length, gain };
  }
}
