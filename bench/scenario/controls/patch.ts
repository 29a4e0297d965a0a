import { type Measurement, measured } from '../../../reports/verdicts/measurement.js';
import { sum } from '../../../src/numerics/statistics.js';
import { cablesBack, instruct, type LiveRig, Skipped } from '../../live/live-rig.js';
import type { SwitchName } from '../../rigs/description.js';
import type { Plugging } from '../../virtual/physics/wiring.js';
import { PATCHED_CHAIN, type Stage } from './stage.js';
import { silence } from './transmitters.js';

export interface InsertedCable {
  /** By how much the path is longer, with its uncertainty. */
  electricalLength: Measurement;
}

export interface Patch {
  /** How many drums the rig has. */
  readonly drums: number;
  /**
   * Turns RF off, puts the transmitters in `on` behind the first `drums` drums, and feeds both generators from one
   * reference. The next `emit` makes up for the drums' loss, but not for their length.
   */
  insert(request: { drums: number; on: readonly number[] }): Promise<InsertedCable>;
  /** Puts the second generator on the first chain's reference or on its own, while it goes on playing. */
  shareReference(shared: boolean): Promise<void>;
}

export function patchControl(stage: Stage): Patch {
  const available = stage.facts.patch?.drums.length ?? 0;
  return {
    drums: available,
    async insert({ drums, on }) {
      if (!Number.isInteger(drums) || drums < 0) throw new RangeError(`cannot insert ${drums} drums`);
      if (drums > available) throw new Skipped(`it needs ${drums} drums, and the rig has ${available}`);
      await silence(stage);
      await setDrums(stage, drums);
      await setReference(stage, true);
      stage.patched = on;
      const length = sum(stage.drums(PATCHED_CHAIN).map(({ electricalLength }) => electricalLength));
      return { electricalLength: measured(length, 'm', stage.patchUncertainty()) };
    },
    shareReference: (shared) => setReference(stage, shared),
  };
}

/** No drums and separate references, as each scenario finds the patch. RF must be off. */
export async function resetPatch(live: LiveRig): Promise<void> {
  const { drums = [], referenceSwitches = [] } = live.description.patch ?? {};
  await throwSwitches(live, [...drums.flatMap(({ switches }) => switches), ...referenceSwitches], false);
  if (!live.cables.changedByHand) return;
  await replug(live, cablesBack(live.description), { drums: 0, sharedReference: false });
  live.cables.changedByHand = false;
}

/** On a virtual rig the simulator lends the hands. */
async function replug(live: LiveRig, instruction: string, change: Plugging): Promise<void> {
  await instruct(live, instruction);
  live.cables.changedByHand = true;
  await live.simulator?.replug(change);
}

async function setDrums(stage: Stage, count: number): Promise<void> {
  const before = stage.drumCount;
  if (count === before) return;
  const { chains, patch } = stage.facts;
  const changed = patch?.drums.slice(Math.min(before, count), Math.max(before, count)) ?? [];
  const wanted = count === 0 ? 'no drum' : count === 1 ? 'drum 1' : `drums 1 to ${count}`;
  await stage.journal.perform('Change the drums', async (live) => {
    await throwSwitches(
      live,
      changed.flatMap(({ switches }) => switches),
      count > before,
    );
    if (changed.every(({ switches }) => switches.length > 0)) return;
    await replug(live, `RF is off. Connect ${chains[PATCHED_CHAIN].generator} to the combiner through ${wanted}.`, {
      drums: count,
    });
  });
  stage.drumCount = count;
}

async function setReference(stage: Stage, shared: boolean): Promise<void> {
  if (shared === stage.sharedReference) return;
  const { chains, patch } = stage.facts;
  await stage.journal.perform('Change the reference', async (live) => {
    if (patch?.referenceSwitches.length) return throwSwitches(live, patch.referenceSwitches, shared);
    const source = chains[shared ? 0 : PATCHED_CHAIN].name;
    await replug(
      live,
      `Feed ${chains[PATCHED_CHAIN].generator} with 10 MHz and trigger from the reference of chain ${source}.`,
      { sharedReference: shared },
    );
  });
  stage.sharedReference = shared;
}

async function throwSwitches(
  { instruments }: LiveRig,
  switches: readonly SwitchName[],
  inserted: boolean,
): Promise<void> {
  for (const { instrument, name } of switches)
    await (await instruments.get(instrument, 'switch')).set(name, inserted ? 2 : 1);
}
