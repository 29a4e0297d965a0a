// A run stores samples and the firmware's results. The bench's track and the truth come from running it again.

import { isDeepStrictEqual } from 'node:util';
import { pathInRun } from '../../reports/record/paths.js';
import { readRun } from '../../reports/record/read.js';
import type { RunRecord, ScenarioRecord } from '../../reports/record/schema.js';
import { InputError } from '../../src/errors.js';
import { readSite } from '../../src/formats/site/site.js';
import type { Journal } from '../journal/journal.js';
import { loadScenarios } from '../loading/scenarios.js';
import { procedureOf } from '../replay/procedures.js';
import { namedCopy, scenarioIn } from '../replay/scenario-code.js';
import type { RigFacts } from '../rigs/facts.js';
import type { Listener, RunEvent } from '../runner/events.js';
import { receiverControl } from '../scenario/controls/receiver.js';
import { Stage } from '../scenario/controls/stage.js';
import type { PlaybackRequest, Recomputed } from './playback.js';
import type { Channel, Recording } from './protocol.js';
import { hasSamples, readEpochs, SnapshotReader, type StoredEpoch } from './stored-epochs.js';
import { channelsOf, pointOf } from './views.js';

/** 17 minutes at 20 a second, and some 8 MB for the page. */
const MOST_EPOCHS = 20_000;
const NO_SAMPLES = "Samples are missing from the run: there, only the firmware's results are shown.";
const NO_SCENARIO =
  "The station lacks this scenario as it ran: there is no truth, and the bench takes its start and height from the firmware's first fix.";

interface Stored {
  folder: string;
  run: RunRecord;
  scenario: ScenarioRecord;
  facts: RigFacts;
  epochs: StoredEpoch[];
}

class Collector {
  readonly points: Recording['points'] = [];
  readonly stretches: Recording['stretches'] = [];
  readonly channels: Channel[][] = [];
  private site?: Recording['stretches'][number]['site'];
  private readonly full = new AbortController();
  /** Aborts at the last epoch, since what a scenario computes after that is not shown. */
  readonly signal = this.full.signal;

  constructor(private readonly count: number) {}

  readonly listen: Listener = (event: RunEvent) => {
    if (event.type === 'setup') this.site = event.setup?.site;
    if (event.type !== 'epoch' || this.signal.aborted) return;
    const { site, points, stretches } = this;
    if (points.length === 0 || !isDeepStrictEqual(stretches.at(-1)?.site, site))
      stretches.push({ from: points.length, site });
    this.channels.push(channelsOf(event));
    if (points.push(pointOf(event)) === this.count) this.full.abort();
  };
}

export async function recompute({ folder, id, scenarioFiles }: PlaybackRequest): Promise<Recomputed> {
  const run = readRun(folder);
  const scenario = run.scenarios.find((one) => one.id === id);
  if (!scenario) throw new InputError(`the run has no scenario '${id}'`);
  const { facts, epochs, notes } = await readEpochs(folder, scenario, MOST_EPOCHS);
  const stored = { folder, run, scenario, facts, epochs };

  const sampled = scenario.captures.every((capture) => hasSamples(folder, capture));
  const replayed = sampled ? await replay(stored, scenarioFiles) : undefined;
  if (!replayed) notes.push(sampled ? NO_SCENARIO : NO_SAMPLES);
  const { points, stretches, channels } = replayed ?? (await solveAlone(stored));
  return {
    recording: { points, stretches, notes },
    epochs: channels.map((one, i) => ({ channels: one, samples: epochs[i].samples })),
    captures: scenario.captures,
    replica: new Stage(facts, journalOf([]), () => {}).replica,
  };
}

/** Undefined unless the scenario can be had as it ran. */
async function replay(
  { folder, run, scenario: stored, epochs }: Stored,
  files: readonly string[],
): Promise<Collector | undefined> {
  const { procedure } = procedureOf(folder, stored);
  const { copy, unchanged } = namedCopy(stored, await loadScenarios(files).catch(() => []));
  if (!stored.source?.builtIn && !unchanged) return undefined;
  const scenario = await scenarioIn(procedure, stored.name, copy);
  const collector = new Collector(epochs.length);
  const { signal, listen } = collector;
  if (scenario) await procedure.recompute({ folder, run, stored, scenario, signal, listen });
  return signal.aborted ? collector : undefined;
}

/** Puts the epochs through the receiver's control, one capture at a time, each on its own site. */
async function solveAlone({ folder, scenario: { captures }, facts, epochs }: Stored): Promise<Collector> {
  const collector = new Collector(epochs.length);
  const snapshots = new SnapshotReader(folder, captures);
  try {
    for (const place of new Set(epochs.map(({ samples }) => samples?.capture))) {
      const own = epochs.filter(({ samples }) => samples?.capture === place);
      const siteFile = place === undefined ? undefined : captures[place]?.site;
      const site = siteFile ? readSite(pathInRun(folder, siteFile)) : place === undefined ? facts.site : undefined;
      const receiver = receiverControl(new Stage(facts, journalOf(own, snapshots), collector.listen));
      const first = own.find(({ epoch }) => epoch.fix?.position)?.epoch.fix?.position;
      const start = first && 'z' in first ? first : undefined;
      await receiver.configure(site && { site, start, height: start?.z });
      await receiver.capture(own.length);
    }
  } finally {
    snapshots.close();
  }
  return collector;
}

/** A journal that performs nothing and answers a capture with these epochs. */
function journalOf(epochs: readonly StoredEpoch[], snapshots?: SnapshotReader): Journal {
  return {
    perform: async <T>() => undefined as T,
    async capture({ consume }) {
      for (const { epoch, samples } of epochs) consume({ ...epoch, snapshot: snapshots?.read(samples) });
    },
  };
}
