// Taking epochs from the receiver, with the bench's estimator beside it.
import type { SetAside, SetAsideCounts } from '../../../reports/record/set-aside.js';
import type { Geodetic, Point } from '../../../src/geodesy/types.js';
import type { Pressures } from '../../../src/positioning/types.js';
import { receiverEpochs } from '../../receivers/binding.js';
import { loadPressures, loadSetup } from '../../receivers/setup.js';
import type { Ruling } from '../judge/ruling.js';
import { sharedErrorOf } from '../judge/tolerances.js';
import { epochSolver, type Setup, snapshotRanger, trackRanges } from '../tracks/estimator.js';
import type { Scene } from '../tracks/scene.js';
import type { Observed, Track, TrackEpoch, TrackRange } from '../tracks/track.js';
import { localFix, receiverSetup } from './receiver-terms.js';
import type { Stage } from './stage.js';

export interface Taking {
  /** From the epoch's place in this capture and the bench's ranges of its samples. */
  truthOf(place: number, ranges: readonly TrackRange[]): Scene;
  /** Whether an epoch goes into the tracks. One that is `lost` was wanted there, and went on acquiring. */
  fate(ruling: Ruling): 'kept' | 'lost' | 'unwanted';
  keepSamples?: boolean;
}

const NO_CLOCKS = 'the receiver gives no clock terms';

export class Epochs {
  private setup: Setup | undefined;
  private pressures: Pressures | undefined;
  /** Since the last epoch that was kept. */
  private leftOut: SetAsideCounts | undefined;
  private origin: Geodetic | undefined;
  private solve: ReturnType<typeof epochSolver> | undefined;
  private readonly range: ReturnType<typeof snapshotRanger>;

  constructor(private readonly stage: Stage) {
    this.range = snapshotRanger({ replica: stage.replica });
  }

  async configure(setup: Setup | undefined): Promise<void> {
    const { stage } = this;
    this.solve = setup && epochSolver(setup);
    this.setup = setup;
    // A receiver that reports latitude and longitude needs a place on the Earth for a made-up site too.
    this.origin = setup?.site.origin ?? (stage.facts.receiver.takesSite ? stage.facts.site?.origin : undefined);
    this.pressures = undefined;
    stage.skew.receiverForgot();
    stage.judge.siteLoaded(setup);
    await stage.journal.perform('Configure the receiver', (live) => loadSetup(live, receiverSetup(setup, this.origin)));
    stage.announce({ type: 'setup', setup });
  }

  /** Loads the same site and pressures again, so that the receiver forgets its clocks. It now stands at `position`. */
  async reconfigure(position: Point | undefined): Promise<void> {
    const { setup, pressures } = this;
    if (!setup) return;
    await this.configure({ ...setup, start: setup.start && (position ?? setup.start) });
    if (pressures) await this.setPressures(pressures);
  }

  async setPressures(pressures: Pressures): Promise<void> {
    this.pressures = pressures;
    await this.stage.journal.perform('Set the pressures', (live) => loadPressures(live, pressures));
  }

  /** Adds those of the next epochs that are wanted. */
  take(count: number, observed: Observed, { truthOf, fate, keepSamples }: Taking): Promise<void> {
    const { stage, setup, solve, origin, range, pressures } = this;
    const lacks = { firmware: observed.firmware.lacks, bench: observed.bench.lacks };
    let taken = 0;
    return stage.journal.capture({
      step: 'Capture on the receiver',
      source: 'receiver',
      site: setup?.site,
      produce: (live) => receiverEpochs(live, count),
      consume: ({ time, snapshot, ranges = [], fix, stored, processingTime }) => {
        const place = taken++;
        const ranging = snapshot && range(snapshot);
        const ranged = { time, pressures, ranges: ranging ? trackRanges(ranging) : [] };
        const truth = truthOf(place, ranged.ranges);
        const bench = { truth, stored, ...(ranging && solve ? solve(ranged) : ranged) };
        const usable = fix && !observed.firmware.lacks.fixes;
        const given = usable ? localFix(fix, origin) : undefined;
        const firmware: TrackEpoch = { time, pressures, ranges, fix: given, truth, stored, processingTime };
        const ruling = stage.judge.rule({ firmware, bench, place, lacks });
        [firmware.setAside, firmware.sharedError] = [ruling.setAside, sharedErrorOf(bench)];
        stage.announce({ type: 'epoch', firmware, bench, snapshot, ranging, ruling });
        const destined = fate(ruling);
        if (destined === 'unwanted') return;
        if (destined === 'lost') return this.leaveOut('acquiring');
        if (ruling.betweenFixes) return this.leaveOut('between fixes');
        [firmware.leftOut, this.leftOut] = [this.leftOut, undefined];
        observed.bench.epochs.push(bench);
        observed.firmware.epochs.push(firmware);
        if (keepSamples && snapshot) observed.snapshots.push(snapshot);
      },
    });
  }

  private leaveOut(reason: SetAside): void {
    this.leftOut = { ...this.leftOut, [reason]: (this.leftOut?.[reason] ?? 0) + 1 };
  }

  /** Notes what only a whole capture can show. */
  finish({ firmware: { epochs, lacks } }: Observed): void {
    if (lacks.ranges && epochs.every(({ fix }) => Object.keys(fix?.clocks ?? {}).length === 0))
      lacks.clocks = NO_CLOCKS;
    const [last, { acquiring = 0 } = {}] = [epochs.at(-1), this.leftOut];
    if (last && acquiring > 0)
      last.leftOut = { ...last.leftOut, acquiring: (last.leftOut?.acquiring ?? 0) + acquiring };
    this.leftOut = undefined;
    if (this.setup) this.stage.skew.receiverFollows();
  }

  /** Tracks that know what this receiver cannot feed. */
  empty(): Observed {
    const { facts } = this.stage;
    const site = this.setup?.site;
    const { feeds, takesSite, takesPressures } = facts.receiver;
    const knowsSite = takesSite || JSON.stringify(site?.transmitters) === JSON.stringify(facts.site?.transmitters);
    const firmware: Track['lacks'] = {};
    if (!knowsSite) firmware.fixes = "the receiver cannot be given this scenario's site";
    if (!feeds.fixes) firmware.fixes = 'the receiver gives no fixes';
    const { omitted } = this.stage.judge;
    if (omitted.includes('clocks')) firmware.clocks = NO_CLOCKS;
    if (!feeds.ranges || omitted.includes('ranges')) firmware.ranges = 'the receiver gives no ranges';
    if (this.pressures && !takesPressures) firmware.height = "the receiver's barometer cannot be driven";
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
}
