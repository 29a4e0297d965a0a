import type { Command } from 'commander';
import { attendanceOptions, rigOption, waitOption } from '../flags/rig-options.js';

export function register(program: Command): void {
  const command = program
    .command('doctor')
    .description('turn RF off, check every instrument of a rig, and say how to mend what is wrong')
    .addOption(rigOption())
    .addOption(waitOption())
    .option(
      '--first-contact [file]',
      'with the receiver unplugged: try every command, measure the rig, and write a file for a bug report (default: first-contact.json)',
    )
    .option('--json', 'print JSON')
    .action(async (flags) => (await import('../actions/doctor.js')).doctor(flags));
  for (const option of attendanceOptions()) command.addOption(option);
}
