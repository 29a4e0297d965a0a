import type { Command } from 'commander';
import { rigOption, waitOption } from '../flags/rig-options.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('turn RF off, check every instrument of a rig, and say how to mend what is wrong')
    .addOption(rigOption())
    .addOption(waitOption())
    .option('--json', 'print JSON')
    .action(async (flags) => (await import('../actions/doctor.js')).doctor(flags));
}
