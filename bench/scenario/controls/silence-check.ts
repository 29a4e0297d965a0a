import type { LiveRig } from '../../live/live-rig.js';
import { arrivingLevel, isOverloaded } from '../judge/reception.js';
import type { TrackEpoch } from '../tracks/track.js';
import { generatorOf } from './playback.js';
import type { Stage } from './stage.js';

/** dBm at the receiver: some 25 dB above the weakest signal that can be ranged. */
export const UNMISTAKABLE = -85;

/** Throws if the samples hold nothing from a generator that should be loud, so that the firmware is not blamed. */
export async function assertGeneratorsHeard(
  stage: Stage,
  epochs: readonly TrackEpoch[],
  listener: string,
): Promise<void> {
  const { facts, journal } = stage;
  const { scene, fade } = stage.air;
  if (scene.tone || isOverloaded(stage.truth(), stage.judge.sheet)) return;
  const heard = new Set(epochs.flatMap(({ ranges }) => ranges.map(({ transmitter }) => transmitter)));
  const silent = [...facts.chains.keys()].filter((index) => {
    const played = scene.signals.filter(({ chain = 0 }) => chain === index);
    return (
      played.some((signal) => arrivingLevel(signal) - fade > UNMISTAKABLE) &&
      !played.some(({ transmitter }) => heard.has(transmitter))
    );
  });
  if (silent.length === 0) return;
  const causes = await journal.perform('Ask the silent generators', (live) =>
    Promise.all(silent.map((chain) => whySilent(live, chain))),
  );
  const findings = silent.map((chain, i) => {
    return `no signal from ${facts.chains[chain].generator} reaches the ${listener}${causes[i]}`;
  });
  throw new Error(findings.join('; '));
}

/** Claims only what the generator's own state leaves open. */
async function whySilent(live: LiveRig, chain: number): Promise<string> {
  const generator = await generatorOf(live, chain);
  if (!(await generator.isRfOn())) return ': its RF is off, by another hand or by its own protection';
  const playing = await generator.isPlaying?.();
  if (playing === false) return ': its RF is on, but its waveform is not running';
  const trigger = playing ? '' : 'no trigger edge has come, ';
  return `, though its RF reads back on: ${trigger}the generator is dead, or a cable or relay is open`;
}
