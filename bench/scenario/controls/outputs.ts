// From a scene to what each generator plays.
import type { Playback, Tone } from '../../../instruments/roles/index.js';
import { synthesize } from '../../../src/signal/synthesis.js';
import type { Scene } from '../tracks/scene.js';
import { planLevels } from './level-plan.js';
import type { Stage } from './stage.js';
import { PATCHED_CHAIN } from './state/patch-panel.js';

/** Waveforms of one `shape` differ at most in their level. A tone has none. */
export type Output = (Playback | Tone) & { chain: number; shape?: string };

export interface Emission {
  /** With the levels that the generators are set to. */
  outputs: Output[];
  /** dB */
  attenuation: number;
}

/** Throws if the rig cannot play the scene, or the receiver would get too much. */
export function emissionOf(scene: Scene, detune: readonly number[], stage: Stage): Emission {
  const outputs = outputsFor(scene, detune, stage);
  const { levels, attenuation } = planLevels(
    outputs.map(({ chain, level }) => ({ chain, level, loss: stage.patch.pathLoss(chain) })),
    stage.facts,
  );
  return { outputs: outputs.map((output, i) => ({ ...output, level: levels[i] })), attenuation };
}

/** With levels as at the receiver. */
export function outputsFor(
  { signals, tone }: Scene,
  detune: readonly number[],
  { facts, replica, skew }: Stage,
): Output[] {
  const chains = [...new Set(signals.map(({ chain = 0 }) => chain))];
  if (tone && chains.includes(PATCHED_CHAIN))
    throw new RangeError('a tone takes the second generator, so no transmitter can be on it');
  const highest = Math.max(...chains, tone ? PATCHED_CHAIN : -1);
  if (highest < 0) throw new RangeError('the scene is empty; use `transmitters.off()`');
  if (highest >= facts.chains.length)
    throw new RangeError(`the scene needs ${highest + 1} chains, and the rig has ${facts.chains.length}`);

  const waveforms = chains.map((chain): Output => {
    const early = facts.chains[chain].cable.electricalLength + (chain === PATCHED_CHAIN ? skew.lead : 0);
    const own = signals.filter((signal) => (signal.chain ?? 0) === chain);
    const emissions = own.map(({ transmitter, level, range, paths = [{ range, gain: 1, phase: 0 }] }) => ({
      transmitter,
      level,
      paths: paths.map((path) => ({ ...path, range: path.range - early })),
    }));
    const { iq, level, sampleRate, frequency } = synthesize(emissions, replica);
    const rate = 1 + (detune[chain] ?? 0);
    const shape = JSON.stringify([rate, own.map((one) => ({ ...one, level: (one.level - own[0].level).toFixed(6) }))]);
    return { chain, shape, iq, level, sampleRate: sampleRate * rate, frequency: frequency * rate };
  });
  return tone ? [...waveforms, { ...tone, chain: PATCHED_CHAIN }] : waveforms;
}
