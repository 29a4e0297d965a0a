// One generator in the place of two: the second oscillator's drift is computed into the sequence.
import { SPEED_OF_LIGHT } from '../../../src/signal/plan.js';
import type { RigFacts } from '../../rigs/facts.js';
import type { Route, Steps } from '../tracks/route.js';
import { delayed, type Scene } from '../tracks/scene.js';

/** The fractional frequency between the two oscillators of the published set-up. */
const USUAL_DRIFT = 8.5e-8;

export const EMULATED =
  "EMULATED: one generator played both chains, with the drift computed into its sequence and no oscillator's noise.";

export interface Drift {
  /** The rig has one generator, so only a route can play a second chain. Otherwise `references` is there too. */
  readonly emulated: boolean;
}

export function emulatesDrift({ chains }: RigFacts, route: Route): boolean {
  return chains.length === 1 && route.sceneAt(0).signals.some(({ chain }) => chain === 1);
}

/** With the second chain so many metres late, and played by the first generator. */
export function onOneGenerator(scene: Scene, metres: number): Scene {
  const second = scene.signals.filter(({ chain }) => chain === 1).map(({ transmitter }) => transmitter);
  const signals = delayed(scene, second, metres).signals.map((one) => (one.chain === 1 ? { ...one, chain: 0 } : one));
  return { ...scene, signals };
}

/** What to play for these steps. The clock drifts during the lead-in too. A fast one shortens ranges. */
export function withDrift({ scenes, step }: Steps, leadSteps: number, drift = USUAL_DRIFT): Scene[] {
  return [...Array<Scene>(leadSteps).fill(scenes[0]), ...scenes].map((scene, i) =>
    onOneGenerator(scene, -drift * SPEED_OF_LIGHT * step * i),
  );
}
