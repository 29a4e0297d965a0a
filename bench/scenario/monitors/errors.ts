// No single result is far off, and the results agree with each other and with the samples.
import { Measurement } from '../../../reports/verdicts/measurement.js';
import { distance, type Point } from '../../../src/geodesy/types.js';
import { mean, median, rootMeanSquare } from '../../../src/numerics/statistics.js';
import type { Site } from '../../../src/positioning/site.js';
import { wrapRange } from '../../../src/signal/plan.js';
import { fixMissText, whereabouts } from '../measures/evidence.js';
import { horizontalError } from '../measures/fixes.js';
import { carrierSet } from '../tracks/scene.js';
import { rangeOf, type TrackEpoch } from '../tracks/track.js';
import { tally } from './tally.js';
import { type History, plainSignals, rangeErrors, slackOf, type WatchedEpoch } from './watched.js';

/** m; four times the limit that 95 % of ranges and fixes must keep. */
const GROSS = 2;
/** A fix gets this many times the bench's own 95 % radius on top, for poor geometry and weak signals. */
const GEOMETRY_FACTOR = 5;
/** m by which a height that was given may be reported otherwise. */
const HELD_HEIGHT = 0.25;
/** m, rms, by which a fix may explain its own ranges worse than the true position does. */
const MISFIT = 0.5;
/** dB per carrier within which both estimates of the SNR are sound, and the pairs that a transmitter needs. */
const SNR = { low: 5, high: 35, fewest: 5 };

export function grossErrors({ epochs, facts }: History): Measurement | undefined {
  return tally(epochs, (epoch) => {
    const found = [grossRange(epoch), grossPlace(epoch), grossHeight(epoch, facts.receiver.takesSite)].filter(
      (one) => one !== undefined,
    );
    return found.length > 0 ? (found.find(Boolean) ?? false) : undefined;
  });
}

function grossRange({ firmware, clean, acquiring, lacks }: WatchedEpoch): string | false | undefined {
  if (!clean || acquiring || lacks.firmware.ranges) return undefined;
  const errors = [...rangeErrors(firmware, plainSignals(firmware.truth))].filter(([, error]) => !Number.isNaN(error));
  const [worst] = errors.sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  if (!worst || Math.abs(worst[1]) <= GROSS + slackOf(firmware.truth)) return false;
  const [transmitter, error] = worst;
  const use = rangeOf(firmware, transmitter)?.used ? ', and entered the fix' : '';
  return `the range of TM${transmitter} was ${Math.abs(error).toFixed(2)} m too ${error > 0 ? 'long' : 'short'}${use}`;
}

/** The m that a fix may be off in this epoch; undefined if the bench itself did not do well, or the scene allows no fix. */
function toleranceOf({ firmware, bench, clean, lacks }: WatchedEpoch): number | undefined {
  if (!clean || !firmware.fix?.position || !firmware.truth.position) return undefined;
  const slack = slackOf(firmware.truth);
  if (lacks.bench.fixes) return slack + 5 * GROSS;
  const radius = bench.fix?.accuracy ?? 0;
  return horizontalError(bench) <= slack + GROSS / 2 + radius ? slack + GROSS + GEOMETRY_FACTOR * radius : undefined;
}

function grossPlace(epoch: WatchedEpoch): string | false | undefined {
  const tolerance = toleranceOf(epoch);
  return tolerance === undefined
    ? undefined
    : horizontalError(epoch.firmware) > tolerance && fixMissText(epoch.firmware);
}

function grossHeight(epoch: WatchedEpoch, takesHeight: boolean): string | false | undefined {
  const { firmware, bench, setup, lacks } = epoch;
  const z = firmware.fix?.position?.z;
  if (z === undefined || !takesHeight) return undefined;
  if (setup?.height !== undefined)
    return (
      Math.abs(z - setup.height) > HELD_HEIGHT &&
      `it gave a height of ${z.toFixed(2)} m, where ${setup.height} m was to be held`
    );
  const [truth, witness] = [firmware.truth.position?.z, bench.fix?.position?.z];
  if (!firmware.pressures || lacks.firmware.height || truth === undefined || witness === undefined) return undefined;
  if (Math.abs(witness - truth) > GROSS / 2) return undefined;
  const tolerance = 2 * GROSS + slackOf(firmware.truth);
  return Math.abs(z - truth) > tolerance && `it gave a height of ${z.toFixed(2)} m for ${truth.toFixed(2)} m`;
}

export function fixAgainstRanges({ epochs }: History): Measurement | undefined {
  return tally(epochs, ({ firmware, setup, clean }) => {
    const [fix, truth] = [firmware.fix?.position, firmware.truth.position];
    if (!clean || !setup || !fix || !truth) return undefined;
    const chains = usedByChain(firmware, setup.site);
    const [own, best] = [{ x: fix.x, y: fix.y, z: truth.z }, truth].map((point) => misfit(chains, point));
    if (Number.isNaN(own)) return undefined;
    if (own ** 2 - best ** 2 <= (MISFIT + slackOf(firmware.truth)) ** 2) return false;
    return `its own ranges miss its fix by ${own.toFixed(2)} m rms, and the true place by ${best.toFixed(2)} m; ${fixMissText(firmware)}`;
  });
}

interface Used {
  mast: Point;
  wrapped: number;
}

function usedByChain(epoch: TrackEpoch, { transmitters }: Site): Used[][] {
  const chains = new Map<string, Used[]>();
  for (const mast of transmitters) {
    const range = rangeOf(epoch, carrierSet(mast));
    if (!range || range.used === false) continue;
    if (!chains.has(mast.chain)) chains.set(mast.chain, []);
    chains.get(mast.chain)?.push({ mast, wrapped: range.wrapped });
  }
  return [...chains.values()];
}

/** The rms of the ranges less their distances, with each chain's clock taken out; NaN if there are none. */
function misfit(chains: readonly Used[][], point: Point): number {
  const residuals: number[] = [];
  for (const chain of chains) {
    const excesses = chain.map(({ mast, wrapped }) => wrapped - distance(mast, point));
    const relative = excesses.map((excess) => wrapRange(excess - excesses[0]));
    const clock = mean(relative);
    for (const excess of relative) residuals.push(excess - clock);
  }
  return rootMeanSquare(residuals);
}

/** The median difference from the bench's SNR, for the transmitter where that is largest. */
export function snrError({ epochs }: History): Measurement | undefined {
  const pairs = new Map<number, { transmitter: number; claimed: number; snr: number; firmware: TrackEpoch }[]>();
  for (const { firmware, bench } of epochs.filter(({ clean, acquiring }) => clean && !acquiring)) {
    for (const { transmitter, snr = Number.NaN } of bench.ranges) {
      const claimed = rangeOf(firmware, transmitter)?.snr;
      if (claimed === undefined || !(snr > SNR.low && snr < SNR.high)) continue;
      if (!pairs.has(transmitter)) pairs.set(transmitter, []);
      pairs.get(transmitter)?.push({ transmitter, claimed, snr, firmware });
    }
  }
  const each = [...pairs.values()]
    .filter(({ length }) => length >= SNR.fewest)
    .map((own) => ({ own, error: median(own.map(({ claimed, snr }) => claimed - snr)) }));
  const [worst] = each.sort((a, b) => Math.abs(b.error) - Math.abs(a.error));
  if (!worst) return undefined;
  const [{ transmitter, claimed, snr, firmware }] = worst.own;
  const detail = `For TM${transmitter}; ${whereabouts(firmware)} it claimed ${claimed.toFixed(1)} dB, and the samples hold ${snr.toFixed(1)} dB.`;
  return new Measurement(Number(worst.error.toFixed(2)), 'dB', { count: worst.own.length, detail });
}
