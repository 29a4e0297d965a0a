// Joins the device under test with the source of its samples, where that is another instrument.
import type { Receiver } from '../../instruments/roles/index.js';
import type { LiveRig } from '../live/live-rig.js';
import type { SampledEpoch } from './epoch.js';
import { plausibleEpoch } from './plausible.js';
import { scopeEpochs } from './scope-samples.js';

/** The device under test, if the rig talks to one. */
export async function deviceOf({ description, instruments }: LiveRig): Promise<Receiver | undefined> {
  const name = description.receiver.instrument;
  return name === undefined ? undefined : instruments.get(name, 'receiver');
}

/** Exactly `count` epochs, each with all that the rig can give. */
export async function* receiverEpochs(live: LiveRig, count: number): AsyncIterable<SampledEpoch> {
  const { instrument, samples } = live.description.receiver;
  const results = (await deviceOf(live))?.capture(count, live.signal)[Symbol.asyncIterator]();
  const snapshots = samples === undefined ? undefined : sampleEpochs(live, samples, count)[Symbol.asyncIterator]();
  const next = async (
    source: AsyncIterator<SampledEpoch> | undefined,
    name: string | undefined,
    taken: number,
  ): Promise<SampledEpoch | undefined> => {
    const step = await source?.next();
    if (step?.done) throw new Error(`${name} gave ${taken} of ${count} epochs`);
    return step?.value;
  };
  try {
    for (let taken = 0; taken < count; taken++) {
      const [result, sampled] = await Promise.all([next(results, instrument, taken), next(snapshots, samples, taken)]);
      yield plausibleEpoch({
        time: Number.NaN,
        ...sampled,
        ...result,
        snapshot: sampled?.snapshot ?? result?.snapshot,
      });
    }
    // Lets each source run to its own end, so that it does not take the capture for one cut short.
    await Promise.all([results?.next(), snapshots?.next()]);
  } finally {
    await Promise.allSettled([results?.return?.(), snapshots?.return?.()]);
  }
}

async function* sampleEpochs(live: LiveRig, name: string, count: number): AsyncIterable<SampledEpoch> {
  if (live.instruments.names('scope').includes(name)) yield* scopeEpochs(live, count);
  else yield* (await live.instruments.get(name, 'receiver')).capture(count, live.signal);
}
