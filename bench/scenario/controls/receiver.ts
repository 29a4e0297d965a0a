import type { FirmwareFix, ReceiverSetup } from '../../../instruments/roles/index.js';
import { localFrame } from '../../../src/geodesy/frames.js';
import type { Point } from '../../../src/geodesy/types.js';
import type { Site } from '../../../src/positioning/site.js';
import type { Pressures } from '../../../src/positioning/types.js';
import type { RangerOptions } from '../../../src/ranging/ranger.js';
import type { Replica } from '../../../src/signal/replica.js';
import { deviceOf, receiverEpochs } from '../../receivers/binding.js';
import { epochSolver, type Setup, snapshotRanger, trackRanges } from '../tracks/estimator.js';
import { carrierSet } from '../tracks/scene.js';
import type { Observed, Track, TrackFix } from '../tracks/track.js';
import { assertCount } from './count.js';
import { scopeControl } from './scope.js';
import { assertGeneratorsHeard } from './silence-check.js';
import type { Stage } from './stage.js';

export interface ReceiverControl {
  /** The carrier phases that this rig uses. */
  readonly replica: Replica;
  /** Gives firmware and bench estimator a site, and makes both forget their position. With no site there are no fixes. */
  configure(setup?: Setup): Promise<void>;
  /** Makes the barometers read these pressures from now on. */
  setPressures(pressures: Pressures): Promise<void>;
  /** Takes the next epochs, stores their samples and runs the bench estimator on them. */
  capture(epochs: number, options?: { keepSamples?: boolean }): Promise<Observed>;
  /** Ranges kept samples again with other settings. */
  rangeAgain(observed: Observed, options: Omit<RangerOptions, 'replica'> & { label: string }): Track;
}

export function receiverControl(stage: Stage): ReceiverControl {
  const { facts, journal, replica } = stage;
  const range = snapshotRanger({ replica });
  let setup: Setup | undefined;
  let solve: ReturnType<typeof epochSolver> | undefined;
  const heard = new Set<number>();
  /** Without the receiver's samples, only the scope can tell a dead generator from a deaf firmware. Once for each is enough. */
  const hearOnScope = async (): Promise<void> => {
    const chains = stage.scene.signals.map(({ chain = 0 }) => chain);
    if (!facts.scope || facts.chains.length === 0 || chains.every((chain) => heard.has(chain))) return;
    await scopeControl(stage).capture(1);
    for (const chain of chains) heard.add(chain);
  };

  return {
    replica,

    async configure(next) {
      solve = next && epochSolver(next);
      setup = next;
      stage.pressures = undefined;
      await journal.perform('Configure the receiver', async (live) =>
        (await deviceOf(live))?.configure?.(receiverSetup(next)),
      );
      stage.announce({ type: 'setup', setup });
    },

    async setPressures(pressures) {
      stage.pressures = pressures;
      await journal.perform('Set the pressures', async (live) => (await deviceOf(live))?.injectPressures?.(pressures));
    },

    async capture(count, { keepSamples = false } = {}) {
      assertCount(count);
      if (!facts.receiver.feeds.samples) await hearOnScope();
      const { pressures } = stage;
      const truth = stage.truth();
      const observed = emptyObserved(stage, setup?.site);
      await journal.capture({
        step: 'Capture on the receiver',
        source: 'receiver',
        site: setup?.site,
        produce: (live) => receiverEpochs(live, count),
        consume({ time, snapshot, ranges = [], fix }) {
          const ranging = snapshot && range(snapshot);
          const ranged = { time, pressures, ranges: ranging ? trackRanges(ranging) : [] };
          const bench = { ...(ranging && solve ? solve(ranged) : ranged), truth };
          const usable = fix && !observed.firmware.lacks.fixes;
          const firmware = { time, pressures, ranges, fix: usable ? localFix(fix, setup?.site) : undefined, truth };
          observed.bench.epochs.push(bench);
          observed.firmware.epochs.push(firmware);
          if (keepSamples && snapshot) observed.snapshots.push(snapshot);
          stage.announce({ type: 'epoch', firmware, bench, snapshot, ranging });
        },
      });
      if (facts.receiver.feeds.samples) assertGeneratorsHeard(stage, observed.bench.epochs, 'receiver');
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

function receiverSetup(setup: Setup | undefined): ReceiverSetup {
  if (!setup) return { transmitters: [] };
  const { site, start, height } = setup;
  const transmitters = site.transmitters.map(({ id, x, y, z, chain }) => ({ id: carrierSet({ id }), x, y, z, chain }));
  return { transmitters, origin: site.origin, barometerHeight: site.barometerHeight, start, height };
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

function localFix({ status, position, accuracy, clocks = {} }: FirmwareFix, site: Site | undefined): TrackFix {
  let local: Point | undefined;
  if (position && 'lat' in position) {
    if (!site?.origin) throw new Error('the receiver gives latitude and longitude, so the site file needs an `origin`');
    local = localFrame(site.origin).toLocal(position);
  } else {
    local = position;
  }
  return { status, position: local, accuracy, clocks };
}
