import type { SiteTransmitter } from '../site.js';
import type { PlaceMemory } from './place-memory.js';
import type { RobustFit } from './robust-fit.js';

/**
 * A path that was blocked a moment ago is still blocked. Without this, a filter would take each repetition of a late
 * range as fresh evidence that it stands in the wrong place, and creep away.
 */
export class DelayMemory {
  private readonly last = new Map<SiteTransmitter, { shares: readonly number[]; mark: number }>();

  constructor(private readonly place: PlaceMemory) {}

  /** The probability of each delay, given those of any range at this distance. */
  expect(transmitter: SiteTransmitter, usual: readonly number[]): readonly number[] {
    const last = this.last.get(transmitter);
    if (last?.shares.length !== usual.length || usual.length === 1) return usual;
    const kept = this.place.share * this.place.correlationWith(last.mark);
    return usual.map((share, k) => share + kept * (last.shares[k] - share));
  }

  remember({ adjustment, judgements }: RobustFit): void {
    adjustment.rows.forEach(({ measurement, used }, i) => {
      if (used) this.last.set(measurement.transmitter, { shares: judgements[i].shares, mark: this.place.mark });
    });
  }

  /** By how much the memory raises the logarithm of a fit's likelihood. */
  gainOf(fit: RobustFit): number {
    let gain = 0;
    fit.adjustment.rows.forEach((row, i) => {
      const usual = fit.usualShares(row);
      const expected = this.expect(row.measurement.transmitter, usual);
      if (!row.used || expected === usual) return;
      gain -= Math.log(
        fit.judgements[i].shares.reduce((total, share, k) => total + (share * usual[k]) / expected[k], 0),
      );
    });
    return gain;
  }

  forget(): void {
    this.last.clear();
  }
}
