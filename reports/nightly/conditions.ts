// What differs in how two runs were made, and so may explain a difference in their results.
import { completeSheet, PROMISE_NAMES } from '../record/data-sheet.js';
import type { InstrumentRecord, RunRecord, ScenarioRecord } from '../record/schema.js';
import { labelsText, limitText, modelText, parameterText, promiseText } from '../record/wording.js';

type Conditions = Map<string, string | undefined>;

const short = (entry: { sha256: string } | undefined): string | undefined =>
  entry && `SHA-256 ${entry.sha256.slice(0, 12)}`;

function runConditions(run: RunRecord): Conditions {
  const rigs = (run.shards ?? [run]).map(({ rig }) => rig);
  const each = (texts: (string | undefined)[]): string | undefined => [...new Set(texts)].join(', ') || undefined;
  const sheets = run.scenarios.map(({ dataSheet }) => completeSheet(dataSheet));
  const conditions = {
    firmware: run.firmware.version,
    'firmware image': short(run.firmware.image),
    'firmware under test': run.firmware.dut?.name,
    'firmware program': each(run.firmware.dut?.files.map(short) ?? []),
    rig: each(rigs.map(({ name }) => name)),
    'kind of rig': run.simulated ? 'simulated' : 'hardware',
    'rig file': each(rigs.map(({ source }) => short(source))),
    'path calibration': each(
      rigs.map(({ pathCalibration }) => pathCalibration && `${pathCalibration.date}, ${short(pathCalibration)}`),
    ),
    'injected faults': each(run.faults),
    suite: run.suite && `${run.suite.name}, ${short(run.suite.source)}`,
    labels: labelsText(run) || undefined,
    ...Object.fromEntries(
      PROMISE_NAMES.map((name) => [`data sheet's ${name}`, each(sheets.map((sheet) => promiseText(sheet, name)))]),
    ),
    'decision rule': run.decisionRule,
    'bench version': run.bench.version,
    seed: each((run.shards ?? [run]).map(({ seed }) => String(seed))),
  };
  return new Map(Object.entries(conditions));
}

function nameOf({ name, shard }: InstrumentRecord): string {
  return shard === undefined ? name : `${name} of shard ${shard}`;
}

function instrumentConditions({ identity, calibration, driver, settings }: InstrumentRecord): Conditions {
  return new Map([
    ['identity', identity && `${modelText(identity)} serial ${identity.serial}`],
    ['firmware', identity?.firmware],
    ['driver', driver],
    ['calibration due', calibration?.due],
    ...Object.entries(settings).map(([name, value]): [string, string] => [`setting ${name}`, value]),
  ]);
}

function scenarioConditions({ source, params, settings }: ScenarioRecord): Conditions {
  const conditions: Conditions = new Map([['source', short(source)]]);
  for (const [name, value] of Object.entries(params)) conditions.set(`parameter ${name}`, parameterText(value));
  for (const [instrument, values] of Object.entries(settings)) {
    for (const [name, value] of Object.entries(values)) conditions.set(`${instrument} setting ${name}`, value);
  }
  return conditions;
}

function changes(prefix: string, base: Conditions, next: Conditions): string[] {
  const changed = [...new Set([...base.keys(), ...next.keys()])].filter((name) => base.get(name) !== next.get(name));
  return changed.map((name) => `${prefix}${name}: ${base.get(name) ?? 'none'} → ${next.get(name) ?? 'none'}`);
}

function instrumentChanges(base: RunRecord, next: RunRecord): string[] {
  const [before, after] = [base, next].map(({ instruments }) => new Map(instruments.map((one) => [nameOf(one), one])));
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    const [from, to] = [before.get(name), after.get(name)];
    if (!from || !to) return [`instrument ${name}: ${to ? 'added' : 'removed'}`];
    return changes(`${name} `, instrumentConditions(from), instrumentConditions(to));
  });
}

function scenarioChanges(base: ScenarioRecord, next: ScenarioRecord): string[] {
  const limits = next.checks.flatMap((check) => {
    const [before, after] = [base.checks.find(({ name }) => name === check.name) ?? check, check].map(
      (one, _, both) =>
        limitText(one) +
        (both.some(({ ownTolerance }) => ownTolerance) ? ` within ${one.tolerance ?? check.ownTolerance} m` : ''),
    );
    return before === after ? [] : [`${next.id}: limit of ${check.name}: ${before} → ${after}`];
  });
  // A scenario that did not get to read the settings back has not changed them.
  const bothRead = [base, next].every(({ settings }) => Object.keys(settings).length > 0);
  const [from, to] = [base, next].map((scenario) =>
    scenarioConditions(bothRead ? scenario : { ...scenario, settings: {} }),
  );
  return [...limits, ...changes(`${next.id}: `, from, to)];
}

export function changedConditions(base: RunRecord, next: RunRecord): string[] {
  const scenarios = next.scenarios.flatMap((scenario) => {
    const earlier = base.scenarios.find(({ id }) => id === scenario.id);
    return earlier ? scenarioChanges(earlier, scenario) : [];
  });
  return [...changes('', runConditions(base), runConditions(next)), ...instrumentChanges(base, next), ...scenarios];
}
