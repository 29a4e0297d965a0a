// Which cases are tried: those that can occur, that this rig can play, and in which a sound receiver can do well.

import type { Point } from '../../src/geodesy/types.js';
import { predictAccuracy } from '../../src/positioning/prediction.js';
import type { Site } from '../../src/positioning/site.js';
import { barometerHeightOf } from '../../src/positioning/site.js';
import type { RigFacts } from '../rigs/facts.js';
import { whyBroken } from '../scenario/controls/routes.js';
import { fitsRoute } from '../scenario/controls/sequencing.js';
import { arrivingLevel } from '../scenario/controls/silence-check.js';
import { plainSignals } from '../scenario/monitors/watched.js';
import { carrierSet, type Scene, type Signal, totalLevel } from '../scenario/tracks/scene.js';
import { type Case, type KnobName, turned } from './case.js';
import { type Ground, isSplit, ownSiteOf, type Script, scenesOf, scriptOf } from './script.js';

/** The largest dilution of precision. Beyond it a decimetre of honest noise on the ranges makes a gross error. */
const MOST_DILUTION = 6;
/** m from antenna to antenna */
const NEAREST = 1;
/** dB below the receiver's maximum input, where its converter starts to clip. */
const HEADROOM = 32;
/** s that are waited on a rig whose time is real */
const LONGEST_WAIT = 10;
const LAYOUT: KnobName[] = [
  'shape',
  'size',
  'masts',
  'origin',
  'ground',
  'order',
  'secondChain',
  'listsSilent',
  'height',
  'start',
];

/** The knobs that this rig or receiver does not have. */
export function fixedKnobs({ facts }: Ground): KnobName[] {
  const single: KnobName[] = facts.chains.length < 2 ? ['secondChain', 'chainDrift', 'tone'] : [];
  const standing: KnobName[] = whyBroken(facts) ? ['motion'] : [];
  return [...new Set([...single, ...standing, ...(ownSiteOf(facts) ? LAYOUT : [])])];
}

/** How many ranges of plain transmitters there are beyond those that a fix needs. */
export function spareRanges({ height }: Case, scene: Scene): number {
  return spareIn(plainSignals(scene), height === 'free' ? 3 : 2);
}

const chainsIn = (signals: readonly Signal[]): number[] => [...new Set(signals.map(({ chain = 0 }) => chain))].sort();
const spareIn = (signals: readonly Signal[], axes: number): number => signals.length - chainsIn(signals).length - axes;

/** The case's script, or undefined if it is not to be tried. */
export function validScript(one: Case, ground: Ground): Script | undefined {
  const { facts, virtual } = ground;
  const { before, secondChain, heard } = one;
  const fixed = fixedKnobs(ground);
  const script =
    fixed.length > 0 && turned(one).some((name) => fixed.includes(name)) ? undefined : scriptOf(one, facts);
  if (!script) return undefined;
  const scenes = script.steps.flatMap(scenesOf);
  const split = isSplit(script.site);
  const flaws = [
    one.chainDrift && !split,
    one.tone && (split || (one.motion && !fitsRoute(one.tone))),
    // A route is played without detuning, and only once the receiver has a fix.
    one.motion && (one.drift || one.chainDrift || spareRanges(one, scenes[scenes.length - 1].scene) < 1),
    secondChain.length > 0 && !split,
    !one.listsSilent && heard.length === 8,
    one.height.startsWith('barometer') &&
      (!facts.receiver.takesPressures || barometerHeightOf(script.site) === undefined),
    before.kind === 'other site' && ownSiteOf(facts),
    'seconds' in before && !virtual && before.seconds > LONGEST_WAIT,
    split && !keepsChainsSteady(one, facts),
    scenes.some(({ scene }) => !isPlayable(scene, ground)),
    scenes.some(({ site, scene }) => !isWellPosed(site, scene, one.height === 'free' ? 3 : 2)),
  ];
  return flaws.some(Boolean) ? undefined : script;
}

/** A generator that restarts puts a step between the chains, which no real transmitter makes. */
function keepsChainsSteady({ before, drift, chainDrift }: Case, facts: RigFacts): boolean {
  const resumes = facts.generatorAbilities?.every((generator) => generator.resumes) ?? false;
  if (before.kind === 'other level' || before.kind === 'outage') return resumes;
  // The bench measures the step and trims it, unless the clocks are detuned.
  const trims = Boolean(facts.scope && facts.counter) && !drift && !chainDrift;
  return trims || (before.kind !== 'other transmitters' && before.kind !== 'other place');
}

function isPlayable({ signals, tone }: Scene, { facts }: Ground): boolean {
  const total = totalLevel([...signals.map(arrivingLevel), tone?.level ?? -Infinity]);
  const fits = ({ range, chain = 0, transmitter }: Signal): boolean =>
    range >= NEAREST && chain < facts.chains.length && facts.replica?.[transmitter - 1] !== null;
  return signals.length > 0 && signals.every(fits) && total <= facts.receiver.maxInput - HEADROOM;
}

/** Too few transmitters are a fair case, since no fix is the right answer. A geometry that barely gives one is not. */
function isWellPosed(site: Site, scene: Scene, axes: number): boolean {
  return [scene.signals, plainSignals(scene)].every(
    (signals) => spareIn(signals, axes) < 0 || dilution(site, signals, scene.position as Point, axes) <= MOST_DILUTION,
  );
}

/** The dilution of precision over the axes that are solved for, with a free clock for each chain. */
export function dilution({ transmitters }: Site, signals: readonly Signal[], place: Point, axes: number): number {
  const heard = transmitters.filter((mast) => signals.some(({ transmitter }) => transmitter === carrierSet(mast)));
  const dop = predictAccuracy({ transmitters: heard }, place, { sigma: 1, heightKnown: axes === 2 });
  return dop ? Math.hypot(dop.hdop, axes === 2 ? 0 : (dop.vdop ?? Infinity)) : Infinity;
}
