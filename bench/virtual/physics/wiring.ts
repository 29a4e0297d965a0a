import { Random } from '../../../src/numerics/random.js';
import { SPEED_OF_LIGHT } from '../../../src/signal/plan.js';
import type { Cable, RigDescription, SwitchName } from '../../rigs/description.js';
import type { Imperfections } from '../../rigs/imperfections.js';
import { amplitudeRatio } from './levels.js';
import type { Echo } from './response.js';
import type { Route } from './wave.js';

/** What an operator re-plugs where the patch has no switches. */
export interface Plugging {
  /** The first so many drums are in the line. */
  drums?: number;
  /** The second generator has the first chain's 10 MHz and trigger. */
  sharedReference?: boolean;
}

/** A true value lies within this share of the expanded uncertainty from the stated one. */
const TRUE_WITHIN = 0.25;
/** A cable's true loss lies within this share of the stated one. */
const LOSS_WITHIN = 0.02;
const PATCHED_CHAIN = 1;
/** Seconds from a drum's one switch to its other on the way past the drum. */
const BYPASS_DELAY = 1e-9;

export function trueValue(stated: number, uncertainty: number, random: Random): number {
  return stated + uncertainty * random.uniform(-TRUE_WITHIN, TRUE_WITHIN);
}

function trueRoute(cable: Cable, random: Random): Route {
  return {
    delay: trueValue(cable.electricalLength, cable.uncertainty, random) / SPEED_OF_LIGHT,
    loss: cable.loss * (1 + random.uniform(-LOSS_WITHIN, LOSS_WITHIN)),
  };
}

/** The cables as they really are, and where the switches stand. */
export class Wiring {
  private firstDrumMissing = false;
  private readonly cables: Route[];
  private readonly drums: Route[];
  private readonly ports = new Map<string, 1 | 2>();
  /** By switch, the rig time until which its contacts are open. */
  private readonly moving = new Map<string, number>();
  /** By chain, the line as it lies until something is switched. */
  private readonly settled = new Map<number, Route>();
  private plugged: Required<Plugging> = { drums: 0, sharedReference: false };

  constructor(
    private readonly rig: RigDescription,
    private readonly flaws: Imperfections,
  ) {
    this.cables = rig.chains.map(({ cable, name }) => trueRoute(cable, new Random(rig.name, 'cable', name)));
    this.drums = (rig.patch?.drums ?? []).map((drum, index) => trueRoute(drum, new Random(rig.name, 'drum', index)));
  }

  /** Starts again at rig time 0, with all contacts at rest. */
  reset(firstDrumMissing: boolean): void {
    this.firstDrumMissing = firstDrumMissing;
    this.moving.clear();
    this.settled.clear();
  }

  setSwitch(name: SwitchName, port: 1 | 2, time: number): void {
    this.ports.set(keyOf(name), port);
    this.moving.set(keyOf(name), time + this.flaws.relayTime);
    this.settled.clear();
  }

  replug({ drums = this.plugged.drums, sharedReference = this.plugged.sharedReference }: Plugging): void {
    this.plugged = { drums, sharedReference };
    this.settled.clear();
  }

  /** From a chain's generator to the combiner at a rig time; undefined if the line is open. */
  route(chain: number, time: number): Route | undefined {
    if ([...this.moving.values()].some((until) => time < until)) return this.trace(chain, time);
    const route = this.settled.get(chain) ?? this.trace(chain, time);
    if (route) this.settled.set(chain, route);
    return route;
  }

  private trace(chain: number, time: number): Route | undefined {
    const { gainSlope, gainRipple, lossExponent, switchReflection } = this.flaws;
    let { delay, loss } = this.cables[chain];
    const echoes: Echo[] = [];
    const drums = chain === PATCHED_CHAIN ? (this.rig.patch?.drums ?? []) : [];
    for (const [index, { switches }] of drums.entries()) {
      const port = this.commonPort(switches, index < this.plugged.drums);
      if (port === undefined || switches.some((name) => time < (this.moving.get(keyOf(name)) ?? 0))) return undefined;
      const inLine = port === 2 && !(index === 0 && this.firstDrumMissing);
      const added = inLine ? this.drums[index] : { delay: 0, loss: 0 };
      delay += added.delay;
      loss += added.loss;
      // Back from the second switch, and forth again from the first.
      const gain = amplitudeRatio(2 * (switchReflection - added.loss));
      if (switches.length > 0) echoes.push({ delay: 2 * (added.delay + BYPASS_DELAY), gain });
    }
    // No two generators ripple alike.
    const gain = { slope: gainSlope, ripple: gainRipple, ripplePhase: 2 * chain };
    return { delay, loss, response: { ...gain, cableLoss: loss, lossExponent, echoes } };
  }

  /** The chain whose reference feeds a chain's generator; undefined if the line is open. */
  feedingChain(chain: number): number | undefined {
    if (chain !== PATCHED_CHAIN) return chain;
    const port = this.commonPort(this.rig.patch?.referenceSwitches ?? [], this.plugged.sharedReference);
    if (port === undefined) return undefined;
    return port === 2 ? 0 : chain;
  }

  /** The port on which all the switches stand, if they agree. With no switches, the operator's choice counts. */
  private commonPort(switches: SwitchName[], pluggedIn: boolean): 1 | 2 | undefined {
    if (switches.length === 0) return pluggedIn ? 2 : 1;
    const [first, ...others] = switches.map((name) => this.ports.get(keyOf(name)) ?? 1);
    return others.every((port) => port === first) ? first : undefined;
  }
}

function keyOf({ instrument, name }: SwitchName): string {
  return `${instrument}:${name.toUpperCase()}`;
}
