import { type Measurement, measured } from '../../../reports/verdicts/measurement.js';
import { Skipped } from '../../live/live-rig.js';
import { alignmentBound } from './alignment.js';
import type { Stage } from './stage.js';
import { PATCHED_CHAIN } from './state/patch-panel.js';
import { setReference } from './switching.js';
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
   * reference. The next `emit` aligns the generators without the drums, and then switches those in. It makes up for
   * their loss, but not for their length.
   */
  insert(request: { drums: number; on: readonly number[] }): Promise<InsertedCable>;
  /** Puts the second generator on the first chain's reference or on its own, while it goes on playing. It slips until it has locked. */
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
      await setReference(stage, true);
      stage.patch.request(drums, on);
      const length = stage.patch.length(PATCHED_CHAIN, drums);
      const uncertainty = stage.patch.uncertainty(alignmentBound(stage.facts), drums);
      return { electricalLength: measured(length, 'm', uncertainty, 'Cable lengths in the rig file') };
    },
    shareReference: (shared) => setReference(stage, shared),
  };
}
