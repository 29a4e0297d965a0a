// Time tags keep step, and an epoch is processed in time.
import { Measurement } from '../../../reports/verdicts/measurement.js';
import { epochIntervalOf } from '../../rigs/facts.js';
import { whereabouts, worstOf } from '../measures/evidence.js';
import { type History, lackingField, noOccasion, notGiven, tally, type Watched } from './tally.js';

/** s by which a tag may jitter, and the share by which its rate may be off: 610 signal periods are 0.06 % short. */
const [TAG_JITTER, TAG_RATE] = [1e-3, 1e-3];
/** Epochs that the receiver's queue holds. Later ones may be skipped because the bench was slow. */
const QUEUE = 16;

export function timeTags({ epochs, facts }: History): Watched {
  if (!facts.receiver.keepsTime) return notGiven('time tags of a running clock');
  const interval = epochIntervalOf(facts);
  let [began, steps] = [0, 0];
  const count = tally(epochs, ({ firmware: { time }, place }, i) => {
    if (place === 0) {
      [began, steps] = [time, 0];
      return undefined;
    }
    const step = time - epochs[i - 1].firmware.time;
    steps += place < QUEUE ? 1 : Math.max(1, Math.round(step / interval));
    const [passed, due] = [time - began, steps * interval];
    if (Math.abs(passed - due) <= TAG_JITTER + TAG_RATE * due) return 'met';
    const miss = `its time tags advanced by ${(1000 * passed).toFixed(1)} ms, where ${steps} epochs take ${(1000 * due).toFixed(1)} ms`;
    [began, steps] = [time, 0];
    return { miss };
  });
  return count ?? noOccasion('no two epochs were read in a row');
}

export function processingTime({ epochs }: History): Watched {
  if (epochs.length === 0) return noOccasion('no epoch was read');
  const stated = epochs.map(({ firmware }) => firmware).filter((epoch) => epoch.processingTime !== undefined);
  const slowest = worstOf(stated, (epoch) => epoch.processingTime ?? 0);
  if (!slowest)
    return {
      unwatched: 'withheld',
      reason: 'the data sheet has a processing budget, and no epoch stated its processing time',
    };
  const value = new Measurement(slowest.processingTime ?? 0, 's', {
    count: stated.length,
    detail: `That was ${whereabouts(slowest)}.`,
  });
  return lackingField(value, stated.length, epochs.length - stated.length);
}
