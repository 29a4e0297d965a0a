import type { Driver } from '../../instruments/driver.js';
import type { Site } from '../../src/positioning/site.js';
import type { Replica } from '../../src/signal/replica.js';
import type { PathCalibration } from './calibration.js';
import type { RigDescription } from './description.js';

/** A rig file with all that it refers to. */
export interface LoadedRig {
  file: string;
  text: string;
  /** As the file states it. */
  stated: RigDescription;
  /** With the measured paths, where there is a calibration. */
  description: RigDescription;
  calibrationFile: string;
  calibration?: PathCalibration;
  drivers: Record<string, Driver>;
  site?: Site;
  replica?: Replica;
  /** The other files that the rig file names. */
  companions: string[];
}
