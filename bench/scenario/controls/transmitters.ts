import type { Playback, Tone } from '../../../instruments/roles/index.js';
import { synthesize } from '../../../src/signal/synthesis.js';
import type { LiveRig } from '../../live/live-rig.js';
import type { Scene } from '../tracks/scene.js';
import { planLevels } from './level-plan.js';
import { PATCHED_CHAIN, type Stage } from './stage.js';

/** s until every armed generator has seen an edge of the 0.5 Hz trigger. */
const TRIGGER_WAIT = 2.05;

export interface EmitOptions {
  /** A fractional frequency for each chain, added to its generator's carrier and sample clock. */
  detune?: readonly number[];
}

export interface Transmitters {
  /** Plays a scene, with the rig's own cables and losses taken out. It is on the air when this resolves. */
  emit(scene: Scene, options?: EmitOptions): Promise<void>;
  off(): Promise<void>;
}

type Output = (Playback | Tone) & { chain: number };

export function transmittersControl(stage: Stage): Transmitters {
  return {
    async emit(given, { detune = [] } = {}) {
      const signals = given.signals.map((one) =>
        stage.patched.includes(one.transmitter) ? { ...one, chain: PATCHED_CHAIN } : one,
      );
      const scene = { ...given, signals };
      const outputs = outputsFor(scene, detune, stage);
      const plan = planLevels(
        outputs.map(({ chain, level }) => ({ chain, level, loss: stage.pathLoss(chain) })),
        stage.facts,
      );
      const moves = plan.attenuation !== stage.attenuation || stage.fade !== 0;
      Object.assign(stage, { scene, attenuation: plan.attenuation, fade: 0 });
      const leveled = outputs.map((output, i) => ({ ...output, level: plan.levels[i] }));
      // Before it is so, because this lights a warning lamp.
      stage.announce({ type: 'rf', on: true });
      await stage.journal.perform('Emit', (live) => send(live, leveled, moves ? plan.attenuation : undefined));
    },
    off: () => silence(stage),
  };
}

export async function silence(stage: Stage): Promise<void> {
  stage.scene = { signals: [] };
  await stage.journal.perform('RF off', (live) => turnOff(live));
  stage.announce({ type: 'rf', on: false });
}

/** What each chain's generator plays, with levels as at the receiver. */
function outputsFor({ signals, tone }: Scene, detune: readonly number[], { facts, replica }: Stage): Output[] {
  const chains = [...new Set(signals.map(({ chain = 0 }) => chain))];
  if (tone && chains.includes(PATCHED_CHAIN))
    throw new RangeError('a tone takes the second generator, so no transmitter can be on it');
  const highest = Math.max(...chains, tone ? PATCHED_CHAIN : -1);
  if (highest < 0) throw new RangeError('the scene is empty; use `transmitters.off()`');
  if (highest >= facts.chains.length)
    throw new RangeError(`the scene needs ${highest + 1} chains, and the rig has ${facts.chains.length}`);

  const waveforms = chains.map((chain): Output => {
    const cable = facts.chains[chain].cable.electricalLength;
    const emissions = signals
      .filter((signal) => (signal.chain ?? 0) === chain)
      .map(({ transmitter, level, range, paths = [{ range, gain: 1, phase: 0 }] }) => ({
        transmitter,
        level,
        paths: paths.map((path) => ({ ...path, range: path.range - cable })),
      }));
    const { iq, level, sampleRate, frequency } = synthesize(emissions, replica);
    const rate = 1 + (detune[chain] ?? 0);
    return { chain, iq, level, sampleRate: sampleRate * rate, frequency: frequency * rate };
  });
  return tone ? [...waveforms, { ...tone, chain: PATCHED_CHAIN }] : waveforms;
}

async function send(live: LiveRig, outputs: readonly Output[], newAttenuation: number | undefined): Promise<void> {
  const { chains, attenuator } = live.description;
  // All off first: an old level must meet neither a new attenuation nor another chain's new level.
  await turnOff(live);
  if (attenuator && newAttenuation !== undefined)
    await (await live.instruments.get(attenuator.instrument, 'attenuator')).set(newAttenuation);
  for (const { chain, ...output } of outputs) {
    const generator = await live.instruments.get(chains[chain].generator, 'generator');
    await ('iq' in output ? generator.play(output) : generator.tone(output));
  }
  await live.clock.wait(TRIGGER_WAIT, live.signal);
}

async function turnOff({ description, instruments }: LiveRig): Promise<void> {
  for (const { generator } of description.chains) await (await instruments.get(generator, 'generator')).rfOff();
}
