import { type Command, InvalidArgumentError } from 'commander';
import type { Area } from '../../../src/planning/assumptions.js';
import type { PlanFlags } from '../actions/plan.js';
import { parseNumber, parsePositive, wholeNumber } from '../flags/arguments.js';

export function register(program: Command): void {
  program
    .command('plan')
    .description('predict errors, chains, wraps and radio links for a site')
    .argument('<site>', 'site file, CSV or YAML')
    .option(
      '--chains <n>',
      "find the best split into this many chains (default: the site's, at least 2)",
      wholeNumber(1),
    )
    .option('--area <x,y,x,y>', "two opposite corners, m (default: the site's area, floors or transmitters)", parseArea)
    .option('--height <z>', "the receiver's z, m (default: 1.5 m above the ground floor)", parseNumber)
    .option('--free-height', 'the height comes from the ranges, with no barometer')
    .option('--ground <z>', 'z of the ground, m (default: 0, or 4 m below the lowest transmitter)', parseNumber)
    .option('--sigma <m>', 'standard deviation of a range, apart from receiver noise (default: 1)', parsePositive)
    .option('--power <dBm>', 'transmitted power, with antenna gains (default: 10)', parseNumber)
    .option('--noise-figure <dB>', "the receiver's noise figure (default: 8)", parseNumber)
    .option('--min-snr <dB>', 'least SNR per carrier that gives a range (default: -5)', parseNumber)
    .option('--max-hop <m>', 'longest hop of the synchronisation radio (default: no limit)', parsePositive)
    .option('--json', 'print the whole plan as JSON')
    .option('--html <file>', 'also write a page with the maps')
    .action(async (file: string, flags: PlanFlags) => (await import('../actions/plan.js')).plan(file, flags));
}

function parseArea(text: string): Area {
  const values = text.split(',');
  if (values.length !== 4) throw new InvalidArgumentError('Expected X1,Y1,X2,Y2 in metres.');
  const [x1, y1, x2, y2] = values.map(parseNumber);
  return { min: { x: Math.min(x1, x2), y: Math.min(y1, y2) }, max: { x: Math.max(x1, x2), y: Math.max(y1, y2) } };
}
