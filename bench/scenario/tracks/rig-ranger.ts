// Ranging for measuring the rig. Unlike an estimator on trial, it may know the paths over which a signal was sent.
import type { Snapshot } from '../../../instruments/roles/index.js';
import { rangeAdaptively } from '../../../src/ranging/adaptive.js';
import { Kernel } from '../../../src/ranging/kernel.js';
import { phasesOf, type Replica } from '../../../src/signal/replica.js';
import { formatOf } from '../../receivers/epoch.js';
import { trackRanges } from './estimator.js';
import { matchedRange } from './matched-range.js';
import type { Signal } from './scene.js';
import type { TrackRange } from './track.js';

/**
 * Transmitters among the `known` signals are matched to their paths, and the others searched for their first path.
 * That search takes a cable's uneven gain for close echoes, and so errs by decimetres on a scope's clean record.
 */
export type RigRanger = (snapshot: Snapshot, known: readonly Signal[]) => TrackRange[];

export function rigRanger(replica: Replica): RigRanger {
  const transmitters = replica.flatMap((phases, index) => (phases ? index + 1 : []));
  let kept: Kernel | undefined;
  const kernelFor = (snapshot: Snapshot): Kernel => {
    const format = formatOf(snapshot);
    if (kept && JSON.stringify(kept.format) === JSON.stringify(format)) return kept;
    kept = new Kernel(format);
    for (const id of transmitters) kept.setReplica(id, phasesOf(replica, id));
    return kept;
  };
  return (snapshot, known) => {
    const kernel = kernelFor(snapshot);
    kernel.read(snapshot.samples);
    const jammers = kernel.clean();
    const ranges = transmitters.flatMap((id) => {
      const signal = known.find(({ transmitter }) => transmitter === id);
      return (
        (signal ? matchedRange(kernel.response(id, phasesOf(replica, id)), signal) : rangeAdaptively(kernel, id)) ?? []
      );
    });
    return trackRanges({ ranges, jammers, clipped: 0 });
  };
}
