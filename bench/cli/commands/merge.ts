import type { Command } from 'commander';
import { collect } from '../flags/arguments.js';

export function register(program: Command): void {
  program
    .command('merge')
    .description('join the shards of a suite, or an interrupted run and its resumption, into one sealed run')
    .argument('<runs...>', "the shards' run folders, or a folder that holds just them")
    .requiredOption('--out <dir>', 'the folder of the merged run')
    .option('--sign-key <file>', 'sign the merged run with this Ed25519 private key (PEM)')
    .option('--key <file>', 'a trusted public key; every shard must be signed with one; may be repeated', collect)
    .action(async (paths, options) => (await import('../actions/merge.js')).merge(paths, options));
}
