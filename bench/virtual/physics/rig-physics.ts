import { Random } from '../../../src/numerics/random.js';
import type { ChainReference, RigDescription } from '../../rigs/description.js';
import { type Imperfections, imperfectionsAt } from '../../rigs/imperfections.js';
import type { FaultName } from '../fault-names.js';
import type { AttenuatorPort, CounterPort, GeneratorPort, ReferencePort, ScopePort, SwitchPort } from '../ports.js';
import { crystal } from './clock.js';
import { type Connector, sampleScope } from './digitisers.js';
import { Emitter } from './emitter.js';
import { ReferenceClock } from './reference.js';
import { SimulatedTime } from './time.js';
import { propagate, type Wave } from './wave.js';
import { type Plugging, trueValue, Wiring } from './wiring.js';

/** Seconds rms on one time interval. */
const COUNTER_NOISE = 20e-12;
/** A generator's internal crystal is off by a fraction between these, in either direction. */
const INTERNAL_OFFSET = [0.4e-6, 1e-6] as const;
/** A scope's quickest set-up as a share of its slowest, and the most commands' time that it needs after a record. */
const [QUICKEST_SET_UP, AFTER_RECORD] = [1 / 3, 5];
/** Stands for a reference that the rig file lists and no chain uses. */
const SPARE_REFERENCE: ChainReference = { kind: 'rubidium', frequencyOffset: 0, frequencyUncertainty: 0 };

/** Everything between the instruments' connectors. Ports are asked for by the instrument's name in the rig. */
export class RigPhysics {
  readonly time = new SimulatedTime();
  readonly receiverInput: Connector;
  private readonly flaws: Imperfections;
  private readonly wiring: Wiring;
  private readonly emitters = new Map<string, Emitter>();
  private readonly references = new Map<string, ReferenceClock>();
  private readonly chainReferences: ReferenceClock[];
  private attenuation = 0;
  private seed = 0;
  private scopeNoise = new Random();

  constructor(private readonly rig: RigDescription) {
    this.flaws = { ...imperfectionsAt('usual'), ...rig.imperfections };
    this.wiring = new Wiring(rig, this.flaws);
    const { compressionPoint } = this.flaws;
    this.receiverInput = Object.assign((time: number) => this.atReceiver(time), { compressionPoint });
    this.chainReferences = rig.chains.map(({ name, reference }) =>
      this.referenceClock(reference.instrument ?? `chain ${name}`, reference),
    );
    this.feedGenerators();
    this.reset(0, []);
  }

  /** Sets rig time to 0 and reseeds all noise. Settings, switches and RF stay as they are. */
  reset(seed: number, faults: readonly FaultName[]): void {
    const { chains } = this.rig;
    const remote = chains.find(({ reference }) => reference.instrument)?.reference.instrument;
    const unlocked = faults.includes('reference-unlocked') ? remote : undefined;
    const dead = faults.includes('generator-dead') ? chains[0]?.generator : undefined;
    this.seed = seed;
    this.time.restart();
    this.scopeNoise = new Random(seed, 'scope');
    this.wiring.reset(faults.includes('wrong-cable'));
    for (const [name, reference] of this.references) reference.reset(seed, name === unlocked);
    for (const [name, emitter] of this.emitters) emitter.reset(seed, name === dead);
  }

  replug(plugging: Plugging): void {
    this.wiring.replug(plugging);
    this.feedGenerators();
  }

  generator(name: string): GeneratorPort {
    return this.emitter(name);
  }

  reference(name: string): ReferencePort {
    return this.referenceClock(name, SPARE_REFERENCE);
  }

  scope(name: string): ScopePort {
    return {
      sample: (request) => {
        const { scopeSetUpTime, scopeTimebase, commandTime } = this.flaws;
        const { time, scopeNoise: random } = this;
        time.pass(scopeSetUpTime * random.uniform(QUICKEST_SET_UP, 1));
        const sampleRate = request.sampleRate * (1 + scopeTimebase);
        const waves = this.scopeInput(name, request.channel, time.now());
        const volts = sampleScope(waves, { ...request, sampleRate }, random);
        time.pass(request.count / sampleRate + commandTime * random.uniform(1, AFTER_RECORD));
        return volts;
      },
    };
  }

  counter(name: string): CounterPort {
    const [first, second] = name === this.rig.counter?.instrument ? this.chainReferences : [];
    return {
      time: this.time,
      interval: (at) => {
        if (!first || !second) return undefined;
        const noise = new Random(this.seed, 'counter', at).normal(0, COUNTER_NOISE);
        // A clock that is ahead gives its pulse early.
        return first.timeError(at - first.timeError(at)) - second.timeError(at - second.timeError(at)) + noise;
      },
    };
  }

  attenuator(name: string): AttenuatorPort {
    return {
      set: (attenuation) => {
        this.time.pass(this.flaws.commandTime);
        if (name === this.rig.attenuator?.instrument) this.attenuation = attenuation;
      },
    };
  }

  switch(instrument: string): SwitchPort {
    return {
      set: (name, port) => {
        this.time.pass(this.flaws.commandTime);
        this.wiring.setSwitch({ instrument, name }, port, this.time.now());
        this.feedGenerators();
      },
    };
  }

  private atReceiver(time: number): Wave[] {
    const { combinerLoss, attenuator, pad } = this.rig;
    return this.combined(time, combinerLoss + (attenuator?.insertionLoss ?? 0) + this.attenuation + pad);
  }

  private scopeInput(name: string, channel: number, time: number): Wave[] {
    const { scope, receiver } = this.rig;
    if (name === scope?.instrument && channel === scope.channel) return this.combined(time, scope.loss);
    return name === receiver.samples ? this.atReceiver(time) : [];
  }

  /** All chains' waves, a further loss behind the combiner's inputs. */
  private combined(time: number, loss: number): Wave[] {
    return this.rig.chains.flatMap(({ generator }, chain) => {
      const route = this.wiring.route(chain, time);
      const wave = this.emitter(generator).wave(time);
      return wave && route ? [propagate(wave, { ...route, loss: route.loss + loss })] : [];
    });
  }

  private feedGenerators(): void {
    for (const [chain, { generator }] of this.rig.chains.entries()) {
      const feeding = this.wiring.feedingChain(chain);
      this.emitter(generator).connect(feeding === undefined ? undefined : this.chainReferences[feeding]);
    }
  }

  private emitter(name: string): Emitter {
    let emitter = this.emitters.get(name);
    if (!emitter) {
      const random = new Random(this.rig.name, 'crystal', name);
      const offset = random.uniform(...INTERNAL_OFFSET) * Math.sign(random.uniform(-1, 1));
      const chain = this.rig.chains.findIndex(({ generator }) => generator === name);
      emitter = new Emitter(name, crystal(offset), this.time, this.flaws, chain * this.flaws.triggerSkew);
      this.emitters.set(name, emitter);
    }
    return emitter;
  }

  private referenceClock(name: string, stated: ChainReference): ReferenceClock {
    let reference = this.references.get(name);
    if (!reference) {
      const random = new Random(this.rig.name, 'reference', name);
      const aged = stated.kind === 'ocxo' ? this.flaws.ocxoAgeing : 0;
      const offset = trueValue(stated.frequencyOffset, stated.frequencyUncertainty, random) + aged;
      reference = new ReferenceClock(name, stated.kind, offset, this.time);
      reference.reset(this.seed, false);
      this.references.set(name, reference);
    }
    return reference;
  }
}
