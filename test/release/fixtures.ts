import { resolve } from 'node:path';

/** What commit 2483773 offered and made: declarations, commands, a lab's files, and runs. */
export const RELEASE = resolve('test/fixtures/release-2483773');
