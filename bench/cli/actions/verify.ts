import { loadPublicKey } from '../../../reports/folder/keys.js';
import { problemText, type Verification, verifyRun } from '../../../reports/folder/verify.js';
import { countOf } from '../../../reports/numbers.js';
import { EXIT } from '../../../reports/verdicts/exit-codes.js';
import { print } from '../terminal/terminal.js';

function signerText({ signer }: Verification): string {
  if (!signer)
    return 'The run is UNSIGNED: this shows that it is undamaged, but anyone could have changed it and listed it anew.';
  if (signer.trusted) return `Signed with the trusted key (SHA-256 ${signer.fingerprint}).`;
  return `Signed, but the signer was NOT checked: the key (SHA-256 ${signer.fingerprint}) came with the run. Name a trusted one with --key.`;
}

export async function verify(path: string, { key = [] }: { key?: string[] }): Promise<void> {
  const verification = await verifyRun(path, key.map(loadPublicKey));
  const { problems, manifest, run } = verification;
  if (problems.length > 0 || !run) {
    // As JSON if need be, so that a line break in a file's name cannot pass for a line of this output.
    for (const text of problems.map(problemText)) print(text.includes('\n') ? JSON.stringify(text) : text);
    print(`Verification FAILED: ${countOf(problems.length, 'problem')} in ${path}.`);
    process.exitCode = EXIT.fail;
    return;
  }
  print(`Intact: all ${manifest.size} files match the manifest.`);
  print(signerText(verification));
  print(`Run ${run.id}: ${run.verdict}${run.simulated ? ', SIMULATED' : ''}.`);
}
