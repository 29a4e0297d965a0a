import { type DefectName, defaultSize } from '../virtual/firmware/names.js';
import { type Case, defectCase } from './cases.js';

const MOST_HALVINGS = 8;
/** For these a larger size is the milder defect, or no size is harmless. */
const UNORDERED: DefectName[] = ['tag-rollover', 'reboots'];
/** Where a defect's usual size is far above what is caught, the search starts lower. */
const FIRST_SIZES: Partial<Record<DefectName, number>> = {
  vague: 16,
  'range-outliers': 12.8,
  'fix-outliers': 6.4,
  strays: 3.2,
};

export function isSizeable(name: DefectName): boolean {
  return defaultSize(name) !== undefined && !UNORDERED.includes(name);
}

/** Halves a defect for as long as it is caught. Undefined if even the first size is not. */
export async function smallestCaught(
  name: DefectName,
  isCaught: (one: Case) => Promise<boolean>,
): Promise<number | undefined> {
  let [smallest, size]: [number | undefined, number] = [undefined, FIRST_SIZES[name] ?? defaultSize(name) ?? 0];
  for (let i = 0; i <= MOST_HALVINGS && (await isCaught(defectCase(name, true, size))); i++)
    [smallest, size] = [size, size / 2];
  return smallest;
}
