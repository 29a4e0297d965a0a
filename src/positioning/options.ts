import type { AmbiguityRule } from '../ambiguity/rules.js';
import { InputError } from '../errors.js';
import type { Point } from '../geodesy/types.js';
import type { Profile } from '../ranging/types.js';
import { WRAP_LENGTH } from '../signal/plan.js';

export interface SolverOptions {
  /** `classic` is the published estimator. Default: `adaptive`. */
  profile?: Profile;
  /** The receiver's z in m, held fixed. Without it, z comes from the barometers or else from the ranges. */
  height?: number;
  /** Approximate first position, good to a quarter wrap. Without it, the site's area is searched. */
  start?: Point;
  /** Default: `toa`. */
  method?: 'toa' | 'tdoa';
  /** Whether offsets between chains carry over from epoch to epoch. Default: `tracked`; `per-epoch` under `classic`. */
  clocks?: 'tracked' | 'per-epoch';
  /** Default: `none`. A solver cannot see ahead, so its `average` trails; `centredAverage` does not. */
  filter?: 'none' | 'kalman' | 'average';
  /** q of the moving average over 2q + 1 epochs. Default: 2. */
  averageDegree?: number;
  /**
   * The Kalman filter's process noise: how much the velocity changes in a second, m/s.
   * Default: in proportion to the speed; 0.5 under `classic`.
   */
  agility?: number;
  /** Default: `rounding`; `thesis` under `classic`. */
  ambiguity?: AmbiguityRule;
  /** m. Default: that of the ILT signal. */
  wrapLength?: number;
  /** Standard deviation of a barometric height, m. Default: 0.3. */
  barometerSigma?: number;
}

type Undecided = 'height' | 'start' | 'agility';
export type Settings = Required<Omit<SolverOptions, Undecided>> & Pick<SolverOptions, Undecided>;

export function settingsOf(options: SolverOptions): Settings {
  const classic = options.profile === 'classic';
  if (classic && options.clocks === 'tracked') {
    throw new InputError('The classic profile estimates clocks per epoch; tracked clocks need the adaptive profile.');
  }
  const { height, start } = options;
  if (![height ?? 0, start?.x ?? 0, start?.y ?? 0, start?.z ?? 0].every(Number.isFinite)) {
    throw new InputError('The height and the start position must be finite numbers.');
  }
  return {
    height,
    start,
    profile: options.profile ?? 'adaptive',
    method: options.method ?? 'toa',
    clocks: options.clocks ?? (classic ? 'per-epoch' : 'tracked'),
    filter: options.filter ?? 'none',
    averageDegree: positive('averageDegree', options.averageDegree ?? 2),
    agility: options.agility === undefined ? undefined : positive('agility', options.agility),
    ambiguity: options.ambiguity ?? (classic ? 'thesis' : 'rounding'),
    wrapLength: positive('wrapLength', options.wrapLength ?? WRAP_LENGTH),
    barometerSigma: positive('barometerSigma', options.barometerSigma ?? 0.3),
  };
}

function positive(name: string, value: number): number {
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InputError(`${name} must be a finite number above 0, not ${value}.`);
}
