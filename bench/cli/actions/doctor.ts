import { hasError } from '../../../reports/record/findings.js';
import { withRig } from '../../live/session.js';
import { loadRig } from '../../loading/rig.js';
import { prepareRig } from '../../preflight/prepare.js';
import { currentUser } from '../../runner/new-record.js';
import type { RigFlags } from '../flags/rig-options.js';
import { guarded } from '../terminal/guard.js';
import { describeFinding } from '../terminal/run-printer.js';
import { print, tell, warn } from '../terminal/terminal.js';
import { meetInstruments } from './first-contact.js';

const FIRST_CONTACT_FILE = 'first-contact.json';

export async function doctor(flags: RigFlags & { json?: boolean; firstContact?: string | true }): Promise<void> {
  const { wait, json, firstContact } = flags;
  const rig = await loadRig(flags.rig, { warn });
  if (firstContact) return meetInstruments(rig, firstContact === true ? FIRST_CONTACT_FILE : firstContact, flags);
  await guarded(({ signal }) =>
    withRig(rig, { purpose: `${currentUser()}, running doctor`, wait, signal, notify: tell }, async (session) => {
      const { findings, instruments, facts } = await prepareRig(session);
      signal.throwIfAborted();
      const teardown = await session.makeSafe();
      const ready = facts !== undefined && !hasError(teardown);
      if (json) {
        print(JSON.stringify({ ready, findings, instruments, teardown }, null, 2));
      } else {
        for (const finding of [...findings, ...teardown])
          print(`${finding.severity.padEnd(7)} ${describeFinding(finding)}`);
        print(
          `\nPaths: ${rig.calibration ? `calibrated on ${rig.calibration.date}` : 'as the rig file states them; `calibrate` measures them'}.`,
        );
        print(`Rig ${rig.description.name} is ${ready ? 'ready' : 'not ready'}.`);
      }
      return { verdict: ready ? 'pass' : 'error', teardown };
    }),
  );
}
