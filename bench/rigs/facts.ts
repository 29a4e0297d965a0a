import type { Feeds } from '../../instruments/roles/index.js';
import type { Site } from '../../src/positioning/site.js';
import type { RigDescription } from './description.js';

/** All that a scenario may know of its rig. It is stored with the readings, so that a replay knows the same. */
export interface RigFacts
  extends Pick<RigDescription, 'chains' | 'patch' | 'combinerLoss' | 'scope' | 'counter' | 'attenuator' | 'pad'> {
  receiver: Pick<RigDescription['receiver'], 'maxInput' | 'power'> & {
    feeds: Feeds;
    takesSite: boolean;
    takesPressures: boolean;
  };
  /** dBm, for each chain. */
  generatorLevels: { min: number; max: number }[];
  /** dB */
  attenuation?: { max: number; step: number };
  site?: Site;
  /** Absent for the default replica. */
  replica?: (number[] | null)[];
  attended: boolean;
}
