import { mean, median } from '../numerics/statistics.js';
import { wrapRange } from '../signal/plan.js';
import type { RangeEpoch, RangeObservation } from './types.js';

/** An epoch with fewer ranges has no fix of its own. */
const FEWEST_RANGES = 3;
/** Epochs over which the share of partial ones is averaged. */
const MEMORY = 10;
/** A transmitter's last range gives no rate if it is more than so many rounds old. */
const STALE_ROUNDS = 2;

interface TimedRange extends RangeObservation {
  time: number;
}

/** Gathers ranges that are measured one after another into rounds, in which each transmitter is heard once. */
export class Rounds {
  private round: TimedRange[] = [];
  private readonly earlier = new Map<string, { time: number; range: number; round: number }>();
  private count = 0;
  private previous: RangeEpoch | undefined;
  private partialShare = 0;
  private epochs = 0;

  constructor(
    private readonly transmitters: number,
    private readonly wrapLength: number,
  ) {}

  /**
   * Whether the ranges come in turn: most epochs are too small for a fix, and bring other transmitters than the one
   * before. A receiver that hears few transmitters hears the same ones again.
   */
  comeInTurn(epoch: RangeEpoch): boolean {
    const isPartial = isPart(epoch) && (!this.previous || areApart(this.previous, epoch));
    if (epoch.ranges.length > 0) {
      this.partialShare += (Number(isPartial) - this.partialShare) / Math.min(++this.epochs, MEMORY);
      this.previous = epoch;
    }
    if (this.partialShare <= 0.5) this.round.length = 0;
    return this.partialShare > 0.5;
  }

  /** Returns the round that this epoch ends, by completing it or by repeating one of its transmitters. */
  add(epoch: RangeEpoch): RangeEpoch | undefined {
    const ended = areApart({ ranges: this.round }, epoch) ? undefined : this.close(epoch);
    for (const range of epoch.ranges) if (Number.isFinite(range.range)) this.round.push({ ...range, time: epoch.time });
    return this.round.length === this.transmitters ? this.close(epoch) : ended;
  }

  /** An epoch whose ranges have times of their own, as it would have been measured at its time. */
  aligned(epoch: RangeEpoch): RangeEpoch {
    if (epoch.ranges.every(({ time }) => time === undefined)) return epoch;
    const timed = epoch.ranges.map((range) => ({ ...range, time: range.time ?? epoch.time }));
    return { ...epoch, ranges: this.broughtTo(epoch.time, timed) ?? epoch.ranges };
  }

  private close({ pressures }: RangeEpoch): RangeEpoch | undefined {
    const round = this.round.splice(0);
    const time = mean(round.map((range) => range.time));
    const ranges = this.broughtTo(time, round);
    return ranges && { time, ranges, pressures };
  }

  /** Moves each range by its own rate, which holds both motion and clock drift. Undefined until there are rates. */
  private broughtTo(time: number, round: readonly TimedRange[]): RangeObservation[] | undefined {
    const times = round.map((range) => range.time);
    const span = Math.max(...times) - Math.min(...times);
    this.count++;
    const rates = round.map((range) => this.rateOf(range, span));
    const known = rates.filter((rate) => rate !== undefined);
    if (known.length === 0) return undefined;
    const usual = median(known);
    return round.map((one, i) => ({ ...one, range: one.range + (rates[i] ?? usual) * (time - one.time) }));
  }

  /** m/s. Over much less than a round it would be mostly noise. */
  private rateOf({ transmitter, time, range }: TimedRange, span: number): number | undefined {
    const before = this.earlier.get(transmitter);
    this.earlier.set(transmitter, { time, range, round: this.count });
    if (!before || this.count - before.round > STALE_ROUNDS || time - before.time <= span / 2) return undefined;
    const rate = wrapRange(range - before.range, this.wrapLength) / (time - before.time);
    return Number.isFinite(rate) ? rate : undefined;
  }
}

type Heard = Pick<RangeEpoch, 'ranges'>;

export const isPart = ({ ranges }: Heard): boolean => ranges.length < FEWEST_RANGES;

/** Whether no transmitter is in both. */
export const areApart = (a: Heard, b: Heard): boolean =>
  a.ranges.every((first) => b.ranges.every((second) => first.transmitter !== second.transmitter));
