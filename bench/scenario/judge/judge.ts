// The one place that decides what each epoch must give. docs/judge.md has its rules as a table.
import type { DataSheet, Field } from '../../../reports/record/data-sheet.js';
import type { EpochCount, SetAside } from '../../../reports/record/set-aside.js';
import { barometerHeightOf } from '../../../src/positioning/site.js';
import { epochIntervalOf, type RigFacts } from '../../rigs/facts.js';
import { claimText, saysContradiction } from '../measures/evidence.js';
import type { Setup } from '../tracks/estimator.js';
import type { Scene } from '../tracks/scene.js';
import { rangeOf, type TrackEpoch } from '../tracks/track.js';
import { Acquisition, RESULTS, type Result, type Standing } from './acquisition.js';
import { fixBreach, rangeBreach } from './breaches.js';
import { type Beat, Cadence } from './cadence.js';
import { type Demand, demandOf, FEWEST_FOR_A_FIX } from './demand.js';
import { strongSignals } from './reception.js';
import { type Exhibit, type Finding, type Ruling, type TakenEpoch, worstFinding } from './ruling.js';
import { fixFinding, GROSS, hazardFinding, heightFinding, rangeFinding, USUAL } from './tolerances.js';

/** The share of the fixes owed that an honest test of the residuals may refuse by chance. */
const FALSE_ALERTS = 0.002;
/** s between two epochs from which the bench was not reading, so that the time is not the receiver's. */
const PAUSE = 1;

export class Judge {
  readonly acquisition: Acquisition;
  /** The fields that the data sheet or the driver says are not given. */
  readonly omitted: readonly Field[];
  private readonly interval: number;
  private readonly cadence: Cadence;
  private readonly counts: EpochCount = { judged: 0, setAside: {} };
  private setup?: Setup;
  private latest?: { scene: Scene; heightKnown: boolean; demand: Demand };
  private lastTime = -Infinity;
  /** Where the receiver was when a scene last said so. */
  private lastPlace: Scene['position'];
  /** By transmitter: the time of the first epoch without it, or Infinity while it is there. */
  private readonly goneSince = new Map<number, number>();
  /** The transmitters that are off their clock, and the s that the receiver has left to notice the last change. */
  private readonly alert = { offClock: '', left: 0 };
  private readonly refusals = { owed: 0, allowed: 0 };

  constructor(
    readonly facts: RigFacts,
    readonly sheet: DataSheet,
    /** m that no single range or fix may be off. */
    private readonly gross = GROSS,
  ) {
    const { timeToAcquire, timeToReacquire = timeToAcquire } = sheet;
    this.interval = epochIntervalOf(facts);
    this.acquisition = new Acquisition({ start: timeToAcquire, break: timeToReacquire }, this.interval);
    this.cadence = new Cadence(sheet, this.interval);
    this.omitted = [...sheet.omits, ...(facts.receiver.omits ?? [])];
  }

  get count(): EpochCount {
    return structuredClone(this.counts);
  }

  siteLoaded(setup: Setup | undefined): void {
    [this.setup, this.latest] = [setup, undefined];
    this.powerCycled();
  }

  powerCycled(): void {
    this.acquisition.restart('start');
    this.cadence.restart();
  }

  /** A generator that carries transmitters went off or started anew, or the receiver was carried. */
  signalBroke(): void {
    this.acquisition.restart('break');
    this.lastTime = -Infinity;
  }

  /** A scene is on the air. It may break the signal, also if no epoch is read from it. */
  scenePlayed(scene: Scene): void {
    if (this.facts.chains.length === 0) return;
    const strong = strongSignals(scene, this.sheet).map(({ transmitter }) => transmitter);
    for (const result of RESULTS)
      this.acquisition.signal(result, result === 'fix' ? strong.length >= FEWEST_FOR_A_FIX : strong.includes(result));
  }

  /** Epochs must come in their order, each once. */
  rule(taken: TakenEpoch): Ruling {
    const { firmware, lacks } = taken;
    const span = firmware.time - this.lastTime < PAUSE + this.interval ? firmware.time - this.lastTime : this.interval;
    this.lastTime = firmware.time;
    this.lastPlace = firmware.truth.position ?? this.lastPlace;
    const epoch: Exhibit = { setup: this.setup, demand: this.demandFor(taken), ...taken };
    const { demand } = epoch;
    const beat = this.setup && !lacks.firmware.fixes ? this.cadence.beatOf(firmware) : undefined;
    const awaited = RESULTS.filter((result) =>
      this.acquisition.isAwaited(result, this.standingOf(result, epoch, beat), {
        time: firmware.time,
        span,
        status: firmware.fix?.status,
      }),
    );
    const isAlerting = this.hasTimeToAlert(demand, awaited.length > 0 ? 0 : span);
    const remembered = this.withinCoasting(epoch);

    const hasFix = beat === 'new' || beat === 'repeated';
    const lacksSignals = this.facts.chains.length > 0 && demand.onAir.length < FEWEST_FOR_A_FIX;
    const isCoasting = hasFix && lacksSignals && remembered.length >= FEWEST_FOR_A_FIX;
    const dilution = isAlerting ? undefined : demand.dilution;
    const fixOwed = demand.fixOwed && !isAlerting && beat !== 'between' && !awaited.includes('fix');
    const fixJudged = hasFix && dilution !== undefined;
    const findings: Ruling['findings'] = {
      gaps: worstFinding([fixOwed ? this.fixPresence(epoch, beat) : undefined, rangePresence(epoch, awaited)]),
      falseRanges: this.falseRange(epoch, remembered),
      falseFixes: beat && this.falseFix(epoch, hasFix && lacksSignals, remembered.length),
      grossErrors: worstFinding([
        rangeFinding(epoch, { limit: this.gross }),
        fixJudged ? fixFinding(epoch, this.gross, dilution) : undefined,
        hasFix && this.facts.receiver.takesSite
          ? heightFinding(epoch, 2 * this.gross, fixOwed ? dilution : undefined)
          : undefined,
      ]),
      hazardousFixes: hasFix ? hazardFinding(epoch, this.sheet.alertLimit) : undefined,
    };

    const missing = missingFields(firmware, hasFix);
    const reasons: (SetAside | false | undefined)[] = [
      demand.reduced,
      isCoasting && 'coasting',
      awaited.length > 0 && 'acquiring',
      isAlerting && 'time to alert',
      beat === 'between' && !lacksSignals && 'between fixes',
      ...Object.values(findings).map((finding) => typeof finding === 'object' && finding.setAside),
      missing.some((field) => !this.omitted.includes(field)) && 'field missing',
    ];
    const setAside = reasons.find(Boolean) || undefined;
    if (setAside) this.counts.setAside[setAside] = (this.counts.setAside[setAside] ?? 0) + 1;
    else if (beat || !lacks.firmware.ranges) this.counts.judged++;
    return {
      setAside,
      awaited: awaited.length > 0,
      betweenFixes: beat === 'between',
      fixOwed,
      fixJudged,
      missing,
      findings,
      ...epoch,
    };
  }

  /** Computed once for each scene, since most last for many epochs. */
  private demandFor({ firmware: { truth: scene, pressures }, lacks }: TakenEpoch): Demand {
    const { sheet, facts, latest } = this;
    const setup = lacks.firmware.fixes ? undefined : this.setup;
    const hasBarometer = setup && pressures && !lacks.firmware.height && barometerHeightOf(setup.site) !== undefined;
    const heightKnown = setup?.height !== undefined || Boolean(hasBarometer);
    if (latest?.scene === scene && latest.heightKnown === heightKnown) return latest.demand;
    this.scenePlayed(scene);
    const demand = demandOf(scene, { sheet, setup, heightKnown, isPlayed: facts.chains.length > 0 });
    this.latest = { scene, heightKnown, demand };
    return demand;
  }

  /** A result that is not owed is still worth a wait where the samples give it, since a scenario may ask for it. */
  private standingOf(result: Result, { firmware, bench, demand, lacks }: Exhibit, beat: Beat | undefined): Standing {
    if (result === 'fix') {
      // A fix that it coasts on is not yet the new one.
      if (beat === 'new' && (lacks.firmware.ranges || firmware.ranges.length >= FEWEST_FOR_A_FIX)) return 'given';
      const isSearching = firmware.fix?.status === 'acquiring' && demand.strong.length >= FEWEST_FOR_A_FIX;
      const inSamples = lacks.bench.fixes ? demand.fixPossible : bench.fix?.position !== undefined;
      return !beat || !(inSamples || isSearching) ? 'not expected' : demand.fixOwed && inSamples ? 'owed' : 'expected';
    }
    const isIt = ({ transmitter }: { transmitter: number }): boolean => transmitter === result;
    if (lacks.firmware.ranges || !demand.strong.some(isIt)) return 'not expected';
    if (firmware.ranges.some(isIt)) return 'given';
    if (!lacks.bench.ranges && !bench.ranges.some(isIt)) return 'not expected';
    return demand.ranges.some(isIt) ? 'owed' : beat ? 'not expected' : 'expected';
  }

  private hasTimeToAlert({ offClock, onAir }: Demand, span: number): boolean {
    const { alert } = this;
    if (onAir.length > 0 && offClock.join() !== alert.offClock)
      Object.assign(alert, { offClock: offClock.join(), left: this.sheet.timeToAlert });
    const hasTime = alert.left > 1e-3;
    alert.left -= span;
    return hasTime;
  }

  /** The transmitters that were on the air, or in the samples, within the time of coasting. */
  private withinCoasting({ bench: { time, ranges }, demand }: Exhibit): number[] {
    const { goneSince, sheet, interval } = this;
    // The bench may not have been reading when a signal went, so the time counts from the first epoch without it.
    for (const [transmitter, since] of goneSince) goneSince.set(transmitter, Math.min(since, time));
    for (const { transmitter } of [...ranges, ...demand.onAir]) goneSince.set(transmitter, Infinity);
    return [...goneSince].flatMap(([transmitter, since]) =>
      time - since <= sheet.coasting + interval / 2 ? transmitter : [],
    );
  }

  private fixPresence({ firmware, bench, lacks }: Exhibit, beat: Beat | undefined): Finding {
    const { refusals } = this;
    refusals.owed++;
    if (beat === 'new') return 'met';
    if (beat === 'repeated') return { miss: 'it repeated its last position where a new fix was due' };
    const miss = `it gave no fix, and said '${firmware.fix?.status ?? 'nothing'}'`;
    if (!lacks.bench.fixes && !bench.fix?.position) return { miss, setAside: 'estimator missed too' };
    if (!saysContradiction(firmware) || refusals.allowed > FALSE_ALERTS * (refusals.owed - 1)) return { miss };
    refusals.allowed++;
    return { miss, setAside: 'integrity alert' };
  }

  private falseRange({ firmware, demand, lacks }: Exhibit, remembered: readonly number[]): Finding {
    if (lacks.firmware.ranges) return undefined;
    const breach = rangeBreach(firmware);
    if (breach) return { miss: breach };
    // Real transmitters, and the products of an overload, are not in the scene.
    const isKnown = this.facts.chains.length > 0 && demand.reduced !== 'overload';
    const invented = isKnown && firmware.ranges.find(({ transmitter }) => !remembered.includes(transmitter));
    if (!invented) return 'met';
    const snr = invented.snr === undefined ? '' : ` at an SNR of ${invented.snr.toFixed(0)} dB`;
    return { miss: `it gave ${invented.wrapped.toFixed(1)} m${snr} for TM${invented.transmitter}, which was silent` };
  }

  /** `remembered` counts the transmitters that it may still be coasting on. */
  private falseFix(epoch: Exhibit, isUnsupported: boolean, remembered: number): Finding {
    const { firmware, demand } = epoch;
    const breach = fixBreach(firmware);
    if (breach) return { miss: breach };
    if (!isUnsupported) return 'met';
    const onAir = `${demand.onAir.length} transmitters`;
    if (remembered < FEWEST_FOR_A_FIX)
      return {
        miss: `it gave a fix, ${claimText(firmware)}, though only ${onAir} had been on the air for over ${this.sheet.coasting} s`,
      };
    const truth = { position: this.lastPlace, ...firmware.truth };
    const finding = fixFinding({ ...epoch, firmware: { ...firmware, truth } }, USUAL.fix, Infinity) ?? 'met';
    return finding === 'met' ? finding : { miss: `it coasted with ${onAir} on the air, and ${finding.miss}` };
  }
}

function rangePresence({ firmware, bench, demand, lacks }: Exhibit, awaited: readonly Result[]): Finding {
  const owed = lacks.firmware.ranges ? [] : demand.ranges.filter(({ transmitter }) => !awaited.includes(transmitter));
  return worstFinding(
    owed.map(({ transmitter, level }): Finding => {
      if (rangeOf(firmware, transmitter)) return 'met';
      const miss = `it gave no range for TM${transmitter}, at ${level.toFixed(0)} dBm`;
      return lacks.bench.ranges || rangeOf(bench, transmitter) ? { miss } : { miss, setAside: 'estimator missed too' };
    }),
  );
}

function missingFields({ fix, ranges }: TrackEpoch, hasFix: boolean): Field[] {
  const lacking: [Field, boolean][] = [
    ['accuracy', hasFix && fix?.accuracy === undefined],
    ['snr', ranges.some(({ snr }) => snr === undefined)],
    ['used', hasFix && ranges.length >= FEWEST_FOR_A_FIX && ranges.every(({ used }) => used === false)],
  ];
  return lacking.flatMap(([field, isLacking]) => (isLacking ? field : []));
}
