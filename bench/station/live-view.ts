import { LiveJournal } from '../journal/live-journal.js';
import type { LiveRig } from '../live/live-rig.js';
import { readLocks } from '../live/reference-lock.js';
import { withRig } from '../live/session.js';
import { prepareRig } from '../preflight/prepare.js';
import type { RigFacts } from '../rigs/facts.js';
import type { LoadedRig } from '../rigs/loaded.js';
import type { Listener } from '../runner/events.js';
import { execute } from '../runner/execute.js';
import { currentUser } from '../runner/new-record.js';
import { liveScenario } from './live-scenario.js';

/** ms between readings of the reference locks */
const LOCK_INTERVAL = 2000;

export interface LiveViewOptions {
  rig: LoadedRig;
  /** A virtual firmware's name. */
  firmware?: string;
  signal: AbortSignal;
  listen: Listener;
}

/** Holds the rig and measures until the signal aborts or something breaks, and rejects with that cause. */
export async function runLiveView(options: LiveViewOptions): Promise<void> {
  const { rig, firmware, signal, listen } = options;
  const notify = (message: string): void => listen({ type: 'notice', message });
  await withRig(rig, { purpose: `${currentUser()}, in the station's live view`, signal, notify }, async (session) => {
    try {
      const { findings, locks, facts } = await prepareRig(session, { firmware: { virtual: firmware } });
      listen({ type: 'preflight', findings, facts });
      listen({ type: 'locks', locks });
      session.signal.throwIfAborted();
      if (!facts) throw new Error('the rig failed its checks');
      await session.lend((live) => measure(live, facts, listen));
    } finally {
      listen({ type: 'safe', findings: await session.makeSafe() });
    }
  });
}

/** The locks are read in turn with the scenario's steps and over its links, since many instruments take only one. */
async function measure(live: LiveRig, facts: RigFacts, listen: Listener): Promise<void> {
  const journal = new LiveJournal(live, await live.clock.now(), { steps: [], paced: true, listen });
  let readAt = performance.now();
  const scenario = liveScenario(facts, async () => {
    if (performance.now() - readAt < LOCK_INTERVAL) return;
    listen({ type: 'locks', locks: await journal.perform('Check the references', readLocks) });
    readAt = performance.now();
  });
  const { signal, description } = live;
  const execution = { scenario, params: {}, facts, rule: description.decisionRule, seed: 1, signal, listen };
  const { causes } = await execute(execution, journal);
  throw new Error(causes.join('; '));
}
