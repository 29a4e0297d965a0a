import type { CheckRecord, Finding, RunRecord, ScenarioRecord } from '../../reports/record/schema.js';
import type { StepEvent } from '../journal/live-journal.js';
import type { LockReading } from '../live/reference-lock.js';
import type { RigFacts } from '../rigs/facts.js';
import type { StageEvent } from '../scenario/controls/stage.js';

/** What a run tells its listeners, in order. The terminal and the station are both just listeners. */
export type RunEvent =
  | { type: 'notice'; message: string }
  | { type: 'run-started'; folder: string; record: RunRecord }
  | { type: 'preflight'; findings: Finding[]; facts?: RigFacts }
  | { type: 'scenario-started'; scenario: ScenarioRecord; index: number; count: number }
  | { type: 'locks'; locks: LockReading[] }
  | StepEvent
  | StageEvent
  | { type: 'check'; check: CheckRecord }
  | { type: 'safe'; findings: Finding[] }
  /** The scenario has ended with an error of the rig, and will start again. */
  | { type: 'retry'; scenario: ScenarioRecord; retry: number; retries: number }
  | { type: 'scenario-ended'; scenario: ScenarioRecord }
  | { type: 'run-ended'; folder: string; record: RunRecord };

export type Listener = (event: RunEvent) => void;
