import type { Observation, ScenarioRecord } from '../../reports/record/schema.js';

type Results = Pick<ScenarioRecord, 'verdict' | 'causes' | 'checks' | 'observations'>;
type Compared = Observation & Partial<Pick<ScenarioRecord['checks'][number], 'verdict' | 'limit'>>;

export interface Difference {
  text: string;
  /** A verdict differs, as opposed to a figure alone. */
  decisive: boolean;
}

/** Relative. Other computers may round sines and logarithms differently. */
const TOLERANCE = 1e-6;

export function wasJudged({ verdict }: Results): boolean {
  return ['pass', 'fail', 'inconclusive'].includes(verdict);
}

/** A scenario that was cut short ends differently in a replay, so only its measured values count. */
export function differences(stored: Results, again: Results): Difference[] {
  const judged = wasJudged(stored);
  const counts = ({ value }: Observation): boolean => judged || value !== null;
  const found = [
    ...compareAll(stored.checks.filter(counts), again.checks.filter(counts)),
    ...compareAll(stored.observations, again.observations),
  ];
  if (!judged || stored.verdict === again.verdict) return found;
  const recomputed = [again.verdict, ...again.causes.slice(0, 1)].join(', for ');
  return [{ text: `verdict: stored ${stored.verdict}, recomputed ${recomputed}`, decisive: true }, ...found];
}

function compareAll(stored: readonly Compared[], again: readonly Compared[]): Difference[] {
  const alone = ({ name, verdict }: Compared, where: string): Difference => ({
    text: `${name}: ${where}`,
    decisive: verdict !== undefined,
  });
  const added = again
    .filter(({ name }) => !stored.some((one) => one.name === name))
    .map((one) => alone(one, 'missing from the record'));
  const changed = stored.flatMap((one) => {
    const other = again.find(({ name }) => name === one.name);
    if (!other) return [alone(one, 'in the record, but not recomputed')];
    const [before, after] = [one, other].map(fieldsOf);
    const differing = Object.keys(before).filter((field) => !alike(before[field], after[field]));
    const shown = differing.filter((field, i) => i === 0 || field === 'verdict');
    const told = shown.map((field) => `${field} stored ${before[field]}, recomputed ${after[field]}`);
    return told.length > 0 ? [{ text: `${one.name}: ${told.join('; ')}`, decisive: shown.includes('verdict') }] : [];
  });
  return [...changed, ...added];
}

function fieldsOf({ value, verdict, unit, uncertainty, interval, limit }: Compared): Record<string, unknown> {
  return {
    value,
    verdict,
    unit,
    uncertainty,
    'lower bound': interval.low,
    'upper bound': interval.high,
    'lower limit': limit?.min,
    'upper limit': limit?.max,
  };
}

function alike(a: unknown, b: unknown): boolean {
  if (typeof a !== 'number' || typeof b !== 'number') return a === b;
  return Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
}
