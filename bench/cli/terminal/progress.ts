import { tell } from './terminal.js';

export interface Progress {
  update(done: number, total: number): void;
  /** Clears the line, so that what follows starts on a clean one. */
  finish(): void;
}

/** Milliseconds. Short work shows nothing, and lines that stay come far less often than redrawn ones. */
const FIRST_REPORT = 1000;
const REDRAW_INTERVAL = 200;
const LOG_INTERVAL = 5000;

export const CLEAR_LINE = '\r\x1b[K';

/** Shows on standard error how far long work has come, as in `Ranging: 4000 of 20000 epochs (20 %), 8 s left`. */
export function startProgress(label: string, unit = 'epochs'): Progress {
  // Results on the same terminal would run into a line that is redrawn in place.
  const inPlace = process.stderr.isTTY && !process.stdout.isTTY && process.env.TERM !== 'dumb';
  const started = performance.now();
  let nextReport = FIRST_REPORT;
  let shown = false;
  return {
    update(done, total) {
      const elapsed = performance.now() - started;
      if (elapsed < nextReport || done <= 0 || done >= total) return;
      nextReport = elapsed + (inPlace ? REDRAW_INTERVAL : LOG_INTERVAL);
      const secondsLeft = Math.ceil((elapsed / 1000) * (total / done - 1));
      const line = `${label}: ${done} of ${total} ${unit} (${Math.floor((100 * done) / total)} %), ${secondsLeft} s left`;
      if (!inPlace) return tell(line);
      process.stderr.write(`${CLEAR_LINE}${line}`);
      shown = true;
    },
    finish() {
      if (shown) process.stderr.write(CLEAR_LINE);
      shown = false;
    },
  };
}
