import type { RigDescription } from '../rigs/description.js';
import type { SimulatorControl } from '../virtual/control.js';
import type { RigClock } from './clock.js';
import type { InstrumentSet } from './instrument-set.js';
import type { ReceiverBay } from './receiver-bay.js';

/** Someone at the rig. */
export interface Operator {
  /** Resolves true once the instruction is carried out, and false if it is declined. */
  ask(instruction: string, signal: AbortSignal): Promise<boolean>;
}

/** The instruments as one piece of work holds them. */
export interface LiveRig {
  description: RigDescription;
  instruments: InstrumentSet;
  clock: RigClock;
  operator?: Operator;
  simulator?: SimulatorControl;
  /** Outlasts the scenario, since only the operator can undo it. */
  cables: { changedByHand: boolean };
  bay: ReceiverBay;
  signal: AbortSignal;
}

export function cablesBack({ chains: [, second] }: RigDescription): string {
  return `Connect ${second.generator} to the combiner through no drum, and feed it from the reference of chain ${second.name}.`;
}

/** Ends a scenario as skipped. */
export class Skipped extends Error {
  override readonly name = 'Skipped';
}

export async function instruct({ operator, signal }: LiveRig, instruction: string): Promise<void> {
  if (!operator) throw new Skipped(`nobody is there to do this: ${instruction}`);
  if (!(await operator.ask(instruction, signal))) throw new Skipped(`the operator declined: ${instruction}`);
}
