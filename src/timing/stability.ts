// From a clock's readings, as a user gives them, to the phase record that the deviations take.
import type { Warn } from '../errors.js';
import type { Deviation, StabilityStatistic, Taus } from './deviations.js';
import { guessNominal, phaseFromFrequency, withoutFrequencyOffset } from './records.js';

export interface StabilityRequest {
  data: 'phase' | 'frequency';
  tau0: number;
  stat: StabilityStatistic;
  nominal?: number;
  removeOffset?: boolean;
}

interface Remarks {
  warn: Warn;
  tell(note: string): void;
}

export function phaseOf(
  readings: Float64Array,
  { data, tau0, stat, nominal, removeOffset }: StabilityRequest,
  remarks: Remarks,
): Float64Array {
  if (data === 'phase') {
    if (guessNominal(readings) !== undefined && readings[0] >= 1e3)
      remarks.warn('these look like frequencies, not times in s');
    return removeOffset ? withoutFrequencyOffset(readings) : readings;
  }
  return phaseFromFrequency(readings, tau0, {
    nominal: nominalOf(readings, nominal, remarks),
    removeOffset: removeOffset || stat !== 'mtie',
  });
}

function nominalOf(readings: Float64Array, given: number | undefined, { warn, tell }: Remarks): number | undefined {
  const guess = guessNominal(readings);
  if (given !== undefined) {
    if (guess !== undefined && Math.abs(guess / given - 1) > 0.01) warn(`the readings are near ${guess}, not ${given}`);
    return given;
  }
  if (guess !== undefined) {
    tell(`note: the readings are not fractional; taking ${guess} Hz as nominal (set it with --nominal)`);
  } else if (readings.some((value) => Math.abs(value) > 1)) {
    warn('readings above 1 are not fractional frequencies; without --nominal the result is in their unit');
  }
  return guess;
}

export function missingTaus(taus: Taus, results: Deviation[], tau0: number): number[] {
  if (typeof taus === 'string') return [];
  return taus.filter((asked) => !results.some(({ tau }) => Math.abs(tau - asked) < tau0 / 2));
}
