import { errorsIn } from '../../reports/record/findings.js';
import type { Finding } from '../../reports/record/schema.js';
import type { RigDescription } from '../rigs/description.js';
import type { LoadedRig } from '../rigs/loaded.js';
import { orAbort } from '../support/patience.js';
import { SimulatorControl } from '../virtual/control.js';
import { servedDescription } from '../virtual/served.js';
import { startVirtualRig } from '../virtual/start.js';
import { type RigClock, simulatedClock, wallClock } from './clock.js';
import { ReceiverConsole } from './console.js';
import { InstrumentSet, type TrafficListener } from './instrument-set.js';
import { cablesBack, type LiveRig, type Operator } from './live-rig.js';
import { lockInstruments } from './lock.js';
import { openBay, type ReceiverBay } from './receiver-bay.js';
import { makeSafe } from './safe-state.js';

export interface SessionOptions {
  /** Who wants the rig and for what. Others are told this while it is held. */
  purpose: string;
  /** Queue for a busy rig. */
  wait?: boolean;
  operator?: Operator;
  signal?: AbortSignal;
  notify?(message: string): void;
}

/** A rig that is locked and, if virtual, running. */
export class RigSession {
  onTraffic: TrafficListener = () => {};
  readonly simulator?: SimulatorControl;
  readonly clock: RigClock;
  private readonly cables: LiveRig['cables'] = { changedByHand: false };
  /** What the last read-back found; undefined once the instruments have been lent since. */
  private safeState?: Finding[];
  private cutShort = false;

  constructor(
    readonly rig: LoadedRig,
    /** With the addresses at which the instruments really are. */
    readonly description: RigDescription,
    readonly signal: AbortSignal,
    readonly operator?: Operator,
    readonly notify: (message: string) => void = () => {},
    readonly bay: ReceiverBay = { console: new ReceiverConsole() },
  ) {
    const resource = description.simulator;
    this.simulator = resource ? new SimulatorControl({ name: 'simulator', resource }) : undefined;
    this.clock = this.simulator ? simulatedClock(this.simulator) : wallClock;
  }

  /** Lends the instruments until the work ends or the signal aborts, then closes their links under it. */
  async lend<T>(work: (live: LiveRig) => Promise<T>, signal: AbortSignal = this.signal): Promise<T> {
    signal.throwIfAborted();
    const { description, clock, operator, simulator, cables, bay } = this;
    const instruments = this.newSet();
    this.safeState = undefined;
    try {
      return await orAbort(work({ description, instruments, clock, operator, simulator, cables, bay, signal }), signal);
    } catch (error) {
      this.cutShort = true;
      throw error;
    } finally {
      await instruments.close();
    }
  }

  /** Turns RF off and reads that back, unless that was the last thing done. Never rejects. */
  async makeSafe(): Promise<Finding[]> {
    this.safeState ??= await makeSafe(() => this.newSet(), this.cutShort);
    this.cutShort = false;
    return this.safeState;
  }

  /** The next run takes the cables to be in their usual places. */
  remindOfCables(): void {
    if (this.cables.changedByHand) this.notify(`Before the next run: ${cablesBack(this.description)}`);
  }

  private newSet(): InstrumentSet {
    const bound = Object.entries(this.description.instruments).map(([name, entry]) => ({
      ...entry,
      name,
      loaded: this.rig.drivers[name],
    }));
    return new InstrumentSet(bound, (name, traffic) => this.onTraffic(name, traffic));
  }
}

/** Takes the rig for some work. However that ends, RF is turned off before the rig is released. */
export async function withRig<T>(
  rig: LoadedRig,
  options: SessionOptions,
  work: (session: RigSession) => Promise<T>,
): Promise<T> {
  const lost = new AbortController();
  const signal = AbortSignal.any([lost.signal, ...(options.signal ? [options.signal] : [])]);
  const { description, release } = await take(rig, options, signal, () =>
    lost.abort(new Error("the rig's lock was lost")),
  );
  const bay = await openBay(description, (message) => options.notify?.(message)).catch(async (error) => {
    await release();
    throw error;
  });
  const session = new RigSession(rig, bay.description, signal, options.operator, options.notify, bay);
  try {
    return await work(session);
  } catch (error) {
    const unsafe = errorsIn(await session.makeSafe());
    for (const { subject, message, remedy } of unsafe) options.notify?.(`${subject}: ${message}. ${remedy}`);
    throw error;
  } finally {
    await session.makeSafe();
    session.remindOfCables();
    await session.simulator?.close();
    await bay.close();
    await release();
  }
}

async function take(
  rig: LoadedRig,
  { purpose, wait = false, notify = () => {} }: SessionOptions,
  signal: AbortSignal,
  onLost: () => void,
): Promise<{ description: RigDescription; release(): Promise<void> }> {
  if (rig.description.virtual) {
    // It belongs to this session alone, so it needs no lock. Its cables are as stated, whatever a calibration says.
    const virtual = await startVirtualRig(rig.stated);
    return { description: servedDescription(rig.description, virtual), release: () => virtual.close() };
  }
  const { instruments, simulator } = rig.description;
  const resources = [simulator ?? [], ...Object.values(instruments).map(({ resource }) => resource ?? [])].flat();
  const release = await lockInstruments(resources.length > 0 ? resources : [rig.file], {
    purpose,
    wait,
    signal,
    notify,
    onLost,
  });
  return { description: rig.description, release };
}
