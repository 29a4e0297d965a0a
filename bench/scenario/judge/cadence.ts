// When a receiver that states its rate of fixes owes the next one.
import type { DataSheet } from '../../../reports/record/data-sheet.js';
import { distance, type Point } from '../../../src/geodesy/types.js';
import type { TrackEpoch } from '../tracks/track.js';

/** `repeated` and `absent` are epochs in which a new fix was due. */
export type Beat = 'new' | 'between' | 'repeated' | 'absent';

/** The share by which a rate may fall short, since fixes and epochs may run on different clocks. */
const RATE_TOLERANCE = 0.002;

export class Cadence {
  /** Epochs from one fix to the next, and since a fix was last on time. */
  private readonly period: number;
  private age = 0;
  private lastFix?: { position: Point; truth?: Point; time: number };
  private lastTime = -Infinity;

  constructor(
    private readonly sheet: DataSheet,
    /** s between epochs */
    private readonly interval: number,
  ) {
    this.period = sheet.fixRate ? Math.max(1 / (sheet.fixRate * interval), 1) : 1;
  }

  /** The receiver has forgotten its position, and with it when it last had one. */
  restart(): void {
    [this.age, this.lastFix] = [0, undefined];
  }

  beatOf({ time, fix: { position } = { status: '', clocks: {} }, truth }: TrackEpoch): Beat {
    const { sheet, period, interval, lastFix } = this;
    if (sheet.fixRate === undefined) return position ? 'new' : 'absent';
    // A fix may have come while the bench was not reading.
    const unread = Math.round((time - this.lastTime) / interval) - 1;
    if (unread > 0 && time - (lastFix?.time ?? -Infinity) > (period - 0.5) * interval) this.age = 0;
    this.lastTime = time;
    // A fix may be one epoch late, if later ones make up for it.
    const isDue = period === 1 || ++this.age >= period + 1;

    const repeats = position && lastFix && distance(position, lastFix.position) === 0;
    const moved = truth.position && lastFix?.truth ? distance(truth.position, lastFix.truth) : 0;
    const isNew = position && (!repeats || (isDue && moved < sheet.resolution));
    if (!isNew && !isDue) return 'between';
    this.age = Math.max(this.age - period * (1 + RATE_TOLERANCE), 0);
    if (!isNew) return position ? 'repeated' : 'absent';
    this.lastFix = { position, truth: truth.position, time };
    return 'new';
  }
}
