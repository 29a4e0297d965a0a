import type { RunFolder } from '../../reports/folder/run-folder.js';
import { GrowingFile } from './growing-file.js';

export const CONSOLE_FILE = 'console.log';
/** Bytes that are kept of each scenario, so that a firmware which prints in a loop cannot fill the disk. */
const MOST_BYTES = 4 << 20;

/** The receiver's console as a file of the run, which is made when the first text comes. */
export class ConsoleLog {
  private file?: GrowingFile;
  private heading = '';
  private room = MOST_BYTES;
  private closed = false;

  constructor(private readonly folder: RunFolder) {}

  get written(): boolean {
    return this.file !== undefined;
  }

  beginScenario(id: string): void {
    this.heading = `[ilt-bench] scenario ${id}\n`;
    this.room = MOST_BYTES;
  }

  /** Never throws, as it is called from a stream. A full disk shows in the run's other files. */
  add(text: string): void {
    if (this.closed || this.room <= 0) return;
    this.room -= Buffer.byteLength(text);
    try {
      this.file ??= new GrowingFile(this.folder.path(CONSOLE_FILE));
      this.file.append(`${this.heading}${text}${this.room > 0 ? '' : '\n[ilt-bench] the rest is left out\n'}`);
      this.heading = '';
    } catch {
      this.room = 0;
    }
  }

  close(): void {
    this.closed = true;
    this.file?.close();
  }
}
