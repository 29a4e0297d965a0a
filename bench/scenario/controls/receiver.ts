import type { Geodetic } from '../../../src/geodesy/types.js';
import type { Site } from '../../../src/positioning/site.js';
import type { Pressures } from '../../../src/positioning/types.js';
import type { RangerOptions } from '../../../src/ranging/ranger.js';
import type { Replica } from '../../../src/signal/replica.js';
import { receiverEpochs } from '../../receivers/binding.js';
import { loadPressures, loadSetup } from '../../receivers/setup.js';
import { epochIntervalOf } from '../../rigs/facts.js';
import { epochSolver, type Setup, snapshotRanger, trackRanges } from '../tracks/estimator.js';
import type { Scene } from '../tracks/scene.js';
import type { Observed, Track } from '../tracks/track.js';
import { assertCount } from './count.js';
import { localFix, receiverSetup } from './receiver-terms.js';
import type { Stage } from './stage.js';
import { checkStretch } from './stretch-check.js';

export interface ReceiverControl {
  /** The carrier phases that this rig uses. */
  readonly replica: Replica;
  /** Seconds from one epoch to the next. */
  readonly interval: number;
  /** The rig's site, if the receiver gives fixes and cannot be told another. Only fixes on that site can be judged. */
  readonly ownSite?: Site;
  /** Gives firmware and bench estimator a site, and makes both forget their position. With no site there are no fixes. */
  configure(setup?: Setup): Promise<void>;
  /** Makes the barometers read these pressures from now on. */
  setPressures(pressures: Pressures): Promise<void>;
  /**
   * Takes the next epochs, stores their samples and runs the bench estimator on them. After a new site or a break in
   * the signal it first waits until the receiver has acquired, unless `wait` is false.
   */
  capture(epochs: number, options?: { keepSamples?: boolean; wait?: boolean }): Promise<Observed>;
  /** Ranges kept samples again with other settings. */
  rangeAgain(observed: Observed, options: Omit<RangerOptions, 'replica'> & { label: string }): Track;
}

/** s that are read at a time from a receiver that is still acquiring */
const POLL = 0.25;

export function receiverControl(stage: Stage): ReceiverControl {
  const { facts, journal, replica, acquisitions } = stage;
  const interval = epochIntervalOf(facts);
  const range = snapshotRanger({ replica });
  let setup: Setup | undefined;
  let origin: Geodetic | undefined;
  let solve: ReturnType<typeof epochSolver> | undefined;

  let lastScene: Scene | undefined;

  /** Adds those of the next epochs that are wanted. */
  const take = (
    count: number,
    observed: Observed,
    keep: (acquiring: boolean) => boolean,
    keepSamples: boolean,
  ): Promise<void> => {
    const { pressures } = stage;
    const truth = stage.truth();
    const lacks = { firmware: observed.firmware.lacks, bench: observed.bench.lacks };
    let place = 0;
    return journal.capture({
      step: 'Capture on the receiver',
      source: 'receiver',
      site: setup?.site,
      produce: (live) => receiverEpochs(live, count),
      consume({ time, snapshot, ranges = [], fix, stored }) {
        const ranging = snapshot && range(snapshot);
        const ranged = { time, pressures, ranges: ranging ? trackRanges(ranging) : [] };
        const bench = { ...(ranging && solve ? solve(ranged) : ranged), truth, stored };
        const usable = fix && !observed.firmware.lacks.fixes;
        const firmware = { time, pressures, ranges, fix: usable ? localFix(fix, origin) : undefined, truth, stored };
        const acquiring = acquisitions.isSpent({ firmware, bench }, observed, setup !== undefined);
        stage.announce({ type: 'epoch', firmware, bench, snapshot, ranging, place: place++, acquiring, lacks });
        if (!keep(acquiring)) return;
        observed.bench.epochs.push(bench);
        observed.firmware.epochs.push(firmware);
        if (keepSamples && snapshot) observed.snapshots.push(snapshot);
      },
    });
  };

  return {
    replica,
    interval,
    ownSite: facts.receiver.feeds.fixes && !facts.receiver.takesSite ? facts.site : undefined,

    async configure(next) {
      solve = next && epochSolver(next);
      setup = next;
      // A receiver that reports latitude and longitude needs a place on the Earth for a made-up site too.
      origin = next?.site.origin ?? (facts.receiver.takesSite ? facts.site?.origin : undefined);
      stage.pressures = undefined;
      stage.followed = undefined;
      acquisitions.restart();
      await journal.perform('Configure the receiver', (live) => loadSetup(live, receiverSetup(next, origin)));
      stage.announce({ type: 'setup', setup });
    },

    async setPressures(pressures) {
      stage.pressures = pressures;
      await journal.perform('Set the pressures', (live) => loadPressures(live, pressures));
    },

    async capture(count, { keepSamples = false, wait = true } = {}) {
      assertCount(count);
      if (stage.scene !== lastScene) acquisitions.restart();
      lastScene = stage.scene;
      const observed = emptyObserved(stage, setup?.site);
      const missing = (): number => count - observed.firmware.epochs.length;
      const keep = (acquiring: boolean): boolean => !(acquiring && wait) && missing() > 0;
      await take(count, observed, keep, keepSamples);
      while (missing() > 0) await take(Math.max(missing(), Math.ceil(POLL / interval)), observed, keep, keepSamples);
      const { epochs, lacks } = observed.firmware;
      if (lacks.ranges && epochs.every(({ fix }) => Object.keys(fix?.clocks ?? {}).length === 0))
        lacks.clocks = 'the receiver gives no clock terms';
      if (setup) stage.followed ??= { step: 0 };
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

/** Tracks that know what this receiver cannot feed. */
function emptyObserved({ facts, pressures }: Stage, site: Site | undefined): Observed {
  const { feeds, takesSite, takesPressures } = facts.receiver;
  const knowsSite = takesSite || JSON.stringify(site?.transmitters) === JSON.stringify(facts.site?.transmitters);
  const firmware: Track['lacks'] = {};
  if (!knowsSite) firmware.fixes = "the receiver cannot be given this scenario's site";
  if (!feeds.fixes) firmware.fixes = 'the receiver gives no fixes';
  if (!feeds.ranges) firmware.ranges = 'the receiver gives no ranges';
  if (pressures && !takesPressures) firmware.height = "the receiver's barometer cannot be driven";
  const noSamples = 'the receiver gives no samples';
  return {
    firmware: { label: 'Firmware', epochs: [], lacks: firmware },
    bench: {
      label: 'Bench estimator',
      epochs: [],
      lacks: feeds.samples ? {} : { ranges: noSamples, fixes: noSamples },
    },
    snapshots: [],
  };
}
