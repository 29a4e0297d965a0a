import type { Command } from 'commander';
import { collect } from '../flags/arguments.js';

export function register(program: Command): void {
  program
    .command('verify')
    .description('check that a run is complete and unchanged, and who signed and approved it')
    .argument('<run>', 'a run folder')
    .option('--key <file>', 'a trusted Ed25519 public key (PEM) that must have signed it; may be repeated', collect)
    .option('--approver <file>', 'a trusted public key that must have approved its report; may be repeated', collect)
    .action(async (path, options) => (await import('../actions/verify.js')).verify(path, options));
}
