import type { Command } from 'commander';
import { collect } from '../flags/arguments.js';

export function register(program: Command): void {
  program
    .command('replay')
    .description("recompute a run's checks from its stored samples and readings")
    .argument('<run>', 'the run folder')
    .option('--scenario <file>', 'your own copy of a scenario that is not built in, or a folder of them', collect)
    .option('--trust <sha256>', "let the run's procedure.cjs be executed if it has this hash", collect)
    .action(async (run, flags) => (await import('../actions/replay.js')).replay(run, flags));
}
