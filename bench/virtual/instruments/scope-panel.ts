// Commands that public drivers send as a matter of course, in the form that all three makers share.
import { type Command, setting, type Value } from '../scpi/index.js';
import type { Acquisition } from './acquisition.js';

/** Settings that are kept and read back, and do not change a record. `*RST` restores them. */
export class Panel {
  private readonly restorers: (() => void)[] = [];

  /** A header with `#` is kept `count` times. */
  keep<T>(header: string, value: Value<T>, preset: T, count = 1): Command[] {
    const cells = Array.from({ length: count }, () => ({ value: preset }));
    this.restorers.push(() => {
      for (const cell of cells) cell.value = preset;
    });
    return setting(header, value, cells, 'value');
  }

  reset(): void {
    for (const restore of this.restorers) restore();
  }
}

export type Measurement = 'max' | 'min' | 'peakToPeak' | 'mean' | 'rms' | 'frequency' | 'period';

/** From a channel's record, in V, Hz or s. NaN where it has less than one period. */
export function measure(acquisition: Acquisition, channel: number, what: Measurement): number {
  const codes = acquisition.codes(channel);
  const { voltsPerCode, centre, sampleRate } = acquisition.scaling(channel);
  const volts = Float64Array.from(codes, (code) => code * voltsPerCode + centre);
  let [max, min, sum, squares] = [-Infinity, Infinity, 0, 0];
  for (const value of volts) {
    max = Math.max(max, value);
    min = Math.min(min, value);
    sum += value;
    squares += value ** 2;
  }
  const period = periodOf(volts, min, max) / sampleRate;
  const [mean, rms] = [sum / volts.length, Math.sqrt(squares / volts.length)];
  return { max, min, peakToPeak: max - min, mean, rms, frequency: 1 / period, period }[what];
}

/** Samples between rises through the middle, each from the lowest quarter. */
function periodOf(volts: Float64Array, min: number, max: number): number {
  const rises: number[] = [];
  let low = false;
  for (let i = 0; i < volts.length; i++) {
    if (volts[i] < min + (max - min) / 4) low = true;
    else if (low && volts[i] > (min + max) / 2) {
      rises.push(i);
      low = false;
    }
  }
  return rises.length < 2 ? Number.NaN : (rises[rises.length - 1] - rises[0]) / (rises.length - 1);
}

/** Sets each channel that is on so that its signal spans about six divisions, and lets the scope run. */
export function autoscale(acquisition: Acquisition): void {
  acquisition.run();
  for (const [i, channel] of acquisition.channels.entries()) {
    if (!channel.on) continue;
    Object.assign(channel, { scale: 10, centre: 0, position: 0 });
    // Each pass sees a signal that was within one step of the converter in the pass before.
    for (let pass = 0; pass < 3; pass++) {
      const peak = Math.max(measure(acquisition, i + 1, 'max'), -measure(acquisition, i + 1, 'min'));
      channel.scale = Math.min(10, Math.max(1e-3, Number(((peak + channel.scale / 25) / 3).toPrecision(2))));
    }
  }
}
