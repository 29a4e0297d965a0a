import { type Constraint, FIRST_CLOCK } from '../adjustment.js';
import type { Problem } from '../problem.js';
import { DIRECT_ONLY } from './error-model.js';
import { isBounded } from './extent.js';
import { OffsetTrack } from './offset-track.js';
import type { PlaceMemory } from './place-memory.js';
import type { Bounds } from './region.js';
import type { RobustFit } from './robust-fit.js';
import { evenCofactors } from './uncertainty.js';

/** An offset known no better than this share of a wrap is of no use. */
const USEFUL = 0.05;
/** The largest share of a tracked offset's variance that its weight ignores. */
const LARGEST_SLACK = 0.8;
/** With late paths a wrong drift between chains would confirm itself, so at the first places each epoch is judged without it. */
const YOUNG_PLACES = 6;

/** A receiver's clock that has not proved steady in so many epochs is left alone for so many, which saves time. */
const [TRIAL_EPOCHS, REST_EPOCHS] = [12, 100];

/** A tracked offset's own error lingers in the residuals and makes places seem larger. An empirical factor. */
const OFFSET_HASTE = 3;

/** The clock of chain `a` less that of chain `b`, or the receiver's clock against `a`; as indices of the unknowns. */
interface Pair {
  a: number;
  b?: number;
  key: string;
}

/**
 * Tracks the offset between every two chains, and the receiver's clock against each. The receiver's clock cancels in
 * the former, so it may do anything; it gives a tie only for as long as it has proved steady.
 */
export class TrackedClocks {
  private readonly tracks = new Map<string, { track: OffsetTrack; mark: number }>();
  private surveyed = false;
  /** Samples of the receiver's clock since it was last steady, and epochs until it is tried again. */
  private unsteady = 0;
  private resting = 0;
  /** Of the last update, s. If time runs backwards, another recording has begun. */
  private time = -Infinity;

  constructor(
    private readonly wrapLength: number,
    private readonly place: PlaceMemory,
    private readonly bounds: Bounds,
    private readonly followsReceiver: boolean,
  ) {}

  /** The predictions as observations: the best-known offsets that join the chains without a loop, and one clock. */
  ties({ chains, time }: Problem): Constraint[] {
    if (time < this.time) return [];
    const candidates: Constraint[] = [];
    for (const { a, b, key } of this.pairsOf(chains)) {
      const offset = this.tracks.get(key)?.track.predict(time);
      if (!offset || !this.isUseful(offset.variance)) continue;
      // The track has already seen the multipath of this place. Lest it count twice, the tie is held more firmly.
      const slack = offset.settledVariance * Math.min(this.place.share, LARGEST_SLACK);
      candidates.push({ unknown: a, minus: b, value: offset.value, weight: 1 / (offset.variance - slack), slack });
    }
    if (candidates.length < 2) return candidates;
    // The last group is the receiver's.
    let groups = [...chains, ''].map((_, clock) => clock);
    const ofReceiver = ({ minus }: Constraint): number => Number(minus === undefined);
    return candidates
      .sort((first, second) => ofReceiver(first) - ofReceiver(second) || second.weight - first.weight)
      .filter(({ unknown, minus = FIRST_CLOCK + chains.length }) => {
        const [joined, into] = [groups[unknown - FIRST_CLOCK], groups[minus - FIRST_CLOCK]];
        groups = groups.map((group) => (group === joined ? into : group));
        return joined !== into;
      });
  }

  /** Learns from a fix, or with `surveyed` from an adjustment that was held at a known point. */
  update(fit: RobustFit, freedom: number, surveyed = false): void {
    const { chains, time } = fit.adjustment.problem;
    if (this.resting > 0) this.resting--;
    const pairs = this.pairsOf(chains);
    if (pairs.length === 0) return;
    if (time < this.time) this.tracks.clear();
    this.time = time;
    if (surveyed !== this.surveyed) this.place.leave();
    this.surveyed = surveyed;
    const isYoung = chains.length > 1 && fit.model.shares !== DIRECT_ONLY && this.place.places < YOUNG_PLACES;
    const free = isYoung ? fit.untied().adjustment : fit.adjustment.untied();
    // The site's extent would pull the same way in every epoch.
    free.priors = this.bounds.priors(free.unknowns);
    free.linearise();
    const change = free.solveNormal();
    if (!change) return;
    // Which ranges are late may be misjudged for as long as the errors last, so the variance of a plain fit is added.
    const even = fit.model.shares === DIRECT_ONLY ? undefined : evenCofactors(free, fit.model);
    const isHeard = (unknown: number): boolean =>
      free.rows.some((row) => row.used && FIRST_CLOCK + row.measurement.clock === unknown);
    const q = (i: number, j: number): number =>
      free.cofactors[i * free.size + j] + this.place.share * (even?.[i * free.size + j] ?? 0);
    const solved = (unknown: number): number => free.unknowns[unknown] + change[unknown];
    for (const { a, b, key } of pairs) {
      const variance = b === undefined ? q(a, a) : q(a, a) + q(b, b) - 2 * q(a, b);
      const value = b === undefined ? solved(a) : solved(a) - solved(b);
      // A chain whose ranges were all left out has stepped.
      if (!isHeard(a) || !isHeard(b ?? a)) this.tracks.delete(key);
      else if (this.isUseful(variance) && (b !== undefined || isBounded(free, freedom)))
        this.record(key, value, variance, b === undefined ? 1 : OFFSET_HASTE);
    }
    if (this.resting === 0) this.restIfUnsteady(chains);
  }

  private restIfUnsteady(chains: readonly string[]): void {
    const tracks = chains.flatMap((chain) => this.tracks.get(chain)?.track ?? []);
    this.unsteady = tracks.length === 0 || tracks.some((track) => track.isSteady) ? 0 : this.unsteady + 1;
    if (this.unsteady < TRIAL_EPOCHS) return;
    for (const chain of chains) this.tracks.delete(chain);
    this.resting = REST_EPOCHS;
  }

  private record(key: string, value: number, variance: number, haste: number): void {
    const { place, time } = this;
    if (this.tracks.get(key)?.track.hasLapsed(time)) this.tracks.delete(key);
    const known = this.tracks.get(key);
    const persistence = known ? place.correlationWith(known.mark) ** haste : 1;
    const sample = { time, value, variance, placeShare: place.share, persistence, surveyed: this.surveyed };
    known?.track.update(sample);
    this.tracks.set(key, { track: known?.track ?? new OffsetTrack(sample, this.wrapLength), mark: place.mark });
  }

  private isUseful(variance: number): boolean {
    return variance > 0 && variance < (USEFUL * this.wrapLength) ** 2;
  }

  /** Their keys do not depend on the order of the epoch's chains. */
  private pairsOf(chains: readonly string[]): Pair[] {
    const pairs: Pair[] = [];
    for (let a = 0; a < chains.length; a++) {
      if (this.followsReceiver && this.resting === 0) pairs.push({ a: FIRST_CLOCK + a, key: chains[a] });
      for (let b = 0; b < chains.length; b++) {
        if (chains[a] < chains[b])
          pairs.push({ a: FIRST_CLOCK + a, b: FIRST_CLOCK + b, key: `${chains[a]}\n${chains[b]}` });
      }
    }
    return pairs;
  }
}
