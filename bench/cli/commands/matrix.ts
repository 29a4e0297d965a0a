import type { Command } from 'commander';
import { wholeNumber } from '../flags/arguments.js';
import { rigOption } from '../flags/rig-options.js';

export function register(program: Command): void {
  program
    .command('matrix')
    .description('test the bench itself: every bad firmware, every rig fault, and good firmware on many seeds')
    .addOption(rigOption())
    .option('--seeds <n>', 'seeds for the good firmware (default: 20, or 1 with --quick)', wholeNumber(0))
    .option('--quick', 'run only the one scenario that is meant to catch each case')
    .option('--jobs <n>', 'runs at a time (default: the number of cores)', wholeNumber(1))
    .option('--out <dir>', 'keep the runs there, without their samples')
    .option('--smallest', 'instead, halve the size of each defect until its short scenario no longer catches it')
    .action(async (flags) => (await import('../actions/matrix.js')).matrix(flags));
}
