import { InputError, type Warn } from '../../errors.js';
import { distance } from '../../geodesy/types.js';
import type { TimedPoint } from '../../positioning/types.js';
import { SkippedLines } from '../input/skipped.js';
import { pointIn, TRUTH_LAYOUT } from '../table/columns.js';
import { Table } from '../table/table.js';
import { TimeColumn } from './time-column.js';

/** Reads `time,x,y,z` rows into a track in order of time. The output of `solve` is such a file. */
export function readTruth(path: string, warn?: Warn): TimedPoint[] {
  const table = new Table(path, [TRUTH_LAYOUT], warn);
  const times = new TimeColumn(table, warn);
  const points = new Map<number, TimedPoint>();
  const skipped = new SkippedLines(path);
  for (const row of table.rows()) {
    const time = times.read(row);
    if ((['x', 'y', 'z'] as const).every((axis) => table.optionalNumber(row, axis) === undefined)) {
      skipped.add(row.line, 'without a position');
      continue;
    }
    const point = { time, ...pointIn(table, row) };
    const earlier = points.get(time);
    if (!earlier) points.set(time, point);
    else if (distance(earlier, point) === 0) skipped.add(row.line, 'repeating an earlier one');
    else throw table.error(row, `a second position at time ${time}`);
  }
  if (points.size === 0) throw InputError.at(path, undefined, 'no row has a position');
  skipped.report(warn);
  return [...points.values()].sort((a, b) => a.time - b.time);
}
