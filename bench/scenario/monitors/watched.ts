// What the monitors know of each epoch.
import { distance } from '../../../src/geodesy/types.js';
import { median } from '../../../src/numerics/statistics.js';
import { wrapRange } from '../../../src/signal/plan.js';
import type { RigFacts } from '../../rigs/facts.js';
import type { StageEvent } from '../controls/stage.js';
import type { Setup } from '../tracks/estimator.js';
import { carrierSet, type Scene, type Signal, totalLevel } from '../tracks/scene.js';
import type { EpochPair, Observed, TrackEpoch } from '../tracks/track.js';

export interface WatchedEpoch extends EpochPair {
  setup?: Setup;
  /** Its place in the receiver's acquisition, from 0. */
  place: number;
  /** The receiver was being waited for. */
  acquiring: boolean;
  lacks: Record<keyof EpochPair, Observed['firmware']['lacks']>;
  /** No echo, tone, overload or stray clock: any sound receiver must do well here. */
  clean: boolean;
}

export interface History {
  facts: RigFacts;
  epochs: WatchedEpoch[];
}

/** dBm of all transmitters together, above which a converter may clip. */
const LOUDEST = -45;
/** dBm, and dB below the strongest, down to which every receiver must range a transmitter well. */
const [WEAKEST, WIDEST_SPREAD] = [-93, 25];
/** m within which the bench's own ranges must lie for an epoch to be held against the firmware. */
const WITNESS_TOLERANCE = 0.75;

export function watching(history: History): (event: StageEvent) => void {
  let setup: Setup | undefined;
  return (event) => {
    if (event.type === 'setup') setup = event.setup;
    if (event.type !== 'epoch') return;
    const { firmware, bench, place, acquiring, lacks } = event;
    const clean = history.facts.chains.length > 0 && isClean(bench, setup, !lacks.bench.ranges);
    history.epochs.push({ firmware, bench, setup, place, acquiring, lacks, clean });
  };
}

/** The transmitters that are strong enough: by default, for any receiver. */
export function plainSignals({ signals }: Scene, weakest = WEAKEST, spread = WIDEST_SPREAD): Signal[] {
  const floor = Math.max(weakest, ...signals.map(({ level }) => level - spread));
  return signals.filter(({ level }) => level >= floor);
}

/** Metres by which each transmitter's wrapped range departs from what the others on its clock give; NaN if alone. */
export function rangeErrors({ ranges }: TrackEpoch, signals: readonly Signal[]): Map<number, number> {
  const excesses = signals.flatMap(({ transmitter, range, chain = 0 }) => {
    const found = ranges.find((one) => one.transmitter === transmitter);
    return found ? [{ transmitter, chain, excess: found.wrapped - range }] : [];
  });
  const errors = excesses.map(({ transmitter, chain, excess }): [number, number] => {
    const others = excesses.filter((one) => one.chain === chain && one.transmitter !== transmitter);
    return [transmitter, others.length > 0 ? median(others.map((one) => wrapRange(excess - one.excess))) : Number.NaN];
  });
  return new Map(errors);
}

function isClean(bench: TrackEpoch, setup: Setup | undefined, hasSamples: boolean): boolean {
  const { signals, tone, uncertainty = 0 } = bench.truth;
  const plain = plainSignals(bench.truth);
  if (tone || plain.length === 0 || signals.some(({ paths }) => paths)) return false;
  if (totalLevel(signals.map(({ level }) => level)) > LOUDEST || hasStrayClock(signals, setup)) return false;
  if (!hasSamples) return true;
  const errors = [...rangeErrors(bench, plain).values()];
  return errors.length === plain.length && !errors.some((error) => Math.abs(error) > WITNESS_TOLERANCE + uncertainty);
}

/** Whether transmitters that the receiver takes for one chain are on different clocks. */
function hasStrayClock(signals: readonly Signal[], setup: Setup | undefined): boolean {
  const clocks = new Map<string, number>();
  return (setup?.site.transmitters ?? []).some((one) => {
    const signal = signals.find(({ transmitter }) => transmitter === carrierSet(one));
    if (signal && !clocks.has(one.chain)) clocks.set(one.chain, signal.chain ?? 0);
    return signal && clocks.get(one.chain) !== (signal.chain ?? 0);
  });
}

/** m by which the truth may be off for a sound receiver, which in motion may also be a little late. */
export function slackOf({ uncertainty = 0, position, motion }: Scene): number {
  const behind = position && motion ? motion.trail.map((earlier) => distance(earlier, position)) : [];
  return uncertainty + Math.max(0, ...behind);
}
