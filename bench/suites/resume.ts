// Plans what an interrupted run left undone. The record says what to run; code never comes from the run's folder.

import { readFileSync } from 'node:fs';
import { openInterrupted } from '../../reports/folder/interrupted.js';
import { completeSheet } from '../../reports/record/data-sheet.js';
import { isUndone } from '../../reports/record/judged.js';
import { pathInRun } from '../../reports/record/paths.js';
import type { RunRecord, ScenarioRecord } from '../../reports/record/schema.js';
import { InputError } from '../../src/errors.js';
import { builtInScenarios, type LoadedScenario } from '../loading/scenarios.js';
import { namedCopy } from '../replay/scenario-code.js';
import type { ChosenSuite, Planned } from '../runner/plan.js';
import type { Plan } from '../runner/run.js';
import type { Params } from '../scenario/scenario.js';

function codeOf(stored: ScenarioRecord, named: readonly LoadedScenario[]): LoadedScenario {
  const builtIn = stored.source?.builtIn && builtInScenarios().find(({ scenario }) => scenario.name === stored.name);
  if (builtIn) return builtIn;
  const { copy, unchanged } = namedCopy(stored, named);
  if (!copy) throw new InputError(`${stored.id} is not a built-in scenario; name its file, or the suite, again`);
  if (!unchanged) throw new InputError(`the source of ${stored.id} has changed since the interrupted run`);
  return copy;
}

function suiteOf(dir: string, { suite, scenarios }: RunRecord): ChosenSuite | undefined {
  if (!suite) return undefined;
  const traced = scenarios.flatMap(({ checks }) => checks.flatMap(({ requirement }) => requirement ?? []));
  const elsewhere = [...new Set([...traced, ...(suite.elsewhere ?? [])])];
  const { name, requirements, source } = suite;
  return { name, requirements, elsewhere, text: readFileSync(pathInRun(dir, source.file)) };
}

/** `named` brings the user's own scenarios. `restated` is the plan of the command line, if it has one; it must agree. */
export async function resumption(
  path: string,
  named: readonly LoadedScenario[],
  restated?: readonly Planned[],
): Promise<Plan> {
  const { dir, run, sha256 } = await openInterrupted(path);
  const undone = run.scenarios.filter(isUndone);
  if (undone.length === 0) throw new InputError(`${dir} left nothing undone`);
  const scenarios = undone.map((stored): Planned => {
    const { id, tailoring, dataSheet } = stored;
    const params = stored.params as Params;
    const again = restated?.find((one) => one.id === id);
    if (
      restated &&
      settingsOf({ params, tailoring, dataSheet }) !==
        (again && settingsOf({ ...again, dataSheet: again.dataSheet ?? again.scenario.dataSheet }))
    )
      throw new InputError(
        `${dir} planned ${id} otherwise than this command does; --resume keeps the parameters, the limits and the data sheet`,
      );
    return { ...codeOf(stored, named), id, params, tailoring, dataSheet };
  });
  const { shard, seed, labels, details } = run;
  return { scenarios, suite: suiteOf(dir, run), shard, seed, labels, details, resumes: { run, sha256 } };
}

function settingsOf({ params, tailoring, dataSheet }: Pick<Planned, 'params' | 'tailoring' | 'dataSheet'>): string {
  return JSON.stringify([params, tailoring, Object.entries(completeSheet(dataSheet)).sort()]);
}
