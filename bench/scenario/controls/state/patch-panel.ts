import { sum } from '../../../../src/numerics/statistics.js';
import type { Drum } from '../../../rigs/description.js';
import type { RigFacts } from '../../../rigs/facts.js';
import type { Signal } from '../../tracks/scene.js';

/** The index of the chain that the patch acts on. */
export const PATCHED_CHAIN = 1;

/** How the patch is set, and what that does to a chain's path. */
export class PatchPanel {
  private transmitters: readonly number[] = [];
  private requested = 0;
  private inLine = 0;
  private shared = false;

  constructor(private readonly facts: RigFacts) {}

  /** The drums that the scenario has asked for. They are in line once a scene is on the air. */
  get drumsRequested(): number {
    return this.requested;
  }

  get drumsInLine(): number {
    return this.inLine;
  }

  get sharesReference(): boolean {
    return this.shared;
  }

  get isInUse(): boolean {
    return this.shared || this.requested > 0 || this.transmitters.length > 0;
  }

  request(drums: number, transmitters: readonly number[]): void {
    [this.requested, this.transmitters] = [drums, transmitters];
  }

  drumsSwitched(count: number): void {
    this.inLine = count;
  }

  referenceSwitched(shared: boolean): void {
    this.shared = shared;
  }

  /** The signal on the chain that the patch puts it on. */
  routed(signal: Signal): Signal {
    return this.transmitters.includes(signal.transmitter) ? { ...signal, chain: PATCHED_CHAIN } : signal;
  }

  /** m that the first `count` drums add to a chain's path. */
  length(chain: number, count = this.inLine): number {
    return sum(this.drums(chain, count).map(({ electricalLength }) => electricalLength));
  }

  /** dB from a chain's generator to the receiver, with the attenuator at 0. */
  pathLoss(chain: number, count = this.requested): number {
    const { chains, combinerLoss, attenuator, pad } = this.facts;
    const drums = sum(this.drums(chain, count).map(({ loss }) => loss));
    return chains[chain].cable.loss + drums + combinerLoss + (attenuator?.insertionLoss ?? 0) + pad;
  }

  /**
   * Of the patched path's length against the first chain's, m. The chains' own cables do not count, since the
   * alignment is measured through them. Drums of one batch err alike, so theirs add up.
   */
  uncertainty(alignment: number, count = this.inLine): number {
    return Math.hypot(alignment, sum(this.drums(PATCHED_CHAIN, count).map(({ uncertainty }) => uncertainty)));
  }

  private drums(chain: number, count: number): Drum[] {
    return chain === PATCHED_CHAIN ? (this.facts.patch?.drums.slice(0, count) ?? []) : [];
  }
}
