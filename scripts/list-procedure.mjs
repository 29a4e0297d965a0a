// Adds the built procedure to the list of those that later releases may execute from a run. `--check` only asks.
import { createHash } from 'node:crypto';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './fingerprint.mjs';

const list = join(root, 'bench', 'replay', 'released', 'procedures.sha256');
const hash = createHash('sha256')
  .update(readFileSync(join(root, 'dist', 'procedure.cjs')))
  .digest('hex');

if (readFileSync(list, 'utf8').includes(hash)) console.log(`The procedure ${hash} is listed.`);
else if (!process.argv.includes('--check')) appendFileSync(list, `${hash}\n`);
else {
  console.error(
    'The procedure has changed, and later releases would not replay its runs. Run `npm run list-procedure`.',
  );
  process.exitCode = 1;
}
