// After a new site or a break in the signal a receiver needs time. Those epochs are judged as acquisition, not accuracy.
import { Measurement } from '../../../reports/verdicts/measurement.js';
import type { EpochPair, Observed } from '../tracks/track.js';

/** s, where a scenario declares no limit of its own */
export const ACQUISITION_LIMIT = 10;
/** dB per carrier from which any receiver must range a transmitter that the bench does. */
const PLAIN_SNR = 10;
/** The protocol's word for "not ready yet", and those that blame the geometry and so are an answer. */
const ACQUIRING = 'acquiring';
const GEOMETRY = ['collinear', 'mirror', 'ambiguous', 'height-unobservable', 'too-few-transmitters'];
const FEWEST_FOR_FIX = 4;

export interface Wait {
  /** s from the scenario's start */
  began: number;
  seconds: number;
  /** The firmware's last word while it was waited for. */
  status?: string;
  ranOut?: boolean;
}

type Part = 'fix' | 'ranges';

export class Acquisitions {
  /** One for each time that the receiver owed a result, also if it came at once. */
  readonly waits: Wait[] = [];
  /** What it has not yet given since the last break. */
  private pending = new Map<Part, Wait>();
  /** After one wait in vain there is no other, or a dead receiver would cost the limit at every step. */
  private readonly hopeless = new Set<Part>();
  private lastTime = -Infinity;

  constructor(
    /** s */
    readonly limit: number,
    /** s between epochs */
    private readonly interval: number,
  ) {}

  restart(): void {
    const parts = (['fix', 'ranges'] as const).filter((part) => !this.hopeless.has(part));
    this.pending = new Map(parts.map((part) => [part, { began: Number.NaN, seconds: 0 }]));
  }

  /** The same after a time with no signal, which is not the receiver's to account for. */
  restartAfterSilence(): void {
    this.restart();
    this.lastTime = -Infinity;
  }

  /** Whether the receiver is still acquiring in this epoch. `observed` says what the tracks can hold. */
  isSpent(pair: EpochPair, observed: Observed, hasSite: boolean): boolean {
    const { time, truth, fix } = pair.firmware;
    // An epoch stands for the time since the last, unless the bench was not reading then.
    const span = time - this.lastTime < 1 + this.interval ? time - this.lastTime : this.interval;
    this.lastTime = time;
    const takesFixes = hasSite && !observed.firmware.lacks.fixes;
    if (!observed.bench.lacks.ranges && pair.bench.ranges.length === 0) this.restart();

    let spent = false;
    for (const [part, wait] of this.pending) {
      const state = part === 'fix' ? takesFixes && fixState(pair, observed) : rangesState(pair, observed);
      if (!state) continue;
      // Under a tone no limit applies, and with a site it is the fix that counts.
      const judged = !truth.tone && (part === 'fix' || !takesFixes);
      if (Number.isNaN(wait.began) && judged) this.waits.push(wait);
      if (Number.isNaN(wait.began)) wait.began = time;
      if (state === 'owed') Object.assign(wait, { seconds: wait.seconds + span, status: fix?.status });
      wait.ranOut = wait.seconds > this.limit + this.interval / 2;
      if (wait.ranOut && !truth.tone) this.hopeless.add(part);
      if (wait.ranOut || state === 'given') this.pending.delete(part);
      else spent = true;
    }
    return spent;
  }

  /** The longest wait, which is late by up to one epoch. */
  longest(): Measurement | undefined {
    const [wait] = this.waits.toSorted((a, b) => b.seconds - a.seconds);
    if (!wait) return undefined;
    const { began, seconds, status, ranOut } = wait;
    const bounds = ranOut ? { above: Infinity } : { below: Math.min(seconds, this.interval) };
    const value = new Measurement(Number(seconds.toFixed(3)), 's', { ...bounds, count: this.waits.length });
    const said = status ? `it said "${status}"` : 'it gave no status';
    const end = ranOut ? ', and still had no result when the wait ended' : '';
    return value.explained(`From ${began.toFixed(2)} s on ${said}${end}.`);
  }
}

/** Undefined while no fix is due: the bench has none from the same samples, or, without samples, the scene is too poor. */
function fixState({ firmware: { fix, truth }, bench }: EpochPair, observed: Observed): 'given' | 'owed' | undefined {
  if (fix?.position) return 'given';
  const status = fix?.status ?? '';
  const due = observed.bench.lacks.fixes
    ? truth.signals.length >= FEWEST_FOR_FIX && !GEOMETRY.includes(status)
    : bench.fix?.position || (status === ACQUIRING && bench.ranges.length >= FEWEST_FOR_FIX);
  return due ? 'owed' : undefined;
}

function rangesState({ firmware, bench }: EpochPair, observed: Observed): 'given' | 'owed' | undefined {
  const due = observed.bench.lacks.ranges
    ? firmware.truth.signals
    : bench.ranges.filter(({ snr = PLAIN_SNR }) => snr >= PLAIN_SNR);
  if (observed.firmware.lacks.ranges || due.length === 0) return undefined;
  const given = firmware.ranges.filter(({ resolved }) => resolved !== undefined);
  const has = ({ transmitter }: { transmitter: number }): boolean =>
    given.some((one) => one.transmitter === transmitter);
  // Without samples it is not known which transmitters are strong enough.
  return (observed.bench.lacks.ranges ? due.some(has) : due.every(has)) ? 'given' : 'owed';
}
