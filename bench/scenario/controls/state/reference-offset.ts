import type { Measurement } from '../../../../reports/verdicts/measurement.js';

/** The second reference's fractional frequency against the first's, and whether the counter is free to measure it. */
export class ReferenceOffset {
  private offset?: Measurement;
  private counting = false;

  /** Undefined until it has been measured. */
  get measured(): Measurement | undefined {
    return this.offset;
  }

  get isCounterFree(): boolean {
    return !this.counting;
  }

  async measureOnce(measure: () => Promise<Measurement>): Promise<void> {
    this.offset ??= await measure();
  }

  counterStarted(): void {
    this.counting = true;
  }

  counterRead(): void {
    this.counting = false;
  }
}
