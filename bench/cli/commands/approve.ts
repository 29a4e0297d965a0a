import type { Command } from 'commander';
import { collect } from '../flags/arguments.js';
import { detailOptions } from '../flags/detail-options.js';

export function register(program: Command): void {
  const command = program
    .command('approve')
    .description("release or amend a finished run's report under your own signature")
    .argument('<run>', 'a sealed run folder; the report goes to RUN-approvals beside it')
    .requiredOption('--sign-key <file>', "the approver's own Ed25519 private key (PEM)")
    .requiredOption('--name <name>', 'who approves it')
    .option('--role <text>', "the approver's function")
    .option('--amend <reason>', 'replace the latest issue, for this reason')
    .option('--replaces <run>', 'with --amend: the report that is replaced is of this other run')
    .option('--key <file>', 'a trusted public key that must have sealed the run; may be repeated', collect)
    .action(async (path, flags) => (await import('../actions/approve.js')).approve(path, flags));
  for (const option of detailOptions()) command.addOption(option);
}
