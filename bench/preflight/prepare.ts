import { errorsIn, hasError } from '../../reports/record/findings.js';
import { messageOf } from '../../src/errors.js';
import type { RigSession } from '../live/session.js';
import type { RigFacts } from '../rigs/facts.js';
import { inTime } from '../support/patience.js';
import { type Examination, examine } from './examine.js';
import { type FirmwareChoice, flash } from './firmware.js';
import { gatherFacts } from './gather-facts.js';

export interface Preparation extends Examination {
  /** Present only if the rig is fit to run. */
  facts?: RigFacts;
}

export interface PrepareOptions {
  seed?: number;
  firmware?: FirmwareChoice;
  faults?: readonly string[];
}

/** s */
const FACTS_PATIENCE = 60;

/** Makes the rig safe, since a killed run may have left RF on; then installs the firmware and examines everything. */
export async function prepareRig(
  session: RigSession,
  { seed = 1, firmware = {}, faults = [] }: PrepareOptions = {},
): Promise<Preparation> {
  const unsafe = errorsIn(await session.makeSafe());
  try {
    await session.simulator?.reset({ seed, faults, firmware: firmware.virtual ?? 'good' });
    if (firmware.image && unsafe.length === 0) await flash(session, firmware.image.path);
    return await session.lend(async (live) => {
      const examination = await examine(live);
      const { findings } = examination;
      findings.push(
        ...unsafe.filter(({ subject }) => !hasError(findings.filter((finding) => finding.subject === subject))),
      );
      return {
        ...examination,
        facts: hasError(findings) ? undefined : await inTime(gatherFacts(live, session.rig), FACTS_PATIENCE),
      };
    });
  } catch (error) {
    const findings = [...unsafe];
    if (!session.signal.aborted) findings.push({ subject: 'rig', severity: 'error', message: messageOf(error) });
    return { findings, instruments: [], locks: [] };
  }
}
