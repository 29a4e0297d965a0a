import { InputError } from '../errors.js';
import type { Point } from '../geodesy/types.js';
import { Navigator } from './adaptive/navigator.js';
import { ClassicEstimator, scaledByResiduals } from './classic.js';
import { adjustDifferences } from './differences.js';
import { type Filter, kalmanFilter, trailingAverage } from './filters.js';
import { distribute, jointAdjustment, MOST_JOINT_EPOCHS } from './joint.js';
import { type Settings, type SolverOptions, settingsOf } from './options.js';
import { fixOf, type Outcome, type Solution } from './outcome.js';
import { problemBuilder } from './problem.js';
import { positionCovariance, scaledCovariance } from './quality.js';
import type { Site } from './site.js';
import type { Fix, RangeEpoch } from './types.js';

export type { SolverOptions };

/** Turns ranges into fixes. It learns as it goes, so give it the epochs of one recording in order of time. */
export interface Solver {
  solve(epoch: RangeEpoch): Fix;
  /** Like `solve`, for an epoch at a surveyed point, which gives the offsets between chains far better than a fix. */
  calibrate(epoch: RangeEpoch, point: Point): Fix;
  /** Adjusts up to 100 epochs of a standing receiver together. Those that have a fix all get the same position. */
  solveTogether(epochs: readonly RangeEpoch[]): Fix[];
}

export function createSolver(site: Site, options: SolverOptions = {}): Solver {
  const settings = settingsOf(options);
  const problemOf = problemBuilder(site, settings);
  const navigator = settings.profile === 'classic' ? undefined : new Navigator(site, settings, problemOf);
  const classic = new ClassicEstimator(settings);
  const estimate = (epoch: RangeEpoch): Outcome => navigator?.estimate(epoch) ?? classic.estimate(problemOf(epoch));
  const filter = filterOf(settings);
  const finish = (time: number, outcome: Outcome): Fix => filter(fixOf(time, outcome, settings.wrapLength));
  function solve(epoch: RangeEpoch, surveyed?: Point): Fix {
    const outcome = navigator?.locate(epoch, surveyed) ?? estimate(epoch);
    const solved = outcome.adjustment?.prediction ? outcome : byMethod(outcome, settings);
    // The navigator's own Kalman filter works on ranges.
    const isFiltered = navigator && settings.filter === 'kalman';
    return isFiltered ? fixOf(epoch.time, solved, settings.wrapLength) : finish(epoch.time, solved);
  }
  return {
    solve: (epoch) => solve(epoch),
    calibrate(epoch, point) {
      if (settings.clocks !== 'tracked') throw new InputError('A calibration needs tracked clocks to carry it on.');
      return solve(epoch, point);
    },
    solveTogether(epochs) {
      if (epochs.length > MOST_JOINT_EPOCHS) {
        throw new InputError(`At most ${MOST_JOINT_EPOCHS} epochs go into one adjustment, not ${epochs.length}.`);
      }
      const outcomes = epochs.map(estimate);
      return together(outcomes, settings).map((outcome, i) => finish(epochs[i].time, outcome));
    },
  };
}

function filterOf({ filter, agility, averageDegree }: Settings): Filter {
  if (filter === 'kalman') return kalmanFilter(agility);
  return filter === 'average' ? trailingAverage(averageDegree) : (fix) => fix;
}

/** Solves again from differences if that is the method. Wraps and weights stay as they were found. */
function byMethod(outcome: Outcome, { method, profile }: Settings): Outcome {
  if (method === 'toa' || outcome.status !== 'ok') return outcome;
  const adjustment = outcome.adjustment.copy();
  const solution = adjustDifferences(adjustment, profile === 'classic' ? 'diagonal' : 'full');
  if (!solution || !adjustment.solveNormal()) return { status: 'diverged', adjustment };
  if (profile !== 'classic') return { ...outcome, adjustment };
  adjustment.alignClocks();
  adjustment.linearise();
  return { ...outcome, adjustment, covariance: scaledCovariance(solution.cofactors, solution.varianceFactor) };
}

function together(outcomes: readonly Outcome[], settings: Settings): Outcome[] {
  const solved = outcomes.filter((outcome) => outcome.status === 'ok');
  if (solved.length === 0) return [...outcomes];
  const parts = solved.map(({ adjustment }) => adjustment.copy());
  const adjustment = jointAdjustment(parts);
  const converged = adjustment.converge();
  const scaled: Solution =
    settings.profile === 'classic'
      ? scaledByResiduals(adjustment)
      : { ...solved[solved.length - 1], adjustment, covariance: undefined };
  const joint: Outcome = converged ? byMethod(scaled, settings) : { status: 'diverged' };
  if (joint.status !== 'ok') {
    return outcomes.map((outcome) =>
      outcome.status === 'ok' ? { ...joint, adjustment: outcome.adjustment } : outcome,
    );
  }
  distribute(joint.adjustment, parts);
  const covariance =
    joint.covariance ?? positionCovariance(adjustment.cofactors, adjustment.size, joint.varianceFactor);
  return outcomes.map((outcome) =>
    outcome.status === 'ok' ? { ...joint, covariance, adjustment: parts[solved.indexOf(outcome)] } : outcome,
  );
}
