// A scenario as data: steps on the rig, and the judge's word on every epoch. A hunt's cases and its findings are these.
import { z } from 'zod';
import type { DataSheet } from '../../reports/record/data-sheet.js';
import { dataSheetSchema } from '../../reports/record/schema.js';
import type { Point } from '../../src/geodesy/types.js';
import type { Site } from '../../src/positioning/site.js';
import type { Pressures } from '../../src/positioning/types.js';
import { conforming } from './conforming.js';
import { acquiresWithin, monitors, type WatcherName, watcher } from './monitors/monitors.js';
import type { Need } from './needs.js';
import { REQUIREMENTS } from './requirements.js';
import type { Rig } from './rig.js';
import { type Scenario, scenario } from './scenario.js';
import { along } from './tracks/route.js';
import { type Scene, sceneAt } from './tracks/scene.js';
import { travel } from './tracks/trajectory.js';

export interface Echo {
  id: number;
  /** m behind the direct path, amplitude against it, and rad */
  delay: number;
  gain: number;
  phase: number;
}

/** What arrives at a place of the site that was configured last. */
export interface Arrival {
  place: Point;
  /** dBm by transmitter. The others are silent. */
  levels: Record<number, number>;
  echoes?: Echo[];
  tone?: Scene['tone'];
}

export type Step =
  | { kind: 'configure'; site: Site; start?: Point; height?: number }
  | { kind: 'pressures'; pressures: Pressures }
  | ({ kind: 'emit'; detune?: number[] } & Arrival)
  | { kind: 'off' }
  | { kind: 'wait'; seconds: number }
  | { kind: 'capture'; epochs: number; wait?: boolean }
  /** In a straight line from the place, at so many m/s. */
  | ({ kind: 'travel'; to: Point; speed: number } & Arrival);

export interface Script {
  name: string;
  purpose: string;
  /** What the receiver is taken to promise where no suite says so. */
  dataSheet?: Partial<DataSheet>;
  steps: Step[];
}

const point = z.object({ x: z.number(), y: z.number(), z: z.number() });
const arrival = {
  place: point,
  levels: z.record(z.string().regex(/^[1-8]$/), z.number()),
  echoes: z
    .array(z.strictObject({ id: z.number(), delay: z.number(), gain: z.number(), phase: z.number() }))
    .optional(),
  tone: z.strictObject({ frequency: z.number(), level: z.number() }).optional(),
};
const step = <Kind extends Step['kind']>(kind: Kind, fields: z.ZodRawShape = {}) =>
  z.strictObject({ kind: z.literal(kind), ...fields });
const site = z.object({ transmitters: z.array(point.extend({ id: z.string(), chain: z.string() })) });

const scriptSchema = z.strictObject({
  name: z.string(),
  purpose: z.string(),
  dataSheet: dataSheetSchema.optional(),
  steps: z
    .array(
      z.discriminatedUnion('kind', [
        step('configure', { site, start: point.optional(), height: z.number().optional() }),
        step('pressures', { pressures: z.strictObject({ receiver: z.number(), reference: z.number() }) }),
        step('emit', { ...arrival, detune: z.array(z.number()).optional() }),
        step('off'),
        step('wait', { seconds: z.number().nonnegative() }),
        step('capture', { epochs: z.int().positive(), wait: z.boolean().optional() }),
        step('travel', { ...arrival, to: point, speed: z.number().positive() }),
      ]),
    )
    .refine(([first]) => first?.kind === 'configure', "the first step must be 'configure', which gives the site"),
});

/** The requirement that each check of accuracy stands for. */
const ACCURACY = {
  rangesOff: 'RNG-2',
  lateEchoRangesOff: 'RNG-4',
  echoRangesOff: 'RNG-5',
  wrapsOff: 'RNG-2',
  fixesOff: 'POS-1',
  misleadingFixes: 'INT-1',
  heightsOff: 'POS-4',
} satisfies Partial<Record<WatcherName, keyof typeof REQUIREMENTS>>;

const CHECKS = {
  ...Object.fromEntries(
    Object.entries(ACCURACY).map(([name, requirement]) => [name, watcher(name as WatcherName, { requirement })]),
  ),
  ...monitors({ requirement: 'MON-1' }),
  acquisition: acquiresWithin(undefined, { requirement: 'ACQ-1' }),
};
const TRACED = Object.entries(REQUIREMENTS).filter(([id]) =>
  Object.values(CHECKS).some(({ requirement }) => requirement === id),
);

export function sceneOf(site: Site, { place, levels, echoes = [], tone }: Arrival): Scene {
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

/** Each step with the site that is loaded at its time. */
function withSites(steps: readonly Step[]): { step: Step; site: Site }[] {
  let site: Site = { transmitters: [] };
  return steps.map((step) => {
    if (step.kind === 'configure') site = step.site;
    return { step, site };
  });
}

/** All that the steps put on the air; of a route, its two ends. */
export function scenesOf(steps: readonly Step[]): { site: Site; scene: Scene }[] {
  return withSites(steps).flatMap(({ step, site }) => {
    const places = step.kind === 'emit' ? [step.place] : step.kind === 'travel' ? [step.place, step.to] : [];
    return places.map((place) => ({ site, scene: sceneOf(site, { ...(step as Arrival), place }) }));
  });
}

function perform(rig: Rig, step: Step, site: Site): Promise<unknown> {
  switch (step.kind) {
    case 'configure':
      return rig.receiver.configure({ site, start: step.start, height: step.height });
    case 'pressures':
      return rig.receiver.setPressures(step.pressures);
    case 'emit':
      return rig.transmitters.emit(sceneOf(site, step), { detune: step.detune });
    case 'off':
      return rig.transmitters.off();
    case 'wait':
      return rig.clock.wait(step.seconds);
    case 'capture':
      return rig.receiver.capture(step.epochs, { wait: step.wait });
    case 'travel':
      return rig.routes.play(
        along(travel([step.place, step.to], { speed: step.speed }), (place) => sceneOf(site, { ...step, place })),
      );
  }
}

/** Declares a scenario that plays these steps. Its checks are the monitors, and the accuracy that each scene allows. */
export function scripted(script: Script): Scenario {
  conforming(scriptSchema, script, script?.name ?? 'the script');
  const { steps, ...described } = script;
  const needsTwo = scenesOf(steps).some(({ scene }) => scene.tone || scene.signals.some(({ chain }) => chain));
  const moves = steps.some(({ kind }) => kind === 'travel');
  const needs: Need[] = [
    'transmitters',
    ...(needsTwo ? (['references'] as const) : []),
    ...(moves ? (['routes'] as const) : []),
    'receiver',
  ];
  return scenario({
    ...described,
    requirements: Object.fromEntries(TRACED),
    needs,
    checks: CHECKS,
    async run({ rig }) {
      for (const { step, site } of withSites(steps)) await perform(rig, step, site);
      await rig.transmitters.off();
    },
  });
}
