// The process that `silenceBlockedRun` leaves behind. Its input ends when the blocked run does.
import { text } from 'node:stream/consumers';
import { report, silence } from './last-resort.js';

await text(process.stdin).catch(() => {});
report(await silence(JSON.parse(process.argv[2])));
process.exit();
