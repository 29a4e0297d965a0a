import type { ReferencePoint, Site } from '../../../src/positioning/site.js';
import { instruct } from '../../live/live-rig.js';
import { sceneAt } from '../tracks/scene.js';
import type { Stage } from './stage.js';
import type { Transmitters } from './transmitters.js';

export interface SiteControl {
  /** The rig's site file. */
  readonly layout: Site;
  readonly points: readonly ReferencePoint[];
  /** Brings the receiver to a point: the generators play it, or, under real transmitters, the operator carries it there. */
  moveTo(point: ReferencePoint): Promise<void>;
}

export function siteControl(stage: Stage, layout: Site, transmitters: Transmitters): SiteControl {
  const generators = stage.facts.chains.length;
  return {
    layout,
    points: layout.points ?? [],
    async moveTo(point) {
      const scene = sceneAt(layout, point);
      if (generators > 0) {
        // Chains that the rig has no generator for share its last one.
        const signals = scene.signals.map((signal) => ({
          ...signal,
          chain: Math.min(signal.chain ?? 0, generators - 1),
        }));
        return transmitters.emit({ ...scene, signals });
      }
      await stage.journal.perform('Move the receiver', (live) =>
        instruct(live, `Put the receiver's antenna on point ${point.name}.`),
      );
      stage.air.show({ ...scene, uncertainty: point.uncertainty });
      stage.judge.signalBroke();
    },
  };
}
