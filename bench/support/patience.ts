// Ways to stop waiting for work that may never end, such as a user's scenario or driver.

/** Seconds for a few exchanges with an instrument, after which its driver is taken to hang. A first reply may take ten. */
export function patienceWith({ timeout = 5 }: { timeout?: number }): number {
  return Math.max(4 * timeout, 20);
}

/** Settles as the work does, or rejects with the signal's reason. */
export function orAbort<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Settles as the work does, or rejects after `seconds`. */
export async function inTime<T>(work: Promise<T>, seconds: number): Promise<T> {
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(new Error(`no answer within ${seconds} s`)), seconds * 1000);
  try {
    return await orAbort(work, late.signal);
  } finally {
    clearTimeout(timer);
  }
}
