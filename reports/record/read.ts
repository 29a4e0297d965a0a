import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError, messageOf } from '../../src/errors.js';
import { readText } from '../../src/formats/input/text.js';
import type { Figure } from './figures.js';
import { isPlainPath, pathInRun, renamePaths } from './paths.js';
import { FORMAT_VERSION, type RunRecord, runSchema, type ScenarioRecord } from './schema.js';

export const RECORD_FILE = 'run.json';

/** The folder of a run that is named by that folder or by its run.json. */
export function runDirectory(path: string): string {
  return basename(path) === RECORD_FILE ? dirname(path) : path;
}

export function isRun(dir: string): boolean {
  return existsSync(join(dir, RECORD_FILE));
}

function readJson(file: string): unknown {
  const text = readText(file);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw InputError.at(file, undefined, `not valid JSON: ${messageOf(error).replace(/\s+/g, ' ')}`);
  }
}

/** Brings a stored record to the current format. Each new format adds its step from the one before here. */
function migrate(stored: unknown, file: string): unknown {
  const version = (stored as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version !== 'number') throw InputError.at(file, undefined, 'not a run record: it has no formatVersion');
  if (version > FORMAT_VERSION) {
    const cause = `written in format ${version}, but this ilt-bench reads up to format ${FORMAT_VERSION}; update ilt-bench`;
    throw InputError.at(file, undefined, cause);
  }
  return stored;
}

/** Reads and validates the record of a run, given its folder or its run.json. */
export function readRun(path: string): RunRecord {
  const dir = runDirectory(path);
  if (!existsSync(dir)) throw new InputError(`${dir}: no such folder`);
  if (!isRun(dir)) throw new InputError(`${dir} is not a run folder: it has no ${RECORD_FILE}`);
  const file = join(dir, RECORD_FILE);
  const { data, error } = runSchema.safeParse(migrate(readJson(file), file));
  if (error) throw InputError.at(file, undefined, `${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
  // The renamed copy is not needed: this only visits each path.
  renamePaths(data, (name) => {
    if (isPlainPath(name)) return name;
    throw InputError.at(file, undefined, `"${name}" is not a path inside the run folder`);
  });
  return data;
}

export function readFigures(dir: string, scenario: ScenarioRecord): Figure[] {
  if (!scenario.figures) return [];
  const text = readText(pathInRun(dir, scenario.figures));
  return withGaps(JSON.parse(text)) as Figure[];
}

/** Turns each null into NaN. A reviver would take several times as long as the parsing. */
function withGaps(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withGaps);
  if (typeof value !== 'object' || value === null) return value ?? Number.NaN;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withGaps(inner)]));
}
