// The code that a run keeps: each scenario's source with the modules that it imports, and the bench's procedure.
import { readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { sha256 } from '../../reports/files/manifest.js';
import type { RunFolder } from '../../reports/folder/run-folder.js';
import { isPlainPath } from '../../reports/record/paths.js';
import type { ScenarioRecord } from '../../reports/record/schema.js';
import type { SourceFile } from '../loading/imports.js';
import { packagePath } from '../support/package.js';
import type { Planned } from './plan.js';

type StoredFile = { file: string; sha256: string };

let own: { code: Buffer; sha256: string } | undefined;

/** The bundle of `bench/replay/recompute.ts`. */
export function ownProcedure(): { code: Buffer; sha256: string } {
  if (own) return own;
  const code = readFileSync(packagePath('dist', 'procedure.cjs'));
  own = { code, sha256: sha256(code) };
  return own;
}

/** Writes the code of all scenarios, each file once, and returns what their records say of it. */
export function storeSources(
  folder: RunFolder,
  planned: readonly Planned[],
): Pick<ScenarioRecord, 'source' | 'procedure'>[] {
  // By lower-case name, since some file systems tell no more apart.
  const written = new Map<string, StoredFile>();
  const write = (name: string, text: Uint8Array): StoredFile => {
    const stored = written.get(name.toLowerCase()) ?? folder.write(name, text);
    written.set(name.toLowerCase(), stored);
    return stored;
  };
  /** In its place beside the scenario if that is free, so that a copy of `sources/` runs as it is. */
  const writeModule = ({ name, text }: SourceFile): StoredFile & { name: string } => {
    const hash = sha256(text);
    const beside = `sources/${name}`;
    const fits = isPlainPath(beside) && (written.get(beside.toLowerCase())?.sha256 ?? hash) === hash;
    const apart = `sources/modules/${hash.slice(0, 12)}-${basename(name).replace(/[^\w.-]/g, '_')}`;
    return { ...write(fits ? beside : apart, text), name };
  };

  const procedure = write('procedure.cjs', ownProcedure().code);
  const mains = planned.map(({ id, source }) => source && write(`sources/${id}${extname(source.name)}`, source.text));
  return planned.map(({ source, builtIn }, i) => ({
    source: mains[i] && { ...mains[i], builtIn, modules: source?.modules.map(writeModule) },
    procedure,
  }));
}
