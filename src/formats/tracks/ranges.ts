import { InputError, type Warn } from '../../errors.js';
import type { Pressures, RangeEpoch, RangeObservation } from '../../positioning/types.js';
import { LIMITS } from '../input/limits.js';
import { SkippedLines } from '../input/skipped.js';
import { quoted } from '../input/text.js';
import { RANGES_LAYOUT } from '../table/columns.js';
import type { TextRecord } from '../table/records.js';
import { Table } from '../table/table.js';

type RangesTable = Table<keyof typeof RANGES_LAYOUT.columns>;

/** Air that a receiver can stand in. A value outside is in another unit than the header says. */
const PLAUSIBLE = {
  pressure: { least: 20e3, most: 200e3, unit: 'Pa', other: 'hPa' },
  reference_pressure: { least: 20e3, most: 200e3, unit: 'Pa', other: 'hPa' },
  temperature: { least: 180, most: 380, unit: 'K', other: '°C' },
};

function airValue(table: RangesTable, row: TextRecord, key: keyof typeof PLAUSIBLE): number | undefined {
  const value = table.optionalNumber(row, key);
  const { least, most, unit, other } = PLAUSIBLE[key];
  if (value === undefined || (value >= least && value <= most)) return value;
  throw table.error(row, `a ${key} of ${value} ${unit} is not plausible; name the unit, as in "${key} (${other})"`);
}

function pressuresIn(table: RangesTable, row: TextRecord): Pressures | undefined {
  const receiver = airValue(table, row, 'pressure');
  const reference = airValue(table, row, 'reference_pressure');
  if (receiver === undefined || reference === undefined) return undefined;
  const temperature = airValue(table, row, 'temperature');
  return temperature === undefined ? { receiver, reference } : { receiver, reference, temperature };
}

function observationIn(table: RangesTable, row: TextRecord): RangeObservation | undefined {
  const range = table.optionalNumber(row, 'range');
  if (range === undefined) return undefined;
  const observation: RangeObservation = { transmitter: table.label(row, 'transmitter'), range };
  const sigma = table.optionalNumber(row, 'sigma');
  const snr = table.optionalNumber(row, 'snr');
  if (sigma !== undefined && sigma < 0) throw table.error(row, `sigma is ${sigma}; it cannot be negative`);
  // A sigma of 0 was rounded away or stands for "unknown"; as a weight it would be infinite.
  if (sigma) observation.sigma = sigma;
  if (snr !== undefined) observation.snr = snr;
  return observation;
}

function addPressures(table: RangesTable, row: TextRecord, epoch: RangeEpoch): void {
  const pressures = pressuresIn(table, row);
  if (!pressures) return;
  const { receiver, reference } = epoch.pressures ?? pressures;
  if (receiver !== pressures.receiver || reference !== pressures.reference) {
    throw table.error(row, `the pressures differ from those in an earlier row of time ${epoch.time}`);
  }
  epoch.pressures ??= pressures;
}

/** Reads `time,transmitter,range` rows, in any order, into epochs in order of time. */
export function readRanges(path: string, warn?: Warn): RangeEpoch[] {
  const table = new Table(path, RANGES_LAYOUT);
  table.reportUnknownColumns(warn);
  if (table.has('pressure') !== table.has('reference_pressure')) {
    warn?.(`${path}: the barometer is not used, as it needs both a pressure and a reference_pressure column`);
  }
  const epochs = new Map<number, RangeEpoch>();
  const skipped = new SkippedLines(path);
  for (const row of table.rows()) {
    const time = table.number(row, 'time');
    const epoch = epochs.get(time) ?? { time, ranges: [] };
    epochs.set(time, epoch);
    addPressures(table, row, epoch);
    const observation = observationIn(table, row);
    const earlier = epoch.ranges.find(({ transmitter }) => transmitter === observation?.transmitter);
    if (!observation) skipped.add(row.line, 'without a range');
    else if (!earlier) epoch.ranges.push(observation);
    else if (earlier.range === observation.range) skipped.add(row.line, 'repeating an earlier one');
    else throw table.error(row, `a second range of transmitter ${quoted(earlier.transmitter)} at time ${time}`);
    if (epoch.ranges.length > LIMITS.transmitters) {
      throw table.error(row, `time ${time} has more than the limit of ${LIMITS.transmitters} transmitters`);
    }
  }
  const sorted = [...epochs.values()].sort((a, b) => a.time - b.time);
  if (sorted.every(({ ranges }) => ranges.length === 0)) throw InputError.at(path, undefined, 'no row has a range');
  skipped.report(warn);
  return sorted;
}
