import { extname } from 'node:path';
import { InputError } from '../../../src/errors.js';
import { readClockLog } from '../../../src/formats/clocks/clock-record.js';
import { checkPace } from '../../../src/formats/clocks/clock-times.js';
import { timeErrorsOf } from '../../../src/formats/clocks/counter-phase.js';
import { deviation, type Taus } from '../../../src/timing/deviations.js';
import { missingTaus, phaseOf, type StabilityRequest } from '../../../src/timing/stability.js';
import { type OutputFormat, writeRows } from '../terminal/output.js';
import { saveResult } from '../terminal/save-result.js';
import { tell, warn } from '../terminal/terminal.js';

export interface StabilityFlags extends StabilityRequest {
  taus: Taus;
  column?: string;
  plot?: string;
  format?: OutputFormat;
}

export async function stability(file: string, flags: StabilityFlags): Promise<void> {
  checkFlags(flags);
  const { stat, tau0, taus, plot } = flags;
  const readings = readingsOf(file, flags);
  const results = deviation(stat, phaseOf(readings, flags, { warn, tell }), tau0, taus);
  const tooShort = `${readings.length} readings are too few for ${stat.toUpperCase()}`;
  const missing = missingTaus(taus, results, tau0);
  if (results.length === 0) throw InputError.at(file, undefined, `${tooShort} at ${missing.join(', ') || tau0} s`);
  if (missing.length > 0) warn(`${tooShort} at ${missing.join(', ')} s; left out`);

  await writeRows(['tau', 'value', 'count'], results, flags.format);
  if (plot === undefined) return;
  const { drawStability } = await import('../../../reports/analyses/stability-plot.js');
  saveResult(plot, drawStability(file, stat, results, extname(plot).toLowerCase() === '.svg'), file);
}

function readingsOf(file: string, { column, data, tau0 }: StabilityFlags): Float64Array {
  const log = readClockLog(file, { column, warn });
  checkPace(log, tau0, warn);
  if (log.quantity === (data === 'phase' ? 'frequency' : 'time')) {
    warn(`${file}: the readings are in a unit of ${log.quantity}, but --data is ${data}`);
  }
  return data === 'phase' ? timeErrorsOf(log, tau0, { warn, tell }) : log.values;
}

function checkFlags({ data, nominal, plot }: StabilityFlags): void {
  if (data === 'phase' && nominal !== undefined) throw new InputError('--nominal goes with --data frequency only');
  if (plot !== undefined && !/\.(svg|html?)$/i.test(plot)) {
    throw new InputError(`--plot needs a name that ends in .svg or .html, not "${plot}"`);
  }
}
