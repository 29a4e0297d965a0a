import { sum } from '../../../src/numerics/statistics.js';
import { type Signal, totalLevel } from '../tracks/scene.js';
import type { TrackEpoch } from '../tracks/track.js';
import type { Stage } from './stage.js';

/** dBm at the receiver: some 25 dB above the weakest signal that can be ranged. */
const UNMISTAKABLE = -85;
/** dB below the maximum input from which a receiver may be too overdriven to hear anything. */
const OVERLOAD_MARGIN = 30;

/** Throws if the samples hold nothing from a generator that should be loud, so that the firmware is not blamed. */
export function assertGeneratorsHeard(
  { scene, facts, fade }: Stage,
  epochs: readonly TrackEpoch[],
  listener: string,
): void {
  if (scene.tone) return;
  const heard = new Set(epochs.flatMap(({ ranges }) => ranges.map(({ transmitter }) => transmitter)));
  const arriving = ({ level, paths }: Signal): number =>
    level - fade + 10 * Math.log10(paths ? sum(paths.map(({ gain }) => gain * gain)) : 1);
  const overloaded = totalLevel(scene.signals.map(arriving)) > facts.receiver.maxInput - OVERLOAD_MARGIN;
  const silent = facts.chains.filter((_, index) => {
    const played = scene.signals.filter(({ chain = 0 }) => chain === index);
    return (
      played.some((signal) => arriving(signal) > UNMISTAKABLE) &&
      !played.some(({ transmitter }) => heard.has(transmitter))
    );
  });
  if (silent.length === 0 || overloaded) return;
  const names = silent.map(({ generator }) => generator).join(' or ');
  throw new Error(
    `no signal from ${names} reaches the ${listener}, though RF is on: the generator is dead, or a cable is open`,
  );
}
