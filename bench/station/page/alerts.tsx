import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { errorsIn } from '../../../reports/record/findings.js';
import { findingText } from '../../../reports/record/wording.js';
import { command, type Link, link } from './link.js';

/** ms before a prompt takes an answer, so that a double click cannot confirm the next one unread. */
const READING_TIME = 700;

export function Alerts({ connected, authorized, problem, status }: Link): JSX.Element {
  const unsafe = errorsIn(status?.rf.findings ?? []);
  return (
    <div role="alert">
      {!connected && <p class="banner error">The station does not answer. What is shown is old; reconnecting…</p>}
      {connected && authorized === false && (
        <p class="banner warning">
          View only: no command works here, not even RF off. Open the address that the station printed at its start.
        </p>
      )}
      {unsafe.map((finding) => (
        <p class="banner error" key={finding.subject}>
          {findingText(finding)}
        </p>
      ))}
      {problem && (
        <p class="banner error">
          <span>{problem}</span>
          <button type="button" onClick={() => link.set({ problem: undefined })}>
            Dismiss
          </button>
        </p>
      )}
    </div>
  );
}

export function Prompt({
  id,
  instruction,
  enabled,
}: {
  id: number;
  instruction: string;
  enabled: boolean;
}): JSX.Element {
  const [isNew, setNew] = useState(true);
  useEffect(() => {
    const timer = setTimeout(() => setNew(false), READING_TIME);
    return () => clearTimeout(timer);
  }, []);
  const disabled = isNew || !enabled;
  return (
    <div class="banner prompt" role="alertdialog" aria-label="Operator prompt">
      <span>{instruction}</span>
      <button type="button" class="primary" disabled={disabled} onClick={() => command('answer', { id, done: true })}>
        Done
      </button>
      <button type="button" disabled={disabled} onClick={() => command('answer', { id, done: false })}>
        Skip scenario
      </button>
    </div>
  );
}
