import type { CheckRecord, ScenarioRecord } from './schema.js';

/** Whether the subject has checks, and none of them could be made. */
export function allSkipped(checks: readonly CheckRecord[], subject: string): boolean {
  const own = checks.filter((check) => check.subject === subject);
  return own.length > 0 && own.every(({ verdict }) => verdict === 'skipped');
}

/** Whether a scenario passed or failed the firmware on anything. */
export function judgedFirmware({ checks, verdict: whole }: ScenarioRecord): boolean {
  return (
    whole === 'fail' ||
    checks.some(({ subject, verdict }) => subject === 'firmware' && (verdict === 'pass' || verdict === 'fail'))
  );
}
