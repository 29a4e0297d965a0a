// The accuracy that a receiver claims must hold, and must be worth having.
import { Measurement } from '../../../reports/verdicts/measurement.js';
import { fixMissText, whereabouts } from '../measures/evidence.js';
import { horizontalError } from '../measures/fixes.js';
import type { PlotSpec } from '../plots/tracks.js';
import { tally } from './tally.js';
import { type History, slackOf, type WatchedEpoch } from './watched.js';

/** m; the largest error that a user can bear, which is the limit indoors. */
export const ALERT_LIMIT = 5;
/** The protocol has only a 95 % radius. Twice that holds all but six in a million normal errors. */
const PROTECTION_FACTOR = 2;
/** m of a rig's own ripple, which no receiver can know of. */
const RIPPLE = 0.03;
const FEWEST_CLAIMS = 50;
/** A claim is useless beyond so many m plus so many times the bench's own. */
const USELESS = { metres: 2, factor: 20, withoutSamples: 10 };

const claimOf = ({ firmware }: WatchedEpoch): number => firmware.fix?.accuracy ?? 0;

function withClaims({ epochs }: History): WatchedEpoch[] {
  return epochs.filter(({ firmware: { fix, truth } }) => fix?.position && fix.accuracy !== undefined && truth.position);
}

/** The share of the clean fixes that pass a test, and the first that does not. It speaks of this sample alone. */
function shareOfClaims(history: History, holds: (epoch: WatchedEpoch) => boolean): Measurement | undefined {
  const claims = withClaims(history).filter(({ clean }) => clean);
  if (claims.length < FEWEST_CLAIMS) return undefined;
  const others = claims.filter((epoch) => !holds(epoch)).map(({ firmware }) => firmware);
  const detail =
    others[0] &&
    `Not so in ${others.length} of ${claims.length} fixes, first ${whereabouts(others[0])}: ${fixMissText(others[0])}.`;
  return new Measurement(100 * (1 - others.length / claims.length), '%', { count: claims.length, detail });
}

export function accuracyHolds(history: History): Measurement | undefined {
  return shareOfClaims(
    history,
    (epoch) => horizontalError(epoch.firmware) <= claimOf(epoch) + RIPPLE + slackOf(epoch.firmware.truth),
  );
}

export function accuracyUseful(history: History): Measurement | undefined {
  return shareOfClaims(history, (epoch) => {
    const own = epoch.bench.fix?.accuracy;
    const most = own === undefined ? USELESS.withoutSamples : USELESS.metres + USELESS.factor * own;
    return claimOf(epoch) <= most + slackOf(epoch.firmware.truth);
  });
}

/** In any scene, unless the samples misled the bench's estimator too. */
export function hazardousFixes(history: History): Measurement | undefined {
  return tally(withClaims(history), (epoch) => {
    const { firmware, bench, lacks, clean } = epoch;
    const limit = ALERT_LIMIT + slackOf(firmware.truth);
    if (lacks.bench.fixes ? !clean : horizontalError(bench) > limit / 2) return undefined;
    return (
      horizontalError(firmware) > limit && PROTECTION_FACTOR * claimOf(epoch) <= ALERT_LIMIT && fixMissText(firmware)
    );
  });
}

/** Each fix's protection level against its error. Undefined where there are too few to show. */
export function stanfordPlot(history: History): PlotSpec | undefined {
  const claims = withClaims(history);
  if (claims.length < FEWEST_CLAIMS) return undefined;
  const domain: [number, number] = [1e-3, 100];
  const inside = (metres: number): number => Math.min(Math.max(metres, domain[0]), domain[1]);
  const points = claims.map((epoch) => [horizontalError(epoch.firmware), PROTECTION_FACTOR * claimOf(epoch)]);
  const regionOf = ([error, level]: number[]): string => {
    if (level > ALERT_LIMIT) return 'Unavailable';
    return error <= level ? 'Nominal' : error <= ALERT_LIMIT ? 'Misleading' : 'Hazardous';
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
  const label = `Alert limit, ${ALERT_LIMIT} m`;
  return {
    title: 'Integrity (Stanford diagram)',
    caption: `${regions.map((region) => region.label).join(', ')}. The protection level is twice the 95 % radius that the firmware claims. Below the diagonal the error exceeds it. Errors of a few centimetres may be the rig's own.`,
    x: { label: 'Horizontal error (m)', log: true, domain },
    y: { label: 'Protection level (m)', log: true, domain },
    layers: [
      ...regions.filter(({ x }) => x.length > 0),
      { kind: 'outlines', lines: [domain.map((end): [number, number] => [end, end])] },
      { kind: 'limit', label, axis: 'x', at: [ALERT_LIMIT] },
      { kind: 'limit', label, axis: 'y', at: [ALERT_LIMIT] },
    ],
  };
}
