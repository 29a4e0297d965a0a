import { existsSync } from 'node:fs';
import { Session } from 'node:inspector';
import { parentPort, workerData } from 'node:worker_threads';
import { BEAT, type WatchdogData } from './watchdog.js';

/** Beats that the main thread may miss: at any time, once the scenario is overdue, and before it is given up. */
const PATIENCE = { usual: 120, overdue: 4, last: 24 };
/** Beats between attempts to break a loop, since one can miss. */
const RETRY = 6;

const { beats, timeout, generators }: WatchdogData = workerData;
let attempt: Session | undefined;
let lastAttempt = -Infinity;
let [seen, missed, missedOverdue, elapsed] = [0, 0, 0, 0];

// It counts its own ticks rather than the time of day, so a suspended computer is not taken for a loop.
const ticks = setInterval(() => {
  const now = Atomics.load(beats, 0);
  elapsed += BEAT / 1000;
  missed = now === seen ? missed + 1 : 0;
  missedOverdue = missed > 0 && isOverdue() ? missedOverdue + 1 : 0;
  seen = now;
  const stuck = missed >= PATIENCE.usual || missedOverdue >= PATIENCE.overdue;
  if (stuck && elapsed - lastAttempt >= (RETRY * BEAT) / 1000) breakLoop();
  if (missedOverdue < PATIENCE.last) return;
  clearInterval(ticks);
  void giveUp();
}, BEAT);

function isOverdue(): boolean {
  return elapsed > timeout || generators.some(({ claims }) => claims.some(({ stopFile }) => existsSync(stopFile)));
}

/** Ends the JavaScript that the main thread is running, and leaves its event loop alive. */
function breakLoop(): void {
  parentPort?.postMessage('stuck');
  attempt?.disconnect();
  const debug = new Session();
  [attempt, lastAttempt] = [debug, elapsed];
  const beat = seen;
  const scripts = new Map<string, string>();
  debug.connectToMainThread();
  debug.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params.url));
  debug.on('Debugger.paused', ({ params }) => {
    // The thread has come free meanwhile, and what it runs now may be the teardown.
    if (Atomics.load(beats, 0) !== beat) return debug.disconnect();
    // Node's own hooks, such as the one for rejected promises, would swallow the termination.
    const [{ location }, ...callers] = params.callFrames;
    if (callers.length > 0 && scripts.get(location.scriptId)?.startsWith('node:')) debug.post('Debugger.stepOut');
    else debug.post('Debugger.resume', { terminateOnResume: true }, () => debug.disconnect());
  });
  debug.post('Debugger.enable');
  debug.post('Debugger.pause');
}

/** For a thread that is blocked outside JavaScript, as in a synchronous child process that never ends. */
async function giveUp(): Promise<void> {
  try {
    await (await import('./last-resort.js')).silenceBlockedRun(generators);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}
