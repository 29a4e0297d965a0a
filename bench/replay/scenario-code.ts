// Which code stands for a stored scenario: the procedure's own, or a file that the user names. Never the run's source.

import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { sha256 } from '../../reports/files/manifest.js';
import type { ScenarioRecord } from '../../reports/record/schema.js';
import { InputError } from '../../src/errors.js';
import type { Source } from '../loading/imports.js';
import type { LoadedScenario } from '../loading/scenarios.js';
import { loadScenarios } from '../loading/scenarios.js';
import { importAgainst } from '../loading/user-code.js';
import type { Scenario } from '../scenario/scenario.js';
import { isTodays, type Procedure } from './procedures.js';

/** Loads the files that the user names, none of which may lie in the run. */
export async function loadCopies(files: readonly string[], dir: string): Promise<LoadedScenario[]> {
  for (const file of files.filter((one) => existsSync(one))) {
    const way = relative(realpathSync(dir), realpathSync(file));
    if (way.split(sep)[0] === '..' || isAbsolute(way)) continue;
    throw InputError.at(
      file,
      undefined,
      'code in the run folder is never executed; read it, and name a copy kept elsewhere',
    );
  }
  return files.length > 0 ? loadScenarios(files) : [];
}

/** The user's file for this scenario, and whether it is as it ran, with all its modules. */
export function namedCopy(
  stored: ScenarioRecord,
  named: readonly LoadedScenario[],
): { copy?: LoadedScenario; unchanged: boolean } {
  const copies = stored.source?.builtIn ? [] : named.filter(({ scenario }) => scenario.name === stored.name);
  const same = copies.find(({ source }) => source && isAsStored(source, stored));
  return { copy: same ?? copies[0], unchanged: same !== undefined };
}

function isAsStored({ text, modules }: Source, { source }: ScenarioRecord): boolean {
  const hashes = modules.map((module) => sha256(module.text));
  return sha256(text) === source?.sha256 && (source.modules ?? []).every((one) => hashes.includes(one.sha256));
}

/** A user's file is loaded again for an earlier procedure, so that it gets the measures that it had then. */
export async function scenarioIn(
  procedure: Procedure,
  name: string,
  copy: LoadedScenario | undefined,
): Promise<Scenario | undefined> {
  if (!copy?.source || copy.builtIn) return procedure.scenarios.find((scenario) => scenario.name === name);
  return isTodays(procedure) ? copy.scenario : ((await importAgainst(copy.source.file, procedure.entries)) as Scenario);
}
