// One case as a scenario, and what its outcome says of the firmware.

import type { CheckRecord } from '../../reports/record/schema.js';
import { unavailable } from '../../reports/verdicts/measurement.js';
import { median } from '../../src/numerics/statistics.js';
import type { Outcome } from '../runner/execute.js';
import { ACQUISITION, acquiresWithin } from '../scenario/checks.js';
import { fixError, horizontalError } from '../scenario/measures/fixes.js';
import { allowingLatency } from '../scenario/measures/motion.js';
import { rangeScatter } from '../scenario/measures/ranges.js';
import { monitors, watchedValue } from '../scenario/monitors/monitors.js';
import type { History } from '../scenario/monitors/watched.js';
import type { Rig } from '../scenario/rig.js';
import type { Scenario } from '../scenario/scenario.js';
import { along } from '../scenario/tracks/route.js';
import type { Observed } from '../scenario/tracks/track.js';
import { travel } from '../scenario/tracks/trajectory.js';
import { type Case, PLAIN } from './case.js';
import { COMPARISONS, checkOf, comparisons, doesWell, measurementOf } from './comparisons.js';
import { marginalMisses, ownMisses } from './excuses.js';
import { epochsOf, type Script, type Step, sceneOf } from './script.js';
import { spareRanges } from './validity.js';

/** The symptom of a receiver that crashed, hung or sent nonsense. */
export const CRASH = 'receiverFailed';

export interface Result {
  /** Why the case says nothing of the firmware: the rig did not give the scene. */
  unjudged?: string;
  /** What the firmware broke, in words, by the check's name. */
  symptoms: Record<string, string>;
  /** What the bench's own estimator broke. */
  ownSymptoms: string[];
  /** What the firmware broke where that estimator would too, with a little more noise. */
  excused?: string[];
  /** The status of that estimator's last epoch. */
  ownStatus?: string;
  /** Whether the firmware gave anything that could be judged. */
  checked: boolean;
  /** How much worse than the bench's estimator it did, where 1 is about a limit. */
  badness: number;
  /** Its stated accuracy looks wrong, or a value is beyond its limit, but there were too few epochs to say so. */
  doubtful?: boolean;
  /** Its longest wait for a fix, s. */
  acquisition?: number;
  /** The median horizontal error of its fixes, m. */
  miss?: number;
}

export const fails = ({ symptoms }: Result): boolean => Object.keys(symptoms).length > 0;

/** Whether each step is a capture that waits for a fix. None is owed without a range to spare. */
export function waitsIn(one: Case, { steps }: Script): boolean[] {
  let due = false;
  return steps.map((step) => {
    if ('air' in step) due = spareRanges(one, sceneOf(step.site, step.air)) > 0;
    if (step.kind === 'off') due = false;
    return due && (step.kind === 'capture' || step.kind === 'travel');
  });
}

type Controls = Pick<Rig, 'clock' | 'receiver' | 'routes' | 'transmitters'>;

export async function play(rig: Controls, one: Case, script: Script): Promise<Observed> {
  const waits = waitsIn(one, script);
  const perform = (step: Step, wait: boolean): Promise<unknown> => {
    switch (step.kind) {
      case 'configure':
        return rig.receiver.configure({ site: step.site, start: step.start, height: step.height });
      case 'pressures':
        return rig.receiver.setPressures(step.pressures);
      case 'emit':
        return rig.transmitters.emit(sceneOf(step.site, step.air), { detune: step.detune });
      case 'off':
        return rig.transmitters.off();
      case 'wait':
        return rig.clock.wait(step.seconds);
      case 'capture':
        return rig.receiver.capture(step.epochs, { wait });
      case 'travel': {
        const { site, air, to, speed } = step;
        return rig.routes.play(along(travel([air.place, to], { speed }), (place) => sceneOf(site, { ...air, place })));
      }
    }
  };
  let last: unknown;
  for (const [i, step] of script.steps.entries()) last = await perform(step, waits[i]);
  return last as Observed;
}

/** The fixes that the monitors of stated accuracy need. */
export const ENOUGH_FIXES = 60;

/** Whether most claims would miss, if the few epochs went on as they are. */
function hasDoubtfulClaims({ facts, epochs }: History): boolean {
  const last = epochs.slice(-PLAIN.epochs);
  const continued = { facts, epochs: Array.from({ length: ENOUGH_FIXES }, (_, i) => last[i % last.length]) };
  return ['accuracyHolds', 'accuracyUseful'].some((name) => (watchedValue(name, continued)?.value ?? 100) < 50);
}

function isUndecidedMiss({ name, verdict, value, limit: { min = -Infinity, max = Infinity } }: CheckRecord): boolean {
  return name in COMPARISONS && verdict === 'inconclusive' && value !== null && (value < min || value > max);
}

export class Trial {
  readonly scenario: Scenario;
  private observed?: Observed;
  private readonly due: boolean;

  /** `patience` is the seconds that a capture waits for a fix. */
  constructor(one: Case, script: Script, patience: number) {
    this.due = waitsIn(one, script).at(-1) ?? false;
    const own = comparisons.map(([name, comparison]) => [name, checkOf(comparison, epochsOf(one))]);
    this.scenario = {
      name: 'hunt',
      purpose: 'One case of a search.',
      needs: ['transmitters', 'receiver'],
      checks: { ...Object.fromEntries(own), ...monitors(), [ACQUISITION]: acquiresWithin(patience) },
      run: async ({ rig, record }) => {
        const observed = await play(rig, one, script);
        this.observed = { ...observed, firmware: allowingLatency(observed.firmware) };
        await rig.transmitters.off();
        const { firmware, bench } = this.observed;
        const fair = this.due && doesWell(bench);
        for (const [name, comparison] of comparisons) {
          const holds = fair && (comparison.needs?.(bench) ?? true);
          record[name](
            holds ? measurementOf(comparison, firmware) : unavailable("the bench's estimator did not do well"),
          );
        }
      },
    };
  }

  resultOf({ verdict, causes, checks, receiverFailed }: Outcome, history: History): Result {
    const nothing = { symptoms: {}, ownSymptoms: [], checked: false, badness: 0 };
    if (verdict === 'error' || verdict === 'aborted') return { ...nothing, unjudged: causes[0] };
    if (receiverFailed) return { ...nothing, checked: true, symptoms: { [CRASH]: causes[0] } };
    if (!this.observed) return { ...nothing, unjudged: causes[0] };
    const { firmware, bench } = this.observed;
    const ownSymptoms = ownMisses(history, bench, this.due);
    // A missing value, or a wait in vain, is a gap, which other checks tell of where a fix is due.
    const failed = checks.filter(
      ({ name, verdict, value }) =>
        verdict === 'fail' && value !== null && name !== ACQUISITION && !ownSymptoms.includes(name),
    );
    const marginal = failed.length > 0 ? marginalMisses(history, bench) : [];
    const excused = failed.map(({ name }) => name).filter((name) => marginal.includes(name));
    const broken = failed.filter(({ name }) => !excused.includes(name));
    const errors = firmware.epochs.map(horizontalError).filter(Number.isFinite);
    const excesses = [
      (fixError(firmware, 90).value - fixError(bench, 90).value) / 0.5,
      (rangeScatter(firmware).value - rangeScatter(bench).value) / 0.3,
    ];
    return {
      symptoms: Object.fromEntries(broken.map(({ name, reason = '' }) => [name, reason])),
      ownSymptoms,
      excused,
      ownStatus: bench.epochs.at(-1)?.fix?.status,
      checked: firmware.epochs.some(({ ranges, fix }) => ranges.length > 0 || fix?.position),
      badness:
        this.due && doesWell(bench) && excused.length === 0
          ? Math.min(Math.max(0, ...excesses.filter((one) => !Number.isNaN(one))), 2)
          : 0,
      acquisition: checks.find(({ name }) => name === ACQUISITION)?.value ?? undefined,
      doubtful: hasDoubtfulClaims(history) || checks.some(isUndecidedMiss),
      miss: errors.length > 0 ? median(errors) : undefined,
    };
  }
}
