// The file in which `calibrate` stores each path's measured delay and loss.

import { z } from 'zod';
import { sha256 } from '../../reports/files/manifest.js';
import { InputError } from '../../src/errors.js';
import { readYaml } from '../../src/formats/input/yaml.js';
import { type Cable, isSimulated, type RigDescription } from './description.js';

const measuredPath = z.strictObject({
  electricalLength: z.number(),
  uncertainty: z.number().nonnegative(),
  loss: z.number(),
  lossUncertainty: z.number().nonnegative(),
});

const calibrationSchema = z.strictObject({
  formatVersion: z.literal(1),
  date: z.iso.date(),
  /** The id of the run that measured it. */
  run: z.string(),
  wiring: z.string(),
  chains: z.array(measuredPath),
  drums: z.array(measuredPath),
});

export type PathCalibration = z.infer<typeof calibrationSchema>;
export type MeasuredPath = z.infer<typeof measuredPath>;

/** Changes when a cable, a generator or the losses are restated, or the rig goes from simulated to real. */
export function wiringFingerprint(rig: RigDescription): string {
  const cable = ({ electricalLength, loss }: Cable): string => `${electricalLength.toFixed(3)} ${loss.toFixed(2)}`;
  const parts = [
    isSimulated(rig) ? 'simulated' : 'real',
    ...rig.chains.map((chain) => `${chain.generator} ${cable(chain.cable)}`),
    ...(rig.patch?.drums ?? []).map(cable),
    `${rig.combinerLoss} ${rig.scope?.loss}`,
  ];
  return sha256(parts.join('\n')).slice(0, 16);
}

export function readCalibration(file: string, rig: RigDescription): PathCalibration {
  const calibration = readYaml(file, calibrationSchema);
  const complete =
    calibration.chains.length === rig.chains.length && calibration.drums.length === (rig.patch?.drums.length ?? 0);
  if (complete && calibration.wiring === wiringFingerprint(rig)) return calibration;
  throw InputError.at(
    file,
    undefined,
    'was measured on other wiring; run `ilt-bench calibrate` again, or move the file away',
  );
}

export function applyCalibration(rig: RigDescription, { chains, drums }: PathCalibration): RigDescription {
  const cable = ({ electricalLength, uncertainty, loss }: MeasuredPath): Cable => ({
    electricalLength,
    uncertainty,
    loss,
  });
  return {
    ...rig,
    chains: rig.chains.map((chain, i) => ({ ...chain, cable: cable(chains[i]) })),
    patch: rig.patch && { ...rig.patch, drums: rig.patch.drums.map((drum, i) => ({ ...drum, ...cable(drums[i]) })) },
  };
}
