import type { Scene } from '../tracks/scene.js';
import { startAligned } from './alignment.js';
import { breaksContinuity, sendContinuing, skewBefore } from './continuity.js';
import { emissionOf } from './outputs.js';
import { mute, runsOn, send } from './playback.js';
import type { Stage } from './stage.js';
import { PATCHED_CHAIN } from './state/patch-panel.js';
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
      const { air, patch, skew } = stage;
      const scene = { ...given, signals: given.signals.map((one) => patch.routed(one)) };
      let [emission, lead] = [emissionOf(scene, detune, stage), skew.lead];
      const pair = emission.outputs.filter(({ chain, shape }) => shape && chain <= PATCHED_CHAIN);
      const together = patch.sharesReference && pair.length === 2 && (detune[0] ?? 0) === (detune[PATCHED_CHAIN] ?? 0);
      const restarts = !pair.every((one) => runsOn(stage, one));
      // A detuned waveform falls back to its reference at each start, so a scenario that detunes expects steps.
      const detuned = detune.some(Boolean);
      const continuing = !detuned && !air.isDetuned && breaksContinuity(stage, emission);
      const before = continuing ? await skewBefore(stage) : undefined;
      if (restarts) skew.restarted();
      if (restarts || !together) skew.loseAlignment();
      air.begin(scene, emission.attenuation, detuned);
      stage.judge.scenePlayed(stage.truth());
      if (together && skew.alignment === undefined) {
        return startAligned(stage, () => {
          if (lead !== skew.lead) [emission, lead] = [emissionOf(scene, detune, stage), skew.lead];
          return emission;
        });
      }
      await setDrums(stage, patch.drumsRequested);
      if (continuing) return sendContinuing(stage, emission, before);
      await send(stage, emission, (output) => runsOn(stage, output));
    },
    async off() {
      stage.air.forgetWaveforms();
      await silence(stage);
    },
  };
}

export function silence(stage: Stage): Promise<void> {
  stage.air.show({ signals: [] });
  return mute(stage);
}
