// What the bench must make of bad firmware, broken rigs and good firmware.
import type { RunRecord } from '../../reports/record/schema.js';
import { EXIT } from '../../reports/verdicts/exit-codes.js';
import type { FaultName } from '../virtual/fault-names.js';
import type { FirmwareName } from '../virtual/firmware/names.js';

export interface Case {
  label: string;
  /** For `ilt-bench run`. */
  args: string[];
  exitCode: number;
  /** What the causes of a rig fault must mention. */
  cause?: RegExp;
}

const SHORT = {
  cable: ['cable-delay', '--param', 'drums=1'],
  chains: ['two-reference', '--param', 'epochs=70'],
  wraps: ['long-baseline', '--param', 'epochs=9'],
  building: ['building', '--param', 'stride=20'],
};

/** For each defect, a short scenario that is meant to catch it. */
const DEFECTS: Record<Exclude<FirmwareName, 'good'>, string[]> = {
  legacy: SHORT.chains,
  'rounded-c': SHORT.wraps,
  'nearest-rule': SHORT.wraps,
  'strongest-path': SHORT.building,
  biased: SHORT.chains,
  'stale-fix': SHORT.building,
  'ignores-barometer': SHORT.building,
  silent: SHORT.chains,
};

const RIG_FAULTS: Record<FaultName, { quick: string[]; cause: RegExp }> = {
  'reference-unlocked': { quick: SHORT.chains, cause: /reference is unlocked/ },
  'wrong-cable': { quick: SHORT.cable, cause: /drum/ },
  'generator-dead': { quick: SHORT.chains, cause: /no signal from generator/ },
  'link-drop': { quick: SHORT.chains, cause: /receiver:.*(link|connection)/ },
  'calibration-expired': { quick: SHORT.chains, cause: /calibration expired/ },
};

/** Every case runs all scenarios; a quick one runs only the scenario that is meant to catch it. */
export function matrixCases(seeds: number, quick: boolean): Case[] {
  const only = (args: string[]): string[] => (quick ? args : []);
  return [
    ...Object.entries(DEFECTS).map(([name, args]) => ({
      label: `firmware ${name}`,
      args: [...only(args), '--firmware', name],
      exitCode: EXIT.fail,
    })),
    ...Object.entries(RIG_FAULTS).map(([name, { quick: args, cause }]) => ({
      label: `fault ${name}`,
      args: [...only(args), '--fault', name],
      exitCode: EXIT.rigError,
      cause,
    })),
    ...Array.from({ length: seeds }, (_, i) => ({
      label: `good, seed ${i + 1}`,
      args: [...only(SHORT.chains), '--seed', String(i + 1)],
      exitCode: EXIT.pass,
    })),
  ];
}

/** How a run falls short of its case, or undefined if it is as it must be. */
export function shortfall({ exitCode, cause }: Case, actualCode: number | null, run: RunRecord): string | undefined {
  if (actualCode !== exitCode) return `exit ${actualCode}, not ${exitCode}`;
  const { scenarios } = run;
  if (exitCode === EXIT.pass && scenarios.some(({ verdict }) => verdict !== 'pass')) return 'a scenario did not run';
  if (!cause) return undefined;
  if (scenarios.some(({ checks }) => checks.some(({ verdict }) => verdict === 'fail')))
    return 'the firmware was blamed';
  const causes = [...run.causes, ...scenarios.flatMap((scenario) => scenario.causes)];
  return causes.some((text) => cause.test(text)) ? undefined : 'the cause was not named';
}
