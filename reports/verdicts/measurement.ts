import type { EpochCount } from '../record/set-aside.js';
import { budgetFor, excessOver, scaled, statedComponent, type UncertaintyComponent } from './budget.js';

export interface MeasurementDetails {
  /** Expanded uncertainty towards smaller and towards larger values. */
  below?: number;
  above?: number;
  /** The part that varies between runs, as one standard deviation. */
  standardError?: number;
  /** Sample size. */
  count?: number;
  /** The parts of the uncertainty. They are dropped unless they add up to `below` and `above`. */
  budget?: readonly UncertaintyComponent[];
  /** Why the rig cannot give this value. Its check is skipped. */
  unavailable?: string;
  /** What stands behind the value, in sentences. It is told after a miss. */
  detail?: string;
  /** Present if it has lost epochs. With too many lost, its check does not pass. */
  epochs?: EpochCount;
}

/** A value with its unit and uncertainty. Arithmetic treats uncertainties as independent. */
export class Measurement {
  readonly below: number;
  readonly above: number;
  readonly standardError?: number;
  readonly count?: number;
  readonly budget?: readonly UncertaintyComponent[];
  readonly unavailable?: string;
  readonly detail?: string;
  readonly epochs?: EpochCount;

  constructor(
    readonly value: number,
    readonly unit: string,
    details: MeasurementDetails = {},
  ) {
    this.below = details.below ?? 0;
    this.above = details.above ?? 0;
    this.standardError = details.standardError;
    this.count = details.count;
    this.budget = budgetFor(this, details.budget);
    this.unavailable = details.unavailable;
    this.detail = details.detail;
    this.epochs = details.epochs;
  }

  get low(): number {
    return this.value - this.below;
  }

  get high(): number {
    return this.value + this.above;
  }

  /** A bare number is exact and in the same unit. */
  minus(subtrahend: Measurement | number): Measurement {
    const other = typeof subtrahend === 'number' ? measured(subtrahend, this.unit) : subtrahend;
    if (this.unavailable) return this;
    if (other.unavailable) return other;
    if (other.unit !== this.unit) throw new TypeError(`Cannot subtract '${other.unit}' from '${this.unit}'.`);
    const errors = [this.standardError, other.standardError].filter((error) => error !== undefined);
    return new Measurement(this.value - other.value, this.unit, {
      below: Math.hypot(this.below, other.above),
      above: Math.hypot(this.above, other.below),
      standardError: errors.length > 0 ? Math.hypot(...errors) : undefined,
      count: this.count ?? other.count,
      detail: this.detail,
      epochs: this.epochs ?? other.epochs,
      budget: [...(this.budget ?? []), ...scaled(other.budget, -1)],
    });
  }

  /** Scales by an exact factor, into a new unit if one is given. */
  times(factor: number, unit: string = this.unit): Measurement {
    const size = Math.abs(factor);
    const [below, above] = factor < 0 ? [this.above, this.below] : [this.below, this.above];
    return new Measurement(this.value * factor, unit, {
      ...this,
      below: below * size,
      above: above * size,
      standardError: this.standardError === undefined ? undefined : this.standardError * size,
      budget: scaled(this.budget, factor),
    });
  }

  /** How far this is from `expected`, in per cent of it. */
  percentOff(expected: Measurement): Measurement {
    return this.minus(expected).times(100 / expected.value, '%');
  }

  /** The same with words for the case of a miss. */
  explained(detail: string | undefined): Measurement {
    return new Measurement(this.value, this.unit, { ...this, detail: detail || undefined });
  }

  /** The same with the count of the epochs that it was made of, and of those that it lost. */
  restingOn(epochs: EpochCount): Measurement {
    return new Measurement(this.value, this.unit, { ...this, epochs });
  }

  /** Adds an expanded uncertainty that sampling does not show, such as a survey's. `source` names it in the budget. */
  widenedBy(uncertainty: number, source = 'Allowance for the measuring equipment'): Measurement {
    return this.minus(measured(0, this.unit, uncertainty, source));
  }
}

/** A value with a symmetric expanded uncertainty (k = 2); exact if none is given. `source` names it in the budget. */
export function measured(value: number, unit: string, uncertainty = 0, source?: string): Measurement {
  const sides = { below: uncertainty, above: uncertainty };
  return new Measurement(value, unit, { ...sides, budget: [statedComponent(sides, source)] });
}

/** Moves the bounds out to those of `wider`, and books the difference as one more component. */
export function widenedTo(
  narrow: Measurement,
  wider: Pick<MeasurementDetails, 'standardError'> & { below: number; above: number },
  component: Omit<UncertaintyComponent, 'below' | 'above'>,
): Measurement {
  const { value, unit, below, above, standardError, budget = [] } = narrow;
  const scatter = standardError && Math.max(standardError, wider.standardError ?? 0);
  const added = {
    standard: standardError && wider.standardError && excessOver(standardError, wider.standardError),
    ...component,
    below: excessOver(below, wider.below),
    above: excessOver(above, wider.above),
  };
  return new Measurement(value, unit, {
    ...narrow,
    below: Math.max(below, wider.below),
    above: Math.max(above, wider.above),
    standardError: scatter,
    budget: [...budget, added],
  });
}

/** Stands for a value that this rig cannot give. */
export function unavailable(reason: string): Measurement {
  return new Measurement(Number.NaN, '', { unavailable: reason });
}
