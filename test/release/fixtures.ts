import { resolve } from 'node:path';

/** What commit 2483773 offered and made: declarations, commands, a lab's files, and runs. */
export const RELEASE = resolve('test/fixtures/release-2483773');
/** The same of commit 6822a8d, with a suite, details, an approval and the findings of two hunts. */
export const SECOND_RELEASE = resolve('test/fixtures/release-6822a8d');
