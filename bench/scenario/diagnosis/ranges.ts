// The stages before the fix: detection, ranging, and restoring the wraps.
import { fitLine, median, rootMeanSquare, standardDeviation } from '../../../src/numerics/statistics.js';
import { WRAP_LENGTH, wrapRange } from '../../../src/signal/plan.js';
import { rangeErrors } from '../judge/tolerances.js';
import type { Signal } from '../tracks/scene.js';
import { rangeOf, type TrackEpoch } from '../tracks/track.js';
import { fixed, mostly, namesOf, type Suspect, type Witnessed } from './witnessed.js';

/** m within which the bench must have ranged a signal to be its witness, and beyond which the firmware's is wrong. */
const [WITNESS, WRONG] = [0.75, 0.4];

/** dB over which a receiver hears a signal only at times. */
const THRESHOLD_BLUR = 3;

/** The signals that the samples show well enough. */
function audible({ bench, lacks, demand, audible: due }: Witnessed): Signal[] {
  if (lacks.bench.ranges) return demand.undisturbed ? due : [];
  const errors = rangeErrors(bench, due);
  const bound = WITNESS + (bench.truth.uncertainty ?? 0);
  // A signal that is alone on its clock has no error to judge, and stays.
  return due.filter(({ transmitter }) => !(Math.abs(errors.get(transmitter) ?? Infinity) > bound));
}

function unheard(epoch: Witnessed): Signal[] {
  const signals = epoch.lacks.firmware.ranges ? [] : audible(epoch);
  return signals.filter(({ transmitter }) => !rangeOf(epoch.firmware, transmitter));
}

export const detection: Suspect = {
  blame: (epoch) => unheard(epoch).length > 0,
  pattern(blamed, all) {
    const missed = blamed.flatMap(unheard);
    const heard = all.flatMap(({ firmware }) =>
      firmware.truth.signals.filter(({ transmitter }) => rangeOf(firmware, transmitter)),
    );
    const strongest = missed.reduce((most, { level }) => Math.max(most, level), -Infinity);
    const lost = `It gives no range for ${namesOf(missed.map(({ transmitter }) => transmitter))}`;
    if (blamed.every(({ firmware }) => firmware.truth.tone))
      return `${lost} while there is a tone, though the samples hold the signal.`;
    if (
      mostly(heard, ({ level }) => level > strongest - THRESHOLD_BLUR) &&
      heard.some(({ level }) => level > strongest)
    )
      return `${lost} at levels up to ${strongest.toFixed(0)} dBm, though the samples hold the signal.`;
    return `${lost} in ${blamed.length} of ${all.length} epochs, though the samples hold the signal.`;
  },
};

interface Departure {
  signal: Signal;
  /** m by which the firmware's range is longer than the bench's, each against the others on its clock. */
  excess: number;
  isWrong: boolean;
}

function departures(epoch: Witnessed): Departure[] {
  const { firmware, bench, lacks } = epoch;
  const signals = audible(epoch).filter(({ transmitter }) => rangeOf(firmware, transmitter));
  const [own, witness] = [firmware, bench].map((one) => rangeErrors(one, signals));
  return signals.flatMap((signal) => {
    const error = own.get(signal.transmitter) ?? Number.NaN;
    const excess = error - (witness.get(signal.transmitter) ?? 0);
    const noise = 4 * (rangeOf(bench, signal.transmitter)?.sigma ?? 0);
    const bound = WRONG + noise + (lacks.bench.ranges ? (firmware.truth.uncertainty ?? 0) : 0);
    return Number.isNaN(excess)
      ? []
      : [{ signal, excess, isWrong: Math.min(Math.abs(excess), Math.abs(error)) > bound }];
  });
}

/** The slope of the errors against each signal's level among its neighbours, m/dB, if that explains them. */
function levelSlope(epochs: readonly Departure[][]): number | undefined {
  const points = epochs.flatMap((own) =>
    own.map(({ signal, excess }) => {
      const others = own.filter((one) => one.signal !== signal && one.signal.chain === signal.chain);
      return [signal.level - median(others.map((one) => one.signal.level)), excess];
    }),
  );
  const [levels, excesses] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const { slope } = fitLine(levels, excesses);
  const left = rootMeanSquare(points.map(([level, excess]) => excess - slope * level));
  return standardDeviation(levels) > 1 && left < 0.35 * rootMeanSquare(excesses) ? slope : undefined;
}

export const ranging: Suspect = {
  blame: (epoch) => departures(epoch).some(({ isWrong }) => isWrong),
  pattern(blamed, all) {
    const epochs = blamed.map(departures);
    const wrong = epochs.flat().filter(({ isWrong }) => isWrong);
    const whose = namesOf(wrong.map(({ signal }) => signal.transmitter));
    const typical = median(wrong.map(({ excess }) => excess));
    const often = `in ${blamed.length} of ${all.length} epochs`;
    const slope = levelSlope(epochs);
    if (slope !== undefined)
      return `Its ranges ${slope > 0 ? 'grow' : 'shrink'} by ${Math.abs(slope).toFixed(3)} m for each dB of signal.`;
    const scatter = rootMeanSquare(epochs.flat().map(({ excess }) => excess));
    if (mostly(blamed, ({ firmware }) => firmware.truth.signals.some(({ paths = [] }) => paths.length > 1)))
      return `Under echoes its ranges are ${fixed(scatter)} rms from the first path that the samples show, ${often}.`;
    if (mostly(wrong, ({ excess }) => Math.abs(excess - typical) < 0.25 * Math.abs(typical)))
      return `Its range for ${whose} is ${fixed(typical)} too ${typical > 0 ? 'long' : 'short'} ${often}.`;
    return `Its ranges for ${whose} are ${fixed(scatter)} rms from what the samples give, ${often}.`;
  },
};

interface Restored {
  transmitter: number;
  /** Wraps that it added, and that were due, against the first transmitter on its clock. */
  added: number;
  due: number;
}

function restored(epoch: TrackEpoch): Restored[] {
  const given = epoch.truth.signals.flatMap(({ transmitter, range, chain = 0 }) => {
    const { wrapped = 0, resolved, used } = rangeOf(epoch, transmitter) ?? {};
    if (resolved === undefined || (used === false && epoch.fix?.position)) return [];
    return [{ transmitter, chain, added: resolved - wrapped, due: range - wrapped }];
  });
  return given.flatMap(({ transmitter, chain, added, due }) => {
    const first = given.find((one) => one.chain === chain);
    if (!first || first.transmitter === transmitter) return [];
    const apart = due - first.due;
    return [{ transmitter, added: (added - first.added) / WRAP_LENGTH, due: (apart - wrapRange(apart)) / WRAP_LENGTH }];
  });
}

const misrestored = (epoch: TrackEpoch): Restored[] =>
  restored(epoch).filter(({ added, due }) => Math.abs(added - due) * WRAP_LENGTH > 0.05);

/** Whether every range that it has was given with its wraps restored. */
export function showsWraps({ firmware }: Witnessed): boolean {
  return firmware.ranges.every(({ resolved }) => resolved !== undefined);
}

export const wraps: Suspect = {
  blame: ({ firmware, bench, setup }) =>
    setup !== undefined && misrestored(firmware).length > 0 && misrestored(bench).length === 0,
  pattern(blamed, all) {
    const wrong = blamed.flatMap(({ firmware }) => misrestored(firmware));
    const perWrap = ({ added, due }: Restored): number => ((added - due) / due) * WRAP_LENGTH;
    const surplus = median(wrong.map(perWrap));
    if (Math.abs(surplus) < WRAP_LENGTH / 10 && mostly(wrong, (one) => Math.abs(perWrap(one) - surplus) < 0.05))
      return `Its wrapped ranges are right. Each restored wrap is ${fixed(surplus)} too ${surplus > 0 ? 'long' : 'short'}.`;
    if (!mostly(wrong, ({ added, due }) => Math.abs(added - due) > 0.5)) return undefined;
    return `Its wrapped ranges are right, but in ${blamed.length} of ${all.length} epochs it puts some into the wrong wrap.`;
  },
};
