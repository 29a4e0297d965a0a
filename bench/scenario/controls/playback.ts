// Putting outputs on the air, and taking them off.
import { isReferenceNote, startsInSteps } from '../../../instruments/drivers/vector-generator.js';
import type { Generator } from '../../../instruments/roles/index.js';
import type { LiveRig } from '../../live/live-rig.js';
import type { Emission, Output } from './outputs.js';
import type { Stage } from './stage.js';

/** s until every armed generator has seen an edge of the 0.5 Hz trigger. */
const TRIGGER_WAIT = 2.05;

export function generatorOf({ description, instruments }: LiveRig, chain: number): Promise<Generator> {
  return instruments.get(description.chains[chain].generator, 'generator');
}

/** Whether a chain's generator can change its level, and go off and on, while its waveform runs. */
export function canResume({ facts }: Stage, chain: number): boolean {
  return facts.generatorAbilities?.[chain].resumes ?? false;
}

/** Whether the generator already runs this waveform, and so need not restart. */
export function runsOn(stage: Stage, { chain, shape }: Output): boolean {
  if (shape === undefined || stage.air.attenuation === undefined) return false;
  return canResume(stage, chain) && stage.air.playing(chain)?.shape === shape;
}

/**
 * Sends an emission. Outputs that are `kept` run on and only take their new level; the others start together.
 * On the way the receiver never gets more than before or after: all that falls comes before all that rises.
 */
export async function send(stage: Stage, emission: Emission, kept: (output: Output) => boolean): Promise<void> {
  const { outputs, attenuation } = emission;
  const rise = ({ chain, level }: Output): number => level - (stage.air.playing(chain)?.level ?? -Infinity);
  const running = outputs.filter(kept);
  const inOrder = [...running.filter((one) => rise(one) <= 0), ...running.filter((one) => rise(one) > 0)];
  const fresh = outputs.filter((one) => !running.includes(one));
  const before = stage.air.attenuation;
  const meanwhile = Math.max(before ?? 0, attenuation);
  if (fresh.some(({ shape }) => shape)) stage.judge.signalBroke();
  // Before it is so, because this lights a warning lamp.
  stage.announce({ type: 'rf', on: true });
  const emit = async (live: LiveRig): Promise<void> => {
    for (const chain of live.description.chains.keys())
      if (!running.some((one) => one.chain === chain)) await (await generatorOf(live, chain)).rfOff();
    if (meanwhile !== before) await attenuate(live, meanwhile);
    for (const { chain, level } of inOrder) await (await generatorOf(live, chain)).transmit?.(level);
    await start(live, fresh);
    if (attenuation !== meanwhile) await attenuate(live, attenuation);
  };
  await stage.air.sending(outputs, attenuation, () => stage.journal.perform('Emit', emit));
}

/** Turns RF off on some chains, by default on all. Their waveforms run on unheard. */
export async function mute(stage: Stage, chains: readonly number[] = [...stage.facts.chains.keys()]): Promise<void> {
  await stage.journal.perform('RF off', async (live) => {
    for (const chain of chains) await (await generatorOf(live, chain)).rfOff();
  });
  stage.air.muted(chains);
  stage.judge.signalBroke();
  if (chains.length === stage.facts.chains.length) stage.announce({ type: 'rf', on: false });
}

/** Uploads take seconds and arming takes milliseconds, so all are loaded first to catch the same trigger edge. */
async function start(live: LiveRig, outputs: readonly Output[]): Promise<void> {
  const all = await Promise.all(
    outputs.map(async ({ chain, shape: _, ...output }) => ({
      chain,
      output,
      generator: await generatorOf(live, chain),
    })),
  );
  const stepwise = all.filter(({ generator, output }) => 'iq' in output && startsInSteps(generator));
  for (const { generator, output } of stepwise) if ('iq' in output) await generator.load?.(output);
  for (const { generator, output } of all.filter((one) => !stepwise.includes(one)))
    await pastReferenceNote(() => ('iq' in output ? generator.play(output) : generator.tone(output)));
  for (const { generator } of stepwise) await generator.arm?.();
  for (const { generator, output } of stepwise) await generator.transmit?.(output.level);

  const waveforms = all.filter(({ output }) => 'iq' in output);
  if (waveforms.length > 0) await live.clock.wait(TRIGGER_WAIT, live.signal);
  for (const { generator, chain } of waveforms) {
    if ((await generator.isPlaying?.()) !== false) continue;
    const name = live.description.chains[chain].generator;
    throw new Error(`${name} is armed, but its waveform has not started: no edge reaches its trigger input`);
  }
}

/** A user's driver may take the note that a reference switch left for a refusal. Reading the note has removed it. */
function pastReferenceNote(command: () => Promise<void>): Promise<void> {
  return command().catch((error) => (isReferenceNote(error) ? command() : Promise.reject(error)));
}

export async function attenuate({ description: { attenuator }, instruments }: LiveRig, setting: number): Promise<void> {
  if (attenuator) await (await instruments.get(attenuator.instrument, 'attenuator')).set(setting);
}
