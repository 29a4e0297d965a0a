// A receiver's time tags may have any origin, but they must run forwards, and no faster than time does.
import type { Receiver } from '../../instruments/roles/index.js';
import type { LiveRig } from '../live/live-rig.js';

/** s by which a tag may run ahead, and the share of the elapsed time that a poor crystal adds. */
const [SLACK, RATE_ERROR] = [2, 1e-3];

/** The rig's time and this computer's, s. A receiver that is not simulated follows the second. */
type Moment = [rig: number, wall: number];

const momentOf = async ({ clock }: LiveRig): Promise<Moment> => [await clock.now(), performance.now() / 1000];

export class TimeTags {
  private static readonly known = new WeakMap<Receiver, TimeTags>();
  /** The latest tag, and when the capture that brought it began. */
  private last?: { tag: number; since: Moment };
  private captureBegan: Moment = [0, 0];

  private constructor(private readonly device: Receiver) {}

  static of(device: Receiver): TimeTags {
    const tags = TimeTags.known.get(device) ?? new TimeTags(device);
    TimeTags.known.set(device, tags);
    return tags;
  }

  /** After a power cycle. */
  forget(): void {
    this.last = undefined;
  }

  async beginCapture(live: LiveRig): Promise<void> {
    if (this.device.keepsTime) this.captureBegan = await momentOf(live);
    else this.forget();
  }

  /** What is wrong with this tag, coming after those before it. */
  async flawOf(tag: number, live: LiveRig): Promise<string | undefined> {
    if (!Number.isFinite(tag)) return `a time tag is ${tag}`;
    const { last, device } = this;
    this.last = { tag, since: this.captureBegan };
    if (!last) return undefined;
    const step = tag - last.tag;
    const way = `from ${show(last.tag)} to ${show(tag)}`;
    if (step < 0) return `its time tag went back ${way}`;
    if (!device.keepsTime) return undefined;
    if (step === 0) return `its time tag stood still at ${show(tag)}`;
    if (step < SLACK) return undefined;
    const elapsed = Math.max(...(await momentOf(live)).map((now, i) => now - last.since[i]));
    if (step < SLACK + (1 + RATE_ERROR) * elapsed) return undefined;
    return `its time tag jumped ${way}, while at most ${show(elapsed)} passed`;
  }
}

function show(seconds: number): string {
  return `${Number(seconds.toFixed(3))} s`;
}
