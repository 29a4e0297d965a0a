import { createPublicKey, type KeyObject, sign } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../../src/errors.js';
import { writeDurably } from '../files/durable.js';
import { formatManifest, hashFolder, MANIFEST_FILE, SIGNATURE_FILE, SIGNER_FILE, sha256 } from '../files/manifest.js';
import type { Figure } from '../record/figures.js';
import { attemptsOf } from '../record/judged.js';
import { pathInRun } from '../record/paths.js';
import { RECORD_FILE } from '../record/read.js';
import { type RunRecord, runSchema } from '../record/schema.js';
import { assertOutside } from './outside.js';
import { REPORT_FILES, writeReports } from './reports.js';

export { readRun } from '../record/read.js';
export { loadSigningKey } from './keys.js';

/** Whose samples stay: every scenario's, those of scenarios that did not pass, or nobody's. */
export type KeepCaptures = 'all' | 'failed' | 'none';

export interface FinishOptions {
  /** From `loadSigningKey`. */
  signKey?: KeyObject;
  keepCaptures?: KeepCaptures;
}

const FIGURES = 'figures';

function serialize(record: RunRecord): string {
  return `${JSON.stringify(record, null, 1)}\n`;
}

/** The folder of one run while it is written. */
export class RunFolder {
  private constructor(readonly dir: string) {}

  /** Makes the folder, or takes an empty one. */
  static create(dir: string): RunFolder {
    const taken = new InputError(
      `${dir} already holds something, and a run is never overwritten; choose another folder`,
    );
    assertOutside(dirname(resolve(dir)));
    try {
      mkdirSync(dir, { recursive: true });
      if (readdirSync(dir).length > 0) throw taken;
      // Of two runs that both found the folder empty, only one can make this.
      mkdirSync(join(dir, FIGURES));
    } catch (error) {
      if (error === taken || (error as NodeJS.ErrnoException).code === 'EEXIST') throw taken;
      throw new InputError(`cannot make the run folder: ${messageOf(error)}`);
    }
    return new RunFolder(resolve(dir));
  }

  /** The absolute place of a path relative to the folder, which has forward slashes. */
  path(relative: string): string {
    return pathInRun(this.dir, relative);
  }

  /** Writes a file, with the folders that lead to it. */
  write(relative: string, content: string | Uint8Array): { file: string; sha256: string } {
    writeDurably(this.path(relative), content);
    return { file: relative, sha256: sha256(content) };
  }

  /** Replaces run.json. A kill or a full disk leaves the previous one whole. */
  save(record: RunRecord): void {
    this.write(RECORD_FILE, serialize(record));
  }

  /** Returns the path for the scenario's `figures`. */
  writeFigures(scenarioId: string, figures: Figure[]): string {
    const text = JSON.stringify(figures, (_, value) => (ArrayBuffer.isView(value) ? Object.values(value) : value));
    return this.write(`${FIGURES}/${scenarioId}.json`, text).file;
  }

  /**
   * Drops captures as asked (marking them in `record`), writes the reports and seals the folder.
   * The final run.json comes last, so whatever stops this part-way leaves a run that says it is unfinished.
   */
  async finish(record: RunRecord, { signKey, keepCaptures = 'all' }: FinishOptions = {}): Promise<void> {
    const unsealed: RunRecord = { ...record, finished: false, verdict: 'aborted' };
    try {
      // A record that no reader would take must not be sealed.
      runSchema.parse(JSON.parse(serialize(record)));
      this.dropCaptures(record, keepCaptures);
      this.save(unsealed);
      await writeReports({ dir: this.dir, run: record }, this.dir);
      await this.seal(record, signKey);
      this.save(record);
    } catch (error) {
      const cause = `The run could not be completed and sealed: ${messageOf(error)}`;
      this.withdraw({ ...unsealed, causes: [...record.causes, cause] });
      throw new Error(cause, { cause: error });
    }
  }

  private dropCaptures(record: RunRecord, keep: KeepCaptures): void {
    const dropped = record.scenarios
      .flatMap(attemptsOf)
      .filter(({ verdict }) => keep === 'none' || (keep === 'failed' && verdict === 'pass'));
    for (const capture of dropped.flatMap((scenario) => scenario.captures)) {
      rmSync(this.path(capture.file.replace(/(\.sigmf-meta)?$/, '.sigmf-data')), { force: true });
      capture.removed = true;
    }
  }

  private async seal(record: RunRecord, key: KeyObject | undefined): Promise<void> {
    if (key) this.write(SIGNER_FILE, createPublicKey(key).export({ type: 'spki', format: 'pem' }));
    const hashes = await hashFolder(this.dir);
    const manifest = Buffer.from(formatManifest(hashes.set(RECORD_FILE, sha256(serialize(record)))));
    if (key) this.write(SIGNATURE_FILE, sign(null, manifest, key));
    this.write(MANIFEST_FILE, manifest);
  }

  /** Removes all that speaks of a completed run, which also frees the space to say why. */
  private withdraw(record: RunRecord): void {
    try {
      for (const name of [MANIFEST_FILE, SIGNATURE_FILE, SIGNER_FILE, ...Object.values(REPORT_FILES)]) {
        rmSync(this.path(name), { recursive: true, force: true });
      }
      this.save(record);
    } catch {
      // The run.json from before still says that the run is unfinished, and the caller is told the first error.
    }
  }
}
