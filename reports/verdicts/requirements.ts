import type { CheckRecord, RunRecord, ScenarioRecord, Verdict } from '../record/schema.js';
import { combineVerdicts } from './rank.js';

export interface Trace {
  scenario: ScenarioRecord;
  check: CheckRecord;
  /** The check's verdict, unless its scenario broke off or its rig was at fault: then its value is no evidence. */
  weight: Verdict;
}

export interface Requirement {
  id: string;
  text?: string;
  /** The suite lists it, so the run cannot pass without it. */
  listed: boolean;
  /** It is checked only in another shard, or in the run that this one resumes. */
  elsewhere: boolean;
  /** A scenario's own, of whose checks the suite has changed a limit or taken one over. Its text no longer applies. */
  superseded: boolean;
  traces: Trace[];
  /** `pass` only if it has checks, and every one was made and passed. `skipped` if none was made. */
  verdict: Verdict;
}

function traceOf(scenario: ScenarioRecord, check: CheckRecord): Trace {
  const isBroken = scenario.verdict === 'error' || scenario.verdict === 'aborted';
  const isJudged = check.verdict === 'pass' || check.verdict === 'fail';
  return { scenario, check, weight: isBroken && isJudged ? 'inconclusive' : check.verdict };
}

/** Those that the suite lists, then the others that a check names. */
export function requirementsOf({ scenarios, suite }: Pick<RunRecord, 'scenarios' | 'suite'>): Requirement[] {
  const all = scenarios.flatMap((scenario) => scenario.checks.map((check) => traceOf(scenario, check)));
  const listed = new Map(Object.entries(suite?.requirements ?? {}));
  const texts = new Map([...scenarios.flatMap(({ requirements }) => Object.entries(requirements)), ...listed]);
  const named = all.flatMap(({ check }) => check.requirement ?? []);
  const inOrder = (ids: string[]): string[] => ids.sort(new Intl.Collator('en', { numeric: true }).compare);
  return [...new Set([...inOrder([...listed.keys()]), ...inOrder(named)])].map((id) => {
    const traces = all.filter(({ check }) => check.requirement === id);
    const weights = traces.map(({ weight }) => weight);
    const worst = combineVerdicts(weights);
    const verdict = worst === 'pass' && weights.includes('skipped') ? 'inconclusive' : worst;
    const elsewhere = traces.length === 0 && (suite?.elsewhere?.includes(id) ?? false);
    const isChanged =
      traces.some(({ check }) => check.ownLimit) || all.some(({ check }) => check.ownRequirement === id);
    const superseded = isChanged && !listed.has(id);
    return { id, text: texts.get(id), listed: listed.has(id), elsewhere, superseded, traces, verdict };
  });
}

/** One sentence for each listed requirement that has no check, or a skipped one. */
export function uncheckedRequirements(run: Pick<RunRecord, 'scenarios' | 'suite'>): string[] {
  if (!run.suite) return [];
  return requirementsOf(run).flatMap(({ id, listed, elsewhere, traces }) => {
    if (!listed || elsewhere) return [];
    if (traces.length === 0) return [`Requirement ${id} was not checked: no check of this run is traced to it.`];
    const skipped = traces.filter(({ scenario, weight }) => weight === 'skipped' && !scenario.postponed);
    const places = [...new Set(skipped.map(({ scenario }) => scenario.id))].join(', ');
    const extent = skipped.length < traces.length ? 'wholly ' : '';
    return places ? [`Requirement ${id} was not ${extent}checked: its checks were skipped in ${places}.`] : [];
  });
}
