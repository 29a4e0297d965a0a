// The released issues of a run's report. They lie beside the run, one numbered folder each, so its seal stays as it is.
import { type KeyObject, verify } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../../src/errors.js';
import { formatManifest, type Manifest, sha256 } from '../files/manifest.js';
import { type Approval, approvalSchema } from '../record/approval.js';
import { fingerprint, loadPublicKey } from './keys.js';
import { REPORT_FILES } from './reports.js';
import type { SealProblem } from './verify.js';

export const APPROVAL_FILES = { statement: 'approval.json', signature: 'approval.sig', key: 'approver.pem' } as const;

export interface Issue {
  approval: Approval;
  /** Of its statement. */
  sha256: string;
}

export interface Approvals {
  /** Those that hold, oldest first. */
  issues: Issue[];
  problems: SealProblem[];
}

export function approvalsFolderOf(dir: string): string {
  return `${resolve(dir)}-approvals`;
}

function readIssue(folder: string, issue: number, manifest: Manifest, previous: Issue | undefined): Issue {
  const read = (name: string): Buffer => {
    if (!existsSync(join(folder, name))) throw new Error(`${name} is missing`);
    return readFileSync(join(folder, name));
  };
  const statement = read(APPROVAL_FILES.statement);
  const key = loadPublicKey(join(folder, APPROVAL_FILES.key));
  if (!verify(null, statement, key, read(APPROVAL_FILES.signature)))
    throw new Error('the signature does not match the statement and the key: one of them was changed');
  const { data, error } = approvalSchema.safeParse(JSON.parse(statement.toString()));
  if (error) throw new Error(`${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
  const { report, ...approval } = data;
  if (approval.approver.fingerprint !== fingerprint(key)) throw new Error('it names another key than signed it');
  if (approval.manifest !== sha256(formatManifest(manifest)))
    throw new Error('it approves other files than this run has');
  if (approval.issue !== issue || approval.previous !== previous?.sha256)
    throw new Error('it does not follow from the issue before it');
  if (sha256(read(REPORT_FILES.html)) !== report)
    throw new Error(`${REPORT_FILES.html} is not the one that was approved`);
  return { approval, sha256: sha256(statement) };
}

/** Checks each issue against the run's manifest. If keys are given, one of them must have signed the latest. */
export function verifyApprovals(dir: string, manifest: Manifest, approvers: readonly KeyObject[] = []): Approvals {
  const root = approvalsFolderOf(dir);
  const count = existsSync(root) ? readdirSync(root).filter((name) => /^\d+$/.test(name)).length : 0;
  const issues: Issue[] = [];
  const refused = (detail: string): Approvals => ({ issues, problems: [{ kind: 'approval', detail }] });
  for (let issue = 1; issue <= count; issue++) {
    try {
      issues.push(readIssue(join(root, String(issue)), issue, manifest, issues.at(-1)));
    } catch (error) {
      return refused(`issue ${issue}: ${messageOf(error)}`);
    }
  }
  const signer = issues.at(-1)?.approval.approver.fingerprint;
  if (approvers.length === 0 || approvers.some((key) => fingerprint(key) === signer)) return { issues, problems: [] };
  return refused(signer ? `approved with a key that is not trusted (SHA-256 ${signer})` : `there is none in ${root}`);
}
