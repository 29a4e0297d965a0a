import { closeSync, fsyncSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** A new file that grows by unbuffered writes, so that a kill loses nothing written before it. */
export class GrowingFile {
  private descriptor?: number;

  constructor(path: string) {
    mkdirSync(dirname(path), { recursive: true });
    this.descriptor = openSync(path, 'wx');
  }

  append(data: string | Uint8Array): void {
    if (this.descriptor !== undefined) writeFileSync(this.descriptor, data);
  }

  appendJson(value: unknown): void {
    this.append(`${JSON.stringify(value)}\n`);
  }

  close(): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    this.descriptor = undefined;
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }
}
