import type { Command } from 'commander';
import { attendanceOptions, rigOption, waitOption } from '../flags/rig-options.js';

export function register(program: Command): void {
  const command = program
    .command('calibrate')
    .description("measure each path's delay and loss, and store them beside the rig file for later runs")
    .addOption(rigOption())
    .option('--out <dir>', "the folder for the measurement's own run (default: a new one in runs/)")
    .addOption(waitOption())
    .action(async (flags) => (await import('../actions/calibrate.js')).calibrate(flags));
  for (const option of attendanceOptions()) command.addOption(option);
}
