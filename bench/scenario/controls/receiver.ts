import type { Site } from '../../../src/positioning/site.js';
import type { Pressures } from '../../../src/positioning/types.js';
import type { RangerOptions } from '../../../src/ranging/ranger.js';
import type { Replica } from '../../../src/signal/replica.js';
import { epochIntervalOf } from '../../rigs/facts.js';
import { type Setup, snapshotRanger, trackRanges } from '../tracks/estimator.js';
import type { Observed, Track } from '../tracks/track.js';
import { assertCount } from './count.js';
import { Epochs, type Taking } from './epochs.js';
import type { Stage } from './stage.js';
import { checkStretch } from './stretch-check.js';

export interface ReceiverControl {
  /** The carrier phases that this rig uses. */
  readonly replica: Replica;
  /** Seconds from one epoch to the next. */
  readonly interval: number;
  /** Seconds from one fix to the next. It is longer if the data sheet states a lower rate. */
  readonly fixInterval: number;
  /** The rig's site, if the receiver gives fixes and cannot be told another. Only fixes on that site can be judged. */
  readonly ownSite?: Site;
  /** Gives firmware and bench estimator a site, and makes both forget their position. With no site there are no fixes. */
  configure(setup?: Setup): Promise<void>;
  /** Makes the barometers read these pressures from now on. */
  setPressures(pressures: Pressures): Promise<void>;
  /**
   * Takes the next epochs, stores their samples and runs the bench estimator on them. After power, a new site or a
   * break in the signal it first waits until the receiver has acquired, unless `wait` is false. Epochs between the fixes
   * of a stated rate do not count.
   */
  capture(epochs: number, options?: { keepSamples?: boolean; wait?: boolean }): Promise<Observed>;
  /** Ranges kept samples again with other settings. */
  rangeAgain(observed: Observed, options: Omit<RangerOptions, 'replica'> & { label: string }): Track;
}

/** s that are read at a time from a receiver that is still acquiring */
const POLL = 0.25;

export function receiverControl(stage: Stage, source = new Epochs(stage)): ReceiverControl {
  const { facts, replica, judge } = stage;
  const interval = epochIntervalOf(facts);
  const { fixInterval } = judge;
  // Each command must span a fix that is due, or one that never comes could always have fallen between two.
  const batch = Math.ceil(Math.max(POLL, fixInterval > interval ? fixInterval + interval : 0) / interval);

  return {
    replica,
    interval,
    fixInterval,
    ownSite: facts.receiver.feeds.fixes && !facts.receiver.takesSite ? facts.site : undefined,
    configure: (setup) => source.configure(setup),
    setPressures: (pressures) => source.setPressures(pressures),

    async capture(count, { keepSamples = false, wait = true } = {}) {
      assertCount(count);
      const [observed, truth] = [source.empty(), stage.truth()];
      const missing = (): number => count - observed.firmware.epochs.length;
      const fate: Taking['fate'] = ({ awaited }) => ((awaited && wait) || missing() === 0 ? 'unwanted' : 'kept');
      const taking = { truthOf: () => truth, fate, keepSamples };
      await source.take(count, observed, taking);
      while (missing() > 0) await source.take(Math.max(missing(), batch), observed, taking);
      source.finish(observed);
      await checkStretch(stage, observed.bench.epochs);
      return observed;
    },

    rangeAgain({ bench, snapshots }, { label, ...options }) {
      if (bench.lacks.ranges) return { ...bench, label };
      if (snapshots.length !== bench.epochs.length)
        throw new Error('rangeAgain needs a capture made with `keepSamples: true`');
      const again = snapshotRanger({ ...options, replica });
      const epochs = bench.epochs.map(({ time, truth }, i) => ({
        time,
        truth,
        ranges: trackRanges(again(snapshots[i])),
      }));
      return { label, epochs, lacks: { fixes: 'these ranges were not solved' } };
    },
  };
}
