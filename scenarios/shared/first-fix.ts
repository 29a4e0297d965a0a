import { horizontalError, join, type Observed, type Rig, type TrackEpoch } from 'ilt-bench';

/**
 * Reads the receiver until it has kept a fix within `tolerance` m for half a second, or `limit` seconds are well past.
 * `time` is that of the first of those fixes, s; infinite if there was none.
 */
export async function awaitLastingFix(
  receiver: Rig['receiver'],
  limit: number,
  tolerance: number,
): Promise<Observed & { time: number }> {
  const isGood = (epoch: TrackEpoch): boolean => horizontalError(epoch) <= tolerance;
  const epochs = Math.max(Math.round(0.5 / receiver.fixInterval), 2);
  const holds = ({ firmware }: Observed): boolean => Boolean(firmware.lacks.fixes) || firmware.epochs.every(isGood);
  const reads: Observed[] = [];
  do reads.push(await receiver.capture(epochs, { wait: false }));
  while (!holds(reads[reads.length - 1]) && reads.length * epochs * receiver.fixInterval < limit + 2);
  const all = join(reads);
  const first = all.firmware.epochs[all.firmware.epochs.findLastIndex((epoch) => !isGood(epoch)) + 1];
  return { ...all, time: first?.time ?? Infinity };
}
