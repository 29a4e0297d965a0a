// Gives firmwares the very same stored samples, one epoch after another.
import { DRIVERS } from '../../instruments/drivers/catalog.js';
import { InstrumentError } from '../../instruments/errors.js';
import type { Receiver } from '../../instruments/roles/index.js';
import { messageOf } from '../../src/errors.js';
import type { Pressures } from '../../src/positioning/types.js';
import { plausibleEpoch } from '../receivers/plausible.js';
import { localFix, receiverSetup } from '../scenario/controls/receiver-terms.js';
import type { Track } from '../scenario/tracks/track.js';
import { type BareDevice, START_PATIENCE, withLastWords } from './bare-device.js';
import type { Recording, Step } from './recordings.js';
import { asReceiverSamples } from './snapshots.js';

export interface FedTrack extends Track {
  /** Why it stopped giving results, if it did. Later epochs count as missing. */
  failure?: string;
}

/** One firmware's pass through one recording. */
class Pass {
  readonly track: FedTrack;
  private pressures?: Pressures;

  constructor(
    private readonly device: BareDevice,
    private readonly receiver: Receiver,
    label: string,
  ) {
    this.track = { label, epochs: [], lacks: {} };
  }

  async take(step: Step, samples?: Int16Array): Promise<void> {
    const known = 'known' in step ? step.known : undefined;
    const epoch = known && { time: known.time, truth: known.truth, pressures: known.pressures, ranges: [] };
    if (epoch) this.track.epochs.push(epoch);
    if (this.track.failure) return;
    try {
      if ('setup' in step) await this.receiver.configure?.(receiverSetup(step.setup, step.setup?.site.origin));
      if (epoch?.pressures && epoch.pressures !== this.pressures)
        await this.receiver.injectPressures?.(epoch.pressures);
      this.pressures = epoch?.pressures;
      const given = epoch && samples && (await this.receiver.process?.(epoch.time, samples));
      const { ranges, fix } = given ? plausibleEpoch(given) : {};
      if (epoch) Object.assign(epoch, { ranges, fix: fix && localFix(fix, undefined) });
    } catch (error) {
      if (!(error instanceof InstrumentError)) throw error;
      this.track.failure = withLastWords(`at epoch ${this.track.epochs.length}: ${error.message}`, this.device);
    }
  }
}

/** The known track first, and then one for each device. Programs start afresh. */
export async function feed(
  recording: Recording,
  knownLabel: string,
  devices: readonly BareDevice[],
): Promise<FedTrack[]> {
  const known: FedTrack = { label: knownLabel, epochs: [], lacks: {} };
  const receivers: Receiver[] = [];
  try {
    const passes: Pass[] = [];
    for (const device of devices) {
      await device.program?.restart();
      const version = await versionOf(device);
      receivers.push(await open(device));
      passes.push(new Pass(device, receivers[passes.length], `${device.connection.name} ${version}`));
    }
    for (const step of recording.steps) {
      const samples = 'snapshot' in step ? asReceiverSamples(step.snapshot) : undefined;
      if ('known' in step) known.epochs.push(step.known);
      await Promise.all(passes.map((pass) => pass.take(step, samples)));
    }
    return [known, ...passes.map(({ track }) => track)];
  } finally {
    await Promise.all(receivers.map((receiver) => receiver.close()));
  }
}

async function open({ connection }: BareDevice, timeout = connection.timeout): Promise<Receiver> {
  return (await DRIVERS['ilt-receiver'].open({ ...connection, timeout }, {})) as Receiver;
}

async function versionOf(device: BareDevice): Promise<string> {
  const receiver = await open(device, START_PATIENCE);
  try {
    return (await receiver.identify()).firmware;
  } catch (error) {
    throw new Error(withLastWords(messageOf(error), device));
  } finally {
    await receiver.close();
  }
}
