// Stored samples as a firmware would have met them: from a run, or from a recording with its site and truth.
import type { Snapshot } from '../../instruments/roles/index.js';
import type { RunRecord, ScenarioRecord } from '../../reports/record/schema.js';
import { InputError } from '../../src/errors.js';
import { positionAt } from '../../src/positioning/accuracy.js';
import type { TimedPoint } from '../../src/positioning/types.js';
import type { Capture } from '../../src/signal/capture.js';
import type { Replica } from '../../src/signal/replica.js';
import type { LoadedScenario } from '../loading/scenarios.js';
import { procedureOf } from '../replay/procedures.js';
import { namedCopy, scenarioIn } from '../replay/scenario-code.js';
import type { Listener } from '../runner/events.js';
import { epochSolver, type Setup, snapshotRanger, trackRanges } from '../scenario/tracks/estimator.js';
import { sceneAt } from '../scenario/tracks/scene.js';
import type { TrackEpoch } from '../scenario/tracks/track.js';

export type Step =
  | { setup: Setup | undefined }
  /** `known` is what the stored firmware made of it, or for a recording the bench's estimator. */
  | { snapshot: Snapshot; known: TrackEpoch };

export interface Recording {
  name: string;
  steps: Iterable<Step>;
}

/** Runs the scenario again by its own procedure, which gives each epoch its set-up and its truth. */
export async function recordingInRun(
  source: { folder: string; run: RunRecord; stored: ScenarioRecord },
  named: readonly LoadedScenario[],
): Promise<Recording> {
  const { folder, stored } = source;
  const captures = stored.captures.filter((capture) => capture.source === 'receiver');
  if (captures.length === 0) throw new InputError('it holds no samples of the receiver');
  if (captures.some(({ removed }) => removed)) throw new InputError('its samples were dropped by --keep-captures');
  const { procedure } = procedureOf(folder, stored);
  const { copy } = namedCopy(stored, named);
  const scenario = (copy || stored.source?.builtIn) && (await scenarioIn(procedure, stored.name, copy));
  if (!scenario) throw new InputError('it is not a built-in scenario; name your copy with --scenario FILE');
  const steps: Step[] = [];
  const listen: Listener = (event) => {
    if (event.type === 'setup') steps.push({ setup: event.setup });
    if (event.type === 'epoch' && event.snapshot) steps.push({ snapshot: event.snapshot, known: event.firmware });
  };
  await procedure.recompute({ ...source, scenario, signal: new AbortController().signal, listen });
  if (!steps.some((step) => 'snapshot' in step)) throw new InputError('its samples cannot be read; try `verify`');
  return { name: stored.id, steps };
}

/** Epochs outside the truth's time are fed all the same, and have no true position. */
export function recordingOf(
  name: string,
  capture: Capture,
  setup: Setup,
  truth: TimedPoint[],
  replica?: Replica,
): Recording {
  function* steps(): Iterator<Step> {
    const [range, solve] = [snapshotRanger({ replica }), epochSolver(setup)];
    yield { setup };
    for (let i = 0; i < capture.epochCount; i++) {
      const snapshot = { ...capture.format, samples: new Float32Array(capture.epochLength) };
      capture.read(i, snapshot.samples);
      const time = capture.time(i);
      const position = positionAt(truth, time);
      const epoch = solve({ time, ranges: trackRanges(range(snapshot)) });
      yield { snapshot, known: { ...epoch, truth: position ? sceneAt(setup.site, position) : { signals: [] } } };
    }
  }
  return { name, steps: { [Symbol.iterator]: steps } };
}
