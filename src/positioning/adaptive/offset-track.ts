import { Kalman } from '../../numerics/kalman.js';
import { wrapRange } from '../../signal/plan.js';
import { logGaussian } from './error-model.js';

/** The state: offset in m, drift in m/s, and the multipath error at the present place in m. */
const [OFFSET, DRIFT, PLACE] = [0, 1, 2];
/** A sample is the offset plus that error. */
const SAMPLED = [1, 0, 1];
/** m/s: 1 ppm. */
const UNKNOWN_DRIFT = 300;
/** White frequency noise in m²/s and random-walk frequency noise in m²/s³ of a pair of rubidium or oven oscillators. */
const WHITE_NOISE = 1e-4;
const WALK_NOISE = 3e-7;
/** Multiples of these, from the best oscillators down to plain crystals. 0 is one shared oscillator, with no drift. */
const NOISE_LEVELS = [0, 0.03, 10, 3e3, 1e6];
/** ln of the odds by which each must explain the offsets better than the first. */
const PENALTIES = [0, 3, 18, 24, 29];
/**
 * By those odds a drift of five standard deviations still counts as none. So a short track predicts with a drift that
 * reaches so many; after more samples, one that has not shown costs less than a sample's noise.
 */
const [SLOW_DRIFT, SHORT_TRACK] = [2, 100];
/** No poorer oscillator falls further behind than this. */
const LARGEST_LEAD = 15;
/** s over which those odds are remembered. */
const SCORE_MEMORY = 120;
/** An innovation of this many standard deviations, so many times in a row, is a step. */
const GATE = 4.5;
const STEP_EPOCHS = 3;
/** A second step within this many seconds puts the drift in doubt too. */
const STEP_MEMORY = 30;
const SETTLING_EPOCHS = 3;
/** s over which the usual variance of a sample is averaged, and for which a track is young. */
const VARIANCE_MEMORY = 30;
const YOUTH = 60;
/** A slow drift does not show in a short track, so a track reaches ahead only so many times its own length. */
const REACH = 2;

/** One epoch's own estimate of the offset between two clocks. */
export interface OffsetSample {
  time: number;
  /** m, up to whole wraps. */
  value: number;
  /** m² */
  variance: number;
  /** Share of that variance which belongs to the place, and so does not average out while the receiver stands. */
  placeShare: number;
  /** Correlation of that part with the previous sample's. */
  persistence: number;
  /** Whether the receiver stood at a known point. */
  surveyed: boolean;
}

export interface OffsetPrediction {
  /** m */
  value: number;
  /** m²: now, and as it was just after the last sample. */
  variance: number;
  settledVariance: number;
}

/** Follows the offset for one assumed quality of oscillator. */
class OffsetFilter {
  readonly kalman: Kalman;
  /** Fading sum of the innovations' log densities. */
  score = 0;
  /** Samples in a row that were as predicted. */
  hits = 0;
  private misses = 0;
  private lastStep = -Infinity;

  constructor(
    private readonly level: number,
    private readonly wrapLength: number,
    first: OffsetSample,
  ) {
    this.kalman = new Kalman(
      [first.value, 0, 0],
      [wrapLength ** 2, this.unknownDrift ** 2, first.placeShare * first.variance],
    );
  }

  private get unknownDrift(): number {
    return this.level === 0 ? 0 : UNKNOWN_DRIFT;
  }

  get showsDrift(): boolean {
    const { state, covariance } = this.kalman;
    return state[DRIFT] ** 2 > SLOW_DRIFT ** 2 * covariance[4];
  }

  /** Variance of the offset `interval` s ahead. */
  varianceAfter(interval: number): number {
    const p = this.kalman.covariance;
    const noise = (this.level || NOISE_LEVELS[1]) * WHITE_NOISE + (this.level * WALK_NOISE * interval ** 2) / 3;
    return p[0] + interval * (2 * p[1] + interval * p[4] + noise);
  }

  update({ time, value, variance, placeShare, persistence }: OffsetSample, interval: number): void {
    const { kalman } = this;
    const place = placeShare * variance;
    this.predict(interval, persistence, place);
    const white = (1 - placeShare) * variance;
    const innovation = wrapRange(value - kalman.state[OFFSET] - kalman.state[PLACE], this.wrapLength);
    const spread = kalman.varianceOf(SAMPLED) + white;
    const size = Math.abs(innovation) / Math.sqrt(spread);
    // Multipath can change abruptly, so a step must stand out against all of it.
    const departure = innovation + kalman.state[PLACE];
    const whole = kalman.covariance[0] + variance;
    const isOff = size > GATE && departure ** 2 > GATE ** 2 * whole;
    // A poor oscillator also explains multipath, so the samples of one place have one say together.
    const repeated = isOff ? 0 : placeShare * persistence;
    const density = logGaussian(Math.min(Math.abs(departure), GATE * Math.sqrt(whole)), whole);
    this.score = this.score * Math.exp(-interval / SCORE_MEMORY) + (density * (1 - repeated)) / (1 + repeated);
    this.misses = isOff ? this.misses + 1 : 0;
    if (this.misses === 0) {
      this.hits++;
      if (size > GATE) kalman.covariance[kalman.covariance.length - 1] += innovation ** 2;
      kalman.correct(SAMPLED, innovation, white);
    } else if (this.misses >= STEP_EPOCHS || this.hits < SETTLING_EPOCHS) {
      this.restart(time, value, place);
      kalman.correct(SAMPLED, 0, white);
    }
  }

  widen(factor: number): void {
    this.kalman.covariance = this.kalman.covariance.map((value) => value * factor);
  }

  private restart(time: number, value: number, place: number): void {
    const { kalman } = this;
    kalman.reset(OFFSET, value, this.wrapLength ** 2);
    kalman.reset(PLACE, 0, place);
    const doubted = time - this.lastStep < STEP_MEMORY || this.hits < SETTLING_EPOCHS;
    if (doubted) kalman.reset(DRIFT, 0, this.unknownDrift ** 2);
    this.lastStep = time;
    this.hits = this.misses = 0;
  }

  /** P ← T P Tᵀ + Q, written out, for every epoch runs it many times. */
  private predict(interval: number, persistence: number, place: number): void {
    const { state, covariance: p } = this.kalman;
    const walk = this.level * WALK_NOISE * interval;
    state[OFFSET] += interval * state[DRIFT];
    state[PLACE] *= persistence;
    p[0] = this.varianceAfter(interval);
    p[1] = p[3] = p[1] + interval * (p[4] + walk / 2);
    p[2] = p[6] = persistence * (p[2] + interval * p[5]);
    p[4] += walk;
    p[5] = p[7] = persistence * p[5];
    p[8] = place + persistence ** 2 * (p[8] - place);
  }
}

/** The offset between two clocks as a smooth ramp, through wraps and steps, for oscillators of unknown quality. */
export class OffsetTrack {
  private readonly filters: OffsetFilter[];
  private best: OffsetFilter;
  /** Of the last sample, s. */
  private time: number;
  private readonly start: number;
  private surveyed = false;
  private youngUntil: number;
  private samples = 0;
  private usualVariance: number;

  constructor(first: OffsetSample, wrapLength: number) {
    this.filters = NOISE_LEVELS.map((level) => new OffsetFilter(level, wrapLength, first));
    this.best = this.filters[0];
    this.time = this.start = first.time;
    this.youngUntil = first.time + YOUTH;
    this.usualVariance = first.variance;
    this.update(first);
  }

  update(given: OffsetSample): void {
    const sample = { ...given, variance: this.steadied(given) };
    let highest = -Infinity;
    this.filters.forEach((filter, level) => {
      filter.update(sample, sample.time - this.time);
      const score = filter.score - PENALTIES[level];
      if (score > highest) [this.best, highest] = [filter, score];
    });
    // A long quiet past must not hide that the oscillators have just become worse.
    for (const poorer of this.filters.slice(this.filters.indexOf(this.best) + 1)) {
      poorer.score = Math.max(poorer.score, this.best.score - LARGEST_LEAD);
    }
    this.time = sample.time;
  }

  /**
   * A sample's variance rests on an error model that may have seen few places yet. So no sample counts for more than
   * the usual one, and while the track is young, finding that errors are larger also weakens what it has learnt.
   */
  private steadied({ time, variance, surveyed }: OffsetSample): number {
    if (surveyed) {
      this.surveyed = true;
      this.youngUntil = time;
      return variance;
    }
    const before = this.usualVariance;
    const share = Math.max(1 / ++this.samples, -Math.expm1((this.time - time) / VARIANCE_MEMORY));
    this.usualVariance += share * (Math.min(variance, 10 * before) - before);
    if (this.usualVariance > before && time < this.youngUntil) {
      for (const filter of this.filters) filter.widen(this.usualVariance / before);
    }
    return Math.max(variance, Math.min(this.usualVariance, 4 * variance));
  }

  get isSteady(): boolean {
    return this.best.hits >= SETTLING_EPOCHS;
  }

  /** Whether it has proved itself, but too briefly to say anything of that time. A calibration is never given up. */
  hasLapsed(time: number): boolean {
    return this.isSteady && !this.surveyed && time - this.time > REACH * (this.time - this.start);
  }

  /** Undefined until the track has proved itself. */
  predict(time: number): OffsetPrediction | undefined {
    if (!this.isSteady || this.hasLapsed(time)) return undefined;
    const [still, drifting] = this.filters;
    const filter = this.best === still && this.samples <= SHORT_TRACK && drifting.showsDrift ? drifting : this.best;
    const { kalman } = filter;
    const interval = time - this.time;
    const variance = filter.varianceAfter(interval);
    return {
      value: kalman.state[OFFSET] + kalman.state[DRIFT] * interval,
      variance,
      settledVariance: Math.min(kalman.covariance[0], variance),
    };
  }
}
