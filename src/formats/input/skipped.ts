import type { Warn } from '../../errors.js';
import { counted } from './text.js';

/** Counts the lines that a reader leaves out, so that each reason costs one warning however long the file is. */
export class SkippedLines {
  private readonly reasons = new Map<string, { first: number; count: number }>();

  constructor(private readonly file: string) {}

  /** The reason reads on from "left out 3 lines", as in "without a range". */
  add(line: number, reason: string): void {
    const entry = this.reasons.get(reason);
    if (entry) entry.count++;
    else this.reasons.set(reason, { first: line, count: 1 });
  }

  report(warn: Warn | undefined): void {
    for (const [reason, { first, count }] of this.reasons) {
      warn?.(`${this.file}:${first}: left out ${counted(count, 'line')} ${reason}${count > 1 ? ', from here on' : ''}`);
    }
  }
}
