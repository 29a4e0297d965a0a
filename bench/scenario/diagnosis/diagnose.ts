// Which stage of a firmware the evidence points to. It never changes a verdict, and silence is better than a guess.
import type { CheckRecord, Diagnosis, FirmwareStage } from '../../../reports/record/schema.js';
import { median, quantile } from '../../../src/numerics/statistics.js';
import { judgedFixes, type Ruling } from '../judge/ruling.js';
import { placeError } from '../judge/tolerances.js';
import type { History } from '../monitors/tally.js';
import { clocks, lagOf } from './clocks.js';
import { detection, ranging, wraps } from './ranges.js';
import { solver } from './solver.js';
import { fixed, type Suspect, type Witnessed, witnessed } from './witnessed.js';

/** A missed check, with the monitor that it stands for, if any. */
export type Miss = Pick<CheckRecord, 'value'> & { watches?: string };

/** In the order of the data. An epoch counts against the first that went wrong in it. */
const SUSPECTS = Object.entries({ detection, ranging, wraps, clocks, solver }) as [FirmwareStage, Suspect][];
/** The share of the spoilt epochs that a stage must account for. */
const LEAST_SHARE = 0.3;

/** A claim of so many times the errors is a fault of its own. A smaller one may be the honest word on another fault. */
const NEEDLESS = 10;

/** The monitors that can watch one stage alone. */
const SINGLE_STAGE: Record<string, (value: number, epochs: readonly Ruling[]) => Diagnosis | undefined> = {
  timeTags: () => ({ stage: 'timing', text: 'Its time tags do not advance as its samples do.' }),
  processingTime: () => ({ stage: 'timing', text: 'It needs longer for an epoch than its budget.' }),
  falseRanges: () => ({ stage: 'detection', text: 'It gives ranges for silent transmitters, or two for one.' }),
  snrError: (value) => ({
    stage: 'stated accuracy',
    text: `It states an SNR that is ${Math.abs(value).toFixed(1)} dB too ${value > 0 ? 'high' : 'low'}.`,
  }),
  accuracyUseful: (_, epochs) => {
    const fixes = judgedFixes(epochs);
    const isNeedless = claimOf(fixes) > NEEDLESS * errorOf(fixes, 'firmware');
    return isNeedless ? { stage: 'stated accuracy', text: claimText(fixes) } : undefined;
  },
};

function claimOf(fixes: readonly Ruling[]): number {
  return median(fixes.flatMap(({ firmware }) => firmware.fix?.accuracy ?? []));
}

function errorOf(epochs: readonly Ruling[], whose: 'firmware' | 'bench'): number {
  return quantile(
    epochs.map((epoch) => placeError(epoch[whose]) ?? Infinity),
    0.95,
  );
}

function claimText(fixes: readonly Ruling[]): string {
  return `It typically claims ${Number(claimOf(fixes).toPrecision(2))} m, where 95 % of its fixes are within ${fixed(errorOf(fixes, 'firmware'))}.`;
}

function overconfidence(epochs: readonly Ruling[]): Diagnosis[] {
  const fixes = judgedFixes(epochs).filter(({ bench }) => bench.fix?.position);
  const error = errorOf(fixes, 'firmware');
  if (!(error <= 1.5 * errorOf(fixes, 'bench') && claimOf(fixes) < error)) return [];
  return [{ stage: 'stated accuracy', text: `Its fixes are as good as the samples allow. ${claimText(fixes)}` }];
}

function stagesAtFault(all: readonly Witnessed[]): Diagnosis[] {
  const blamed = SUSPECTS.map((): Witnessed[] => []);
  for (const epoch of all) blamed[SUSPECTS.findIndex(([, { blame }]) => blame(epoch))]?.push(epoch);
  const spoilt = blamed.flat().length;
  return SUSPECTS.flatMap(([stage, { pattern }], i) => {
    const text = blamed[i].length > 0 && blamed[i].length >= LEAST_SHARE * spoilt && pattern(blamed[i], all);
    return text ? [{ stage, text }] : [];
  });
}

/** Empty if no pattern explains the misses. */
export function diagnose(history: Pick<History, 'epochs' | 'sheet'>, misses: readonly Miss[]): Diagnosis[] {
  const { epochs } = history;
  const missed = (monitor: string): boolean => misses.some(({ watches }) => watches === monitor);
  const evident = misses.flatMap(({ watches = '', value }) => SINGLE_STAGE[watches]?.(value ?? 0, epochs) ?? []);
  // With wrong time tags, the truth may belong to other epochs.
  if (evident.length === misses.length || missed('timeTags')) return evident;

  const all = witnessed(history);
  const lag = lagOf(all);
  const late = [...new Set(lag?.map((seconds) => seconds.toFixed(2)))].join(' to ');
  if (lag) return [...evident, { stage: 'timing', text: `Its fixes are right, but come ${late} s late.` }];
  const found = stagesAtFault(
    missed('acquisition') || missed('reacquisition') ? all : all.filter(({ awaited }) => !awaited),
  );
  return [...evident, ...(found.length === 0 && missed('accuracyHolds') ? overconfidence(epochs) : found)];
}
