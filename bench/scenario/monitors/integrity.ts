// The accuracy that a receiver claims must hold, and must be worth having.

import { Measurement } from '../../../reports/verdicts/measurement.js';
import { distance } from '../../../src/geodesy/types.js';
import { mean } from '../../../src/numerics/statistics.js';
import { judgedFixes, type Ruling } from '../judge/ruling.js';
import { GROSS, placeError, protectionLevel } from '../judge/tolerances.js';
import { fixMissText, whereabouts } from '../measures/evidence.js';
import type { PlotSpec } from '../plots/tracks.js';
import { type History, lackingField, noOccasion, type Watched, withoutField } from './tally.js';

/** m of a rig's own ripple, which no receiver can know of. */
const RIPPLE = 0.03;
const FEWEST_CLAIMS = 50;

const claimOf = ({ firmware }: Ruling): number => firmware.fix?.accuracy ?? 0;
const hasClaim = ({ firmware }: Ruling): boolean => firmware.fix?.accuracy !== undefined;

/** The share of these fixes whose claim passes a test, and the first that does not. It speaks of this sample alone. */
function shareOfClaims(history: History, fixes: readonly Ruling[], holds: (epoch: Ruling) => boolean): Watched {
  const claims = fixes.filter(hasClaim);
  if (claims.length < FEWEST_CLAIMS)
    return (
      withoutField(history, 'accuracy') ?? noOccasion(`fewer than ${FEWEST_CLAIMS} fixes were held to a tolerance`)
    );
  const others = claims.filter((epoch) => !holds(epoch)).map(({ firmware }) => firmware);
  const detail =
    others[0] &&
    `Not so in ${others.length} of ${claims.length} fixes, first ${whereabouts(others[0])}: ${fixMissText(others[0])}.`;
  const share = new Measurement(100 * (1 - others.length / claims.length), '%', { count: claims.length, detail });
  return lackingField(share, claims.length, history.omitted.includes('accuracy') ? 0 : fixes.length - claims.length);
}

function isHonest(epoch: Ruling): boolean {
  return (placeError(epoch.firmware) ?? 0) <= claimOf(epoch) + RIPPLE;
}

/** A radius is useless if it is a gross error by itself. In motion it may also hold the way that a late fix is behind. */
function isUseful(epoch: Ruling): boolean {
  const { position, motion, uncertainty = 0 } = epoch.firmware.truth;
  const behind = position && motion?.trail[0] ? distance(motion.trail[0], position) : 0;
  return claimOf(epoch) <= GROSS * Math.max(1, epoch.demand.dilution ?? 1) + behind + uncertainty;
}

const undisturbedFixes = (epochs: readonly Ruling[]): Ruling[] =>
  judgedFixes(epochs).filter(({ fixOwed, demand }) => fixOwed && demand.undisturbed);

export function accuracyHolds(history: History): Watched {
  return shareOfClaims(history, judgedFixes(history.epochs), isHonest);
}

export function accuracyUseful(history: History): Watched {
  return shareOfClaims(history, undisturbedFixes(history.epochs), isUseful);
}

/** The shares of the claims that are honest and that are useful, from however few; NaN from none. */
export function claimShares(epochs: readonly Ruling[]): number[] {
  const share = (fixes: Ruling[], holds: typeof isHonest): number =>
    mean(fixes.filter(hasClaim).map(holds).map(Number));
  return [share(judgedFixes(epochs), isHonest), share(undisturbedFixes(epochs), isUseful)];
}

/** Each fix's protection level against its error. Undefined where there are too few to show. */
export function stanfordPlot({ epochs, sheet: { alertLimit } }: History): PlotSpec | undefined {
  const claims = epochs.filter((epoch) => epoch.findings.hazardousFixes && hasClaim(epoch));
  if (claims.length < FEWEST_CLAIMS) return undefined;
  const domain: [number, number] = [1e-3, 100];
  const inside = (metres: number): number => Math.min(Math.max(metres, domain[0]), domain[1]);
  const points = claims.map(({ firmware }) => [placeError(firmware) ?? 0, protectionLevel(firmware)]);
  const regionOf = ([error, level]: number[]): string => {
    if (level > alertLimit) return 'Unavailable';
    return error <= level ? 'Nominal' : error <= alertLimit ? 'Misleading' : 'Hazardous';
  };
  const regions = ['Nominal', 'Misleading', 'Hazardous', 'Unavailable'].map((name) => {
    const own = points.filter((point) => regionOf(point) === name).map((point) => point.map(inside));
    return {
      kind: 'dots' as const,
      label: `${name} (${own.length})`,
      x: own.map(([x]) => x),
      y: own.map(([, y]) => y),
    };
  });
  const label = `Alert limit, ${alertLimit} m`;
  return {
    title: 'Integrity (Stanford diagram)',
    caption: `${regions.map((region) => region.label).join(', ')}. The protection level is twice the 95 % radius that the firmware claims. Below the diagonal the error exceeds it. In motion the error is the distance from the way that the latency allows. Errors of a few centimetres may be the rig's own.`,
    x: { label: 'Horizontal error (m)', log: true, domain },
    y: { label: 'Protection level (m)', log: true, domain },
    layers: [
      ...regions.filter(({ x }) => x.length > 0),
      { kind: 'outlines', lines: [domain.map((end): [number, number] => [end, end])] },
      { kind: 'limit', label, axis: 'x', at: [alertLimit] },
      { kind: 'limit', label, axis: 'y', at: [alertLimit] },
    ],
  };
}
