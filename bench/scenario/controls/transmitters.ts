import type { Scene } from '../tracks/scene.js';
import { startAligned } from './alignment.js';
import { breaksContinuity, sendContinuing, skewBefore } from './continuity.js';
import { emissionOf } from './outputs.js';
import { mute, runsOn, send } from './playback.js';
import { PATCHED_CHAIN, type Stage } from './stage.js';
import { setDrums } from './switching.js';

export interface EmitOptions {
  /** A fractional frequency for each chain, added to its generator's carrier and sample clock. */
  detune?: readonly number[];
}

export interface Transmitters {
  /**
   * Plays a scene, with the rig's own cables and losses taken out. It is on the air when this resolves.
   * Generators on one reference are aligned, and those on two keep the skew that they have drifted to.
   * One whose waveform stays the same, at any level, does not restart.
   */
  emit(scene: Scene, options?: EmitOptions): Promise<void>;
  /** The next `emit` starts every generator anew. */
  off(): Promise<void>;
}

export function transmittersControl(stage: Stage): Transmitters {
  return {
    async emit(given, { detune = [] } = {}) {
      const signals = given.signals.map((one) =>
        stage.patched.includes(one.transmitter) ? { ...one, chain: PATCHED_CHAIN } : one,
      );
      const scene = { ...given, signals };
      let [emission, lead] = [emissionOf(scene, detune, stage), stage.lead];
      const pair = emission.outputs.filter(({ chain, shape }) => shape && chain <= PATCHED_CHAIN);
      const together = stage.sharedReference && pair.length === 2 && (detune[0] ?? 0) === (detune[PATCHED_CHAIN] ?? 0);
      const alignment = together && pair.every((one) => runsOn(stage, one)) ? stage.alignment : undefined;
      // A detuned waveform falls back to its reference at each start, so a scenario that detunes expects steps.
      const detuned = detune.some(Boolean);
      const continuing = !detuned && !stage.detuned && breaksContinuity(stage, emission);
      const before = continuing ? await skewBefore(stage) : undefined;
      if (stage.followed && !pair.every((one) => runsOn(stage, one))) stage.followed.skew = undefined;
      Object.assign(stage, { scene, alignment, detuned, attenuation: emission.attenuation, fade: 0 });
      if (together && alignment === undefined) {
        return startAligned(stage, () => {
          if (lead !== stage.lead) [emission, lead] = [emissionOf(scene, detune, stage), stage.lead];
          return emission;
        });
      }
      await setDrums(stage, stage.drumCount);
      if (continuing) return sendContinuing(stage, emission, before);
      await send(stage, emission, (output) => runsOn(stage, output));
    },
    async off() {
      stage.playing.clear();
      await silence(stage);
    },
  };
}

export function silence(stage: Stage): Promise<void> {
  stage.scene = { signals: [] };
  return mute(stage);
}
