import { type Command, InvalidArgumentError, Option } from 'commander';
import { STABILITY_STATISTICS, type StabilityStatistic, type Taus } from '../../../src/timing/deviations.js';
import type { StabilityFlags } from '../actions/stability.js';
import { formatOption, parsePositive } from '../flags/arguments.js';

export function register(program: Command): void {
  const data = new Option('--data <kind>', 'time errors in s, or frequencies').choices(['phase', 'frequency']);
  program
    .command('stability')
    .description('Allan deviation and its relatives of a clock record')
    .argument('<file>', "a counter's log or a TimeLab file, evenly spaced in time")
    .addOption(data.makeOptionMandatory())
    .requiredOption('--tau0 <s>', 'seconds between readings', parsePositive)
    .option('--stat <name>', STABILITY_STATISTICS.join(', '), parseStatistic, 'oadev')
    .option('--taus <list>', 'averaging times in s, as 1,10,100, or octave or decade', parseTaus, 'octave')
    .option('--column <name|n>', 'which column or channel tag has the readings, where there are several')
    .option('--nominal <Hz>', 'nominal value of frequencies that are not fractional', parsePositive)
    .option('--remove-offset', 'take the mean frequency out, which only MTIE notices')
    .option('--plot <file>', 'also draw the result, as .svg or .html')
    .addOption(formatOption())
    .action(async (file: string, flags: StabilityFlags) =>
      (await import('../actions/stability.js')).stability(file, flags),
    );
}

function parseStatistic(text: string): StabilityStatistic {
  const stat = STABILITY_STATISTICS.find((name) => name === text.trim().toLowerCase());
  if (!stat) throw new InvalidArgumentError(`Expected one of ${STABILITY_STATISTICS.join(', ')}.`);
  return stat;
}

function parseTaus(text: string): Taus {
  const series = text.trim().toLowerCase();
  if (series === 'octave' || series === 'decade') return series;
  // PowerShell passes an unquoted 1,10 with a blank for the comma.
  const taus = series.split(/[,\s]+/).map(Number);
  if (taus.every((tau) => tau > 0 && Number.isFinite(tau))) return taus;
  throw new InvalidArgumentError('Expected octave, decade, or times above 0 s such as 1,10,100.');
}
