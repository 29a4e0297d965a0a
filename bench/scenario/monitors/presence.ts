// Results come when they should, and only then.
import type { Measurement } from '../../../reports/verdicts/measurement.js';
import { epochIntervalOf } from '../../rigs/facts.js';
import { claimText, saysContradiction, statusCounts } from '../measures/evidence.js';
import { horizontalError } from '../measures/fixes.js';
import { carrierSet } from '../tracks/scene.js';
import { rangeOf } from '../tracks/track.js';
import { tally } from './tally.js';
import { type History, plainSignals, slackOf, type WatchedEpoch } from './watched.js';

/** s by which a tag may jitter, and the share by which its rate may be off: 610 signal periods are 0.06 % short. */
const [TAG_JITTER, TAG_RATE] = [1e-3, 1e-3];
/** Epochs that the receiver's queue holds. Later ones may be skipped because the bench was slow. */
const QUEUE = 16;
/** s for which a receiver may coast on a signal that has gone. */
const COASTING = 1;
/** dBm, 20 dB below what one snapshot can show. */
const SILENT = -130;
export const FEWEST_FOR_ANY_FIX = 3;
/** Ranges beyond the unknowns from which no receiver may refuse a fix, and the m within which the bench's must then be. */
const [SPARE_RANGES, GOOD_FIX] = [2, 1];

/** The share of sound epochs that an honest test of the residuals may refuse by chance. */
const FALSE_ALERTS = 0.002;

export function timeTags({ epochs, facts }: History): Measurement | undefined {
  if (!facts.receiver.keepsTime) return undefined;
  const interval = epochIntervalOf(facts);
  let [began, steps] = [0, 0];
  return tally(epochs, ({ firmware: { time }, place }, i) => {
    if (place === 0) [began, steps] = [time, 0];
    if (place === 0) return undefined;
    const step = time - epochs[i - 1].firmware.time;
    steps += place < QUEUE ? 1 : Math.max(1, Math.round(step / interval));
    const [passed, due] = [time - began, steps * interval];
    if (Math.abs(passed - due) <= TAG_JITTER + TAG_RATE * due) return false;
    const fault = `its time tags advanced by ${(1000 * passed).toFixed(1)} ms, where ${steps} epochs take ${(1000 * due).toFixed(1)} ms`;
    [began, steps] = [time, 0];
    return fault;
  });
}

/** For each epoch, the transmitters that were on the air, or that the bench heard, within the time of coasting. */
function lately(epochs: readonly WatchedEpoch[]): number[][] {
  // The bench may not have been reading when a signal went, so the time counts from the first epoch without it.
  const goneSince: number[] = []; // by transmitter, with holes
  return epochs.map(({ bench: { time, ranges, truth } }) => {
    goneSince.forEach((since, transmitter) => {
      goneSince[transmitter] = Math.min(since, time);
    });
    for (const { transmitter } of ranges) goneSince[transmitter] = Infinity;
    for (const { transmitter, level } of truth.signals) if (level > SILENT) goneSince[transmitter] = Infinity;
    return goneSince.map((_, transmitter) => transmitter).filter((one) => time - goneSince[one] <= COASTING);
  });
}

export function falseRanges({ epochs, facts }: History): Measurement | undefined {
  const heard = lately(epochs);
  return tally(epochs, ({ firmware: { ranges, truth }, lacks }, i) => {
    if (lacks.firmware.ranges) return undefined;
    const twice = ranges.find((one, at) => ranges.findIndex(({ transmitter }) => transmitter === one.transmitter) < at);
    if (twice) return `it gave two ranges for TM${twice.transmitter}`;
    // Real transmitters, and the products of a tone, are not in the scene.
    const invented =
      facts.chains.length > 0 && !truth.tone && ranges.find(({ transmitter }) => !heard[i].includes(transmitter));
    if (!invented) return false;
    const snr = invented.snr === undefined ? '' : ` at an SNR of ${invented.snr.toFixed(0)} dB`;
    return `it gave ${invented.wrapped.toFixed(1)} m${snr} for TM${invented.transmitter}, which was silent`;
  });
}

export function falseFixes({ epochs, facts }: History): Measurement | undefined {
  const heard = lately(epochs);
  return tally(epochs, ({ firmware, setup, lacks }, i) => {
    if (lacks.firmware.fixes || !setup || facts.chains.length === 0) return undefined;
    const size = heard[i].length;
    if (!firmware.fix?.position || size >= FEWEST_FOR_ANY_FIX) return false;
    return `it gave a fix, ${claimText(firmware)}, though only ${size} transmitters had been on the air for over ${COASTING} s`;
  });
}

export function gaps({ epochs }: History): Measurement | undefined {
  const dues = epochs.map((epoch) => epoch.clean && !epoch.acquiring && isFixDue(epoch));
  const owed = epochs.filter((_, i) => dues[i]).map(({ firmware }) => firmware);
  const alerts = owed.filter(saysContradiction);
  const excused = alerts.length <= 1 + FALSE_ALERTS * owed.length ? alerts : [];
  const count = tally(epochs, ({ firmware, lacks, clean, acquiring }, i) => {
    if (!clean || acquiring) return undefined;
    const due = dues[i];
    if (due && !firmware.fix?.position && !excused.includes(firmware))
      return "it gave no fix, though the bench's estimator had one from the same samples";
    if (lacks.firmware.ranges) return due ? false : undefined;
    const missing = plainSignals(firmware.truth).find(({ transmitter }) => !rangeOf(firmware, transmitter));
    return missing ? `it gave no range for TM${missing.transmitter}, at ${missing.level.toFixed(0)} dBm` : false;
  });
  return count?.explained([count.detail, statusCounts(owed)].filter(Boolean).join(' '));
}

function isFixDue({ bench, setup, lacks }: WatchedEpoch): boolean {
  if (!setup || lacks.firmware.fixes || lacks.bench.fixes || !bench.truth.position) return false;
  const plain = plainSignals(bench.truth).map(({ transmitter }) => transmitter);
  const usable = setup.site.transmitters.filter((one) => plain.includes(carrierSet(one)));
  const unknowns =
    new Set(usable.map(({ chain }) => chain)).size + (setup.height === undefined && !bench.pressures ? 3 : 2);
  const isGood = horizontalError(bench) < GOOD_FIX + slackOf(bench.truth) && (bench.fix?.accuracy ?? 0) < 2 * GOOD_FIX;
  return usable.length >= unknowns + SPARE_RANGES && isGood;
}
