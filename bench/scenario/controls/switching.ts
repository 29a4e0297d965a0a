// Moving the patch, by its switches or by the operator's hands.
import { cablesBack, instruct, type LiveRig } from '../../live/live-rig.js';
import { awaitLock } from '../../live/reference-lock.js';
import type { SwitchName } from '../../rigs/description.js';
import type { Plugging } from '../../virtual/physics/wiring.js';
import { generatorOf, mute } from './playback.js';
import type { Stage } from './stage.js';
import { PATCHED_CHAIN } from './state/patch-panel.js';

/** s; a box answers before its contacts are at rest, which takes a coaxial relay some 20 ms. */
const RELAY_SETTLING = 0.25;

/** No drums and separate references, as each scenario finds the patch. RF must be off. */
export async function resetPatch(live: LiveRig): Promise<void> {
  const { patch } = live.description;
  if (!patch) return;
  await throwSwitches(live, [...patch.drums.flatMap(({ switches }) => switches), ...patch.referenceSwitches], false);
  if (live.cables.changedByHand) {
    await replug(live, cablesBack(live.description), { drums: 0, sharedReference: false });
    live.cables.changedByHand = false;
  }
  await awaitLock(live, await generatorOf(live, PATCHED_CHAIN));
}

/** RF goes off first, except on the chains in `stayOn`. */
export async function setDrums(stage: Stage, count: number, stayOn: readonly number[] = []): Promise<void> {
  const before = stage.patch.drumsInLine;
  if (count === before) return;
  const { chains, patch } = stage.facts;
  await mute(
    stage,
    [...chains.keys()].filter((chain) => !stayOn.includes(chain)),
  );
  const changed = patch?.drums.slice(Math.min(before, count), Math.max(before, count)) ?? [];
  const wanted = count === 0 ? 'no drum' : count === 1 ? 'drum 1' : `drums 1 to ${count}`;
  const rf = stayOn.length > 0 ? 'RF has to stay on' : 'RF is off';
  await stage.journal.perform('Change the drums', async (live) => {
    await throwSwitches(
      live,
      changed.flatMap(({ switches }) => switches),
      count > before,
    );
    if (changed.every(({ switches }) => switches.length > 0)) return;
    await replug(live, `${rf}. Connect ${chains[PATCHED_CHAIN].generator} to the combiner through ${wanted}.`, {
      drums: count,
    });
  });
  stage.patch.drumsSwitched(count);
}

/** Returns once the generator has locked again. Meanwhile it has slipped, so it is no longer aligned. */
export async function setReference(stage: Stage, shared: boolean): Promise<void> {
  if (shared === stage.patch.sharesReference) return;
  const { chains, patch } = stage.facts;
  const { generator } = chains[PATCHED_CHAIN];
  const source = `the reference of chain ${chains[shared ? 0 : PATCHED_CHAIN].name}`;
  stage.air.forgetWaveforms(PATCHED_CHAIN);
  stage.skew.loseAlignment();
  await stage.journal.perform('Change the reference', async (live) => {
    if (patch?.referenceSwitches.length) await throwSwitches(live, patch.referenceSwitches, shared);
    else await replug(live, `Feed ${generator} with 10 MHz and trigger from ${source}.`, { sharedReference: shared });
    if (!(await awaitLock(live, await generatorOf(live, PATCHED_CHAIN))))
      throw new Error(`${generator} does not lock to ${source}; check the 10 MHz through the patch`);
  });
  stage.patch.referenceSwitched(shared);
}

/** On a virtual rig the simulator lends the hands. */
async function replug(live: LiveRig, instruction: string, change: Plugging): Promise<void> {
  await instruct(live, instruction);
  live.cables.changedByHand = true;
  await live.simulator?.replug(change);
}

async function throwSwitches(live: LiveRig, switches: readonly SwitchName[], inserted: boolean): Promise<void> {
  for (const { instrument, name } of switches)
    await (await live.instruments.get(instrument, 'switch')).set(name, inserted ? 2 : 1);
  if (switches.length > 0) await live.clock.wait(RELAY_SETTLING, live.signal);
}
