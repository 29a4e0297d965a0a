// A real run of each format stays readable for good. Never edit one: add a folder when the format changes. This one is
// from a calibrated `init` lab: `run cable-delay --rig rig.yaml
// --param drums=1 --param epochs=40 --keep-captures none --operator nightly --sign-key KEY`.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packagePath } from '../bench/support/package.js';
import { loadPublicKey } from '../reports/folder/keys.js';
import { reissueReports } from '../reports/folder/reissue.js';
import { verifyRun } from '../reports/folder/verify.js';
import { compareRuns } from '../reports/nightly/compare.js';
import { readRun } from '../reports/record/read.js';
import { FORMAT_VERSION } from '../reports/record/schema.js';
import { scratch } from './support/scratch.js';

const folder = scratch();

it.each(Array.from({ length: FORMAT_VERSION }, (_, i) => i + 1))(
  'verifies, compares and reports a run of format %i',
  async (version) => {
    const dir = packagePath(`test/fixtures/run-v${version}`);
    expect((await verifyRun(dir, [loadPublicKey(`${dir}/signer.pem`)])).problems).toEqual([]);
    const run = readRun(dir);
    expect(run).toMatchObject({ verdict: 'pass', simulated: true, scenarios: [{ name: 'cable-delay' }] });
    expect(compareRuns(run, run)).toMatchObject({ regressed: false, differences: [], conditions: [] });
    await reissueReports({ dir, run }, folder.path(`v${version}`));
    expect(readFileSync(folder.path(`v${version}`, 'report.html'), 'utf8').match(/class="plot"/g)).toHaveLength(2);
  },
);
