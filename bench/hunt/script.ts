// From a case to the steps on the rig. The search plays them, and a finding's file spells them out.

import type { Point } from '../../src/geodesy/types.js';
import { pressureAt } from '../../src/positioning/barometer.js';
import { barometerHeightOf, type Site } from '../../src/positioning/site.js';
import type { Pressures } from '../../src/positioning/types.js';
import { EPOCH_INTERVAL } from '../../src/signal/plan.js';
import type { RigFacts } from '../rigs/facts.js';
import { carrierSet, type Scene, sceneAt } from '../scenario/tracks/scene.js';
import { ALL, type Case, type Echo } from './case.js';
import { rounded, significant } from './draws.js';
import { extentIn, layoutOf, placeIn, toCentimetres, towards } from './layout.js';

export interface Air {
  place: Point;
  /** dBm by transmitter. The others are silent. */
  levels: Record<number, number>;
  echoes: Echo[];
  tone?: Scene['tone'];
}

export type Step =
  | { kind: 'configure'; site: Site; start?: Point; height?: number }
  | { kind: 'pressures'; pressures: Pressures }
  | { kind: 'emit'; site: Site; air: Air; detune?: number[] }
  | { kind: 'off' }
  | { kind: 'wait'; seconds: number }
  | { kind: 'capture'; epochs: number }
  /** In a straight line from the air's place. */
  | { kind: 'travel'; site: Site; air: Air; to: Point; speed: number };

/** The last step gives the epochs that are compared with the bench's estimator. The monitors watch them all. */
export interface Script {
  site: Site;
  place: Point;
  steps: Step[];
}

/** What the rig allows. */
export interface Ground {
  facts: RigFacts;
  /** The rig's time is simulated, so waiting is free. */
  virtual: boolean;
}

/** Pa at the reference barometer */
const REFERENCE_PRESSURE = 95_000;
/** s for which a receiver may lag behind a move, which the generators make in one jump. */
const SETTLING = 8;
/** Epochs of what came before, and of an outage, which must outlast the second for which a receiver may coast. */
const [GLANCE, SILENCE] = [3, 24];
/** Epochs that a case in motion has more. They outlast the latency that a receiver may have. */
const UNDER_WAY = 15;
/** dBm, 25 dB below what a snapshot can show */
const BLOCKED = -135;
/** m between the other site and the case's own */
const OTHER_SITE = 200;

/** The site of a receiver that cannot be told another. */
export function ownSiteOf({ receiver, site }: RigFacts): Site | undefined {
  return receiver.takesSite ? undefined : site;
}

export const isSplit = ({ transmitters }: Site): boolean => new Set(transmitters.map(({ chain }) => chain)).size > 1;

/** Undefined if the layout has no such place. */
export function scriptOf(one: Case, facts: RigFacts): Script | undefined {
  const { before, heard, level } = one;
  const own = ownSiteOf(facts);
  const whole = own ?? layoutOf(one);
  const place = placeIn(whole, extentIn(one, own), one);
  if (!place) return undefined;
  const listed = whole.transmitters.filter((mast) => one.listsSilent || heard.includes(carrierSet(mast)));
  const site = own ?? { transmitters: listed, ...(one.height === 'barometer' && { barometerHeight: one.ground }) };

  const emit = (change: Partial<Pick<Case, 'heard' | 'level'>> = {}, at = place, on = site): Step => ({
    kind: 'emit',
    site: on,
    air: airOf({ ...one, heard, level, ...change }, at, on),
    detune: detuneOf(one),
  });
  const glance: Step = { kind: 'capture', epochs: GLANCE };
  const east = <T extends Point>(point: T, metres: number): T => ({ ...point, x: rounded(point.x + metres, 2) });
  const setUp = setUpOf(one, site, place);

  const lead = (): Step[] => {
    switch (before.kind) {
      case 'nothing':
        return [...setUp, emit()];
      case 'other site': {
        const other = { ...site, transmitters: site.transmitters.map((mast) => east(mast, OTHER_SITE)) };
        const there = east(place, OTHER_SITE + 3);
        return [...setUpOf(one, other, there), emit({}, there, other), glance, ...setUp, emit()];
      }
      case 'outage': {
        const loudest = Math.round(Math.max(0, ...one.gains.map(({ gain }) => gain)));
        const silence: Step[] = [
          // Two generators that were switched off would come back with a step between them.
          isSplit(site) ? emit({ level: BLOCKED - loudest }) : { kind: 'off' },
          { kind: 'capture', epochs: SILENCE },
          { kind: 'wait', seconds: before.seconds },
        ];
        return [...setUp, emit(), glance, ...silence, emit()];
      }
      case 'pause':
        return [...setUp, emit(), glance, { kind: 'wait', seconds: before.seconds }];
      case 'other place':
        return [...setUp, emit({}, east(place, -before.metres)), glance, emit(), { kind: 'wait', seconds: SETTLING }];
      default:
        return [...setUp, emit('heard' in before ? { heard: before.heard } : { level: before.level }), glance, emit()];
    }
  };
  const steps = lead();
  if (!one.motion) return { site, place, steps: [...steps, { kind: 'capture', epochs: one.epochs }] };
  // A route brings its own signal.
  if (steps.at(-1)?.kind === 'emit') steps.pop();
  const { speed, bearing } = one.motion;
  const to = toCentimetres(towards(place, bearing, speed * epochsOf(one) * EPOCH_INTERVAL));
  return { site, place, steps: [...steps, { kind: 'travel', site, air: airOf(one, place, site), to, speed }] };
}

/** How many epochs are judged. */
export function epochsOf({ epochs, motion }: Case): number {
  return epochs + (motion ? UNDER_WAY : 0);
}

/** All that a step puts on the air; of a route, its two ends. */
export function scenesOf(step: Step): { site: Site; scene: Scene }[] {
  if (!('air' in step)) return [];
  const places = [step.air.place, ...('to' in step ? [step.to] : [])];
  return places.map((place) => ({ site: step.site, scene: sceneOf(step.site, { ...step.air, place }) }));
}

function setUpOf({ start: off, height }: Case, site: Site, place: Point): Step[] {
  const start =
    off === null ? undefined : toCentimetres({ x: place.x + 0.8 * off, y: place.y - 0.6 * off, z: place.z });
  const configure: Step = { kind: 'configure', site, start, height: height === 'given' ? place.z : undefined };
  if (!height.startsWith('barometer')) return [configure];
  const receiver = rounded(pressureAt(place.z - (barometerHeightOf(site) ?? 0), REFERENCE_PRESSURE), 2);
  return [configure, { kind: 'pressures', pressures: { receiver, reference: REFERENCE_PRESSURE } }];
}

function airOf({ heard, level, gains, echoes, tone }: Case, place: Point, { transmitters }: Site): Air {
  const ids = ALL.filter((id) => heard.includes(id) && transmitters.some((mast) => carrierSet(mast) === id));
  const levels = ids.map((id) => [id, rounded(level + (gains.find((one) => one.id === id)?.gain ?? 0), 1)]);
  return {
    place,
    levels: Object.fromEntries(levels),
    echoes: echoes.filter(({ id }) => ids.includes(id)),
    ...(tone && { tone: { frequency: tone.frequency, level: rounded(level + tone.above, 1) } }),
  };
}

function detuneOf({ drift, chainDrift }: Case): number[] | undefined {
  return drift || chainDrift ? [drift, significant(drift + chainDrift, 6)] : undefined;
}

export function sceneOf(site: Site, { place, levels, echoes, tone }: Air): Scene {
  const scene = sceneAt(site, place);
  const signals = scene.signals.flatMap((signal) => {
    const { transmitter, range } = signal;
    const own = echoes.filter(({ id }) => id === transmitter);
    const later = own.map(({ delay, gain, phase }) => ({ range: range + delay, gain, phase }));
    const paths = own.length > 0 ? [{ range, gain: 1, phase: 0 }, ...later] : undefined;
    return transmitter in levels ? [{ ...signal, level: levels[transmitter], paths }] : [];
  });
  return { ...scene, signals, tone };
}
