import { Random } from '../../../src/numerics/random.js';
import type { Imperfections } from '../../rigs/imperfections.js';
import type { GeneratorPort, Modulation, RfOutput } from '../ports.js';
import { type Clock, readingAt, timeOfReading } from './clock.js';
import { amplitudeRatio } from './levels.js';
import { Playhead } from './playhead.js';
import type { SimulatedTime } from './time.js';
import type { Wave } from './wave.js';

/** Seconds between trigger edges: 390625 wraps. */
const TRIGGER_INTERVAL = 2;
/** An untriggered waveform starts at some moment within this many seconds of the command. */
const COMMAND_LATENCY = 1e-3;

/** The shortest upload, as a share of the longest. */
const QUICKEST_UPLOAD = 0.2;
/** What a link carries in the time of one command: 4 MB/s at the usual 2 ms. */
const BYTES_A_COMMAND = 8192;

/** A generator's timebase, trigger logic and RF output. */
export class Emitter implements GeneratorPort {
  /** The last output. The waveform runs on while RF is off. */
  private rf: RfOutput | undefined;
  private rfOn = false;
  private playhead: Playhead | undefined;
  /** The reference that gives 10 MHz and trigger. */
  private feed: Clock | undefined;
  /** Rig time from which the generator is locked to that reference. */
  private lockedFrom = 0;
  private referenceLost = (): void => {};
  /** The timebase reads `clock` plus `slip`, so that it keeps its phase when the clock changes. */
  private clock: Clock;
  private slip = 0;
  /** The timebase's reading at the waveform's first sample; undefined until it has started. */
  private origin: number | undefined;
  /** Trigger edges up to this rig time have been dealt with. */
  private edgesSeenUntil = 0;
  private seed = 0;
  private carrierPhase = 0;
  private uploads = new Random();
  private dead = false;

  /** `latency` is the least time from a trigger edge to the first sample, s. */
  constructor(
    private readonly name: string,
    private readonly internal: Clock,
    readonly time: SimulatedTime,
    private readonly flaws: Imperfections,
    private readonly latency: number,
  ) {
    this.clock = internal;
  }

  /** Starts again at rig time 0. A waveform that is loaded plays on, as if triggered at that moment. */
  reset(seed: number, dead: boolean): void {
    this.dead = dead;
    this.seed = seed;
    this.carrierPhase = new Random(seed, 'carrier', this.name).uniform();
    this.uploads = new Random(seed, 'uploads', this.name);
    this.lockedFrom = 0;
    this.chooseClock(0);
    this.slip = 0;
    this.origin = 0;
    this.edgesSeenUntil = 0;
  }

  hasReference(): boolean {
    return this.feed !== undefined && this.time.now() >= this.lockedFrom;
  }

  onReferenceLost(listener: () => void): void {
    this.referenceLost = listener;
  }

  triggeredSince(time: number): boolean {
    return this.feed !== undefined && lastEdge(this.feed, this.time.now()) > lastEdge(this.feed, time);
  }

  spend(task: 'command' | 'upload'): void {
    const { commandTime, uploadTime } = this.flaws;
    this.time.pass(task === 'command' ? commandTime : uploadTime * this.uploads.uniform(QUICKEST_UPLOAD, 1));
  }

  receive(bytes: number): void {
    this.time.pass((this.flaws.commandTime * bytes) / BYTES_A_COMMAND);
  }

  connect(feed: Clock | undefined): void {
    if (feed === this.feed) return;
    const now = this.time.now();
    this.catchUp(now);
    if (this.feed) this.referenceLost();
    this.feed = feed;
    this.lockedFrom = now + this.flaws.relockTime;
    this.chooseClock(now);
  }

  output(rf: RfOutput | undefined): void {
    this.catchUp(this.time.now());
    this.rfOn = rf !== undefined;
    if (!rf) return;
    const before = this.rf?.modulation;
    this.rf = rf;
    this.chooseClock(this.time.now());
    const after = rf.modulation;
    if (before && after && playsOn(before, after)) {
      this.changeRate(before.sampleRate, after.sampleRate);
      return;
    }
    // A new signal has no phase to keep. Forgetting it makes the samples independent of earlier switching.
    this.slip = 0;
    if (after) this.arm(after);
  }

  /** What leaves the connector at a rig time, which must not lie before the last change. */
  wave(time: number): Wave | undefined {
    if (!this.rf || !this.rfOn || this.dead) return undefined;
    this.catchUp(time);
    const { frequency, level, modulation } = this.rf;
    const reading = this.reading(time);
    const pace = 1 + this.clock.frequencyOffset(time);
    const phase = ((frequency * reading) % 1) + this.carrierPhase;
    const carrier = { frequency, level, pace, phase, noise: this.flaws.generatorNoise, modulation: undefined };
    if (!modulation || !this.playhead) return carrier;
    if (this.origin === undefined) return undefined;
    const { sampleRate, delay = 0 } = modulation;
    const { envelope, position, gain } = this.playhead.at(sampleRate * (reading - this.origin - delay));
    if (gain === -Infinity) return undefined;
    return { ...carrier, level: level + gain, modulation: { envelope, sampleRate, position } };
  }

  private reading(time: number): number {
    return readingAt(this.clock, time) + this.slip;
  }

  /** Acts on what has come since the last look: trigger edges, and the moment of locking. */
  private catchUp(time: number): void {
    if (this.edgesSeenUntil < this.lockedFrom && this.lockedFrom <= time) {
      this.followTrigger(this.lockedFrom);
      this.chooseClock(this.lockedFrom);
    }
    this.followTrigger(time);
  }

  private chooseClock(time: number): void {
    const locked = this.rf?.externalReference !== false && time >= this.lockedFrom;
    const clock = (locked ? this.feed : undefined) ?? this.internal;
    this.slip += this.clock.timeError(time) - clock.timeError(time);
    this.clock = clock;
  }

  private arm(modulation: Modulation): void {
    const { iq, trigger, armedAt } = modulation;
    const errors = { leak: amplitudeRatio(this.flaws.carrierLeak), image: amplitudeRatio(this.flaws.image) };
    if (this.playhead?.iq !== iq) this.playhead = new Playhead(modulation, errors);
    // An instrument armed before a reset of the rig's time reports a moment that now lies ahead.
    const time = Math.min(armedAt, this.time.now());
    this.edgesSeenUntil = time;
    const latency = new Random(this.seed, 'latency', this.name, time).uniform(0, COMMAND_LATENCY);
    this.origin = trigger === 'immediate' ? this.reading(time) - latency : undefined;
    this.followTrigger(this.time.now());
  }

  /** The waveform carries on from the sample it has reached. */
  private changeRate(before: number, after: number): void {
    if (this.origin === undefined || before === after) return;
    const reading = this.reading(this.time.now());
    this.origin = reading - ((reading - this.origin) * before) / after;
  }

  private followTrigger(time: number): void {
    const since = this.edgesSeenUntil;
    this.edgesSeenUntil = Math.max(since, time);
    const trigger = this.rf?.modulation?.trigger;
    const listens = trigger === 'retrigger' || (trigger === 'external' && this.origin === undefined);
    if (!listens || !this.feed) return;
    const first = lastEdge(this.feed, since) + 1;
    const last = lastEdge(this.feed, time);
    if (last < first) return;
    const edge = TRIGGER_INTERVAL * (trigger === 'retrigger' ? last : first);
    const jitter = new Random(this.seed, 'start', this.name, edge).uniform(0, this.flaws.startJitter);
    this.origin = this.reading(timeOfReading(this.feed, edge)) + this.latency + jitter;
  }
}

/** The number of a reference's latest trigger edge. */
function lastEdge(feed: Clock, time: number): number {
  return Math.floor(readingAt(feed, time) / TRIGGER_INTERVAL);
}

function playsOn(before: Modulation, after: Modulation): boolean {
  return before.iq === after.iq && before.armedAt === after.armedAt && before.trigger === after.trigger;
}
