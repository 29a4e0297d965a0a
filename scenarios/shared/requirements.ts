import { acquiresWithin, monitors, REQUIREMENTS } from 'ilt-bench';

export function requirements(...ids: (keyof typeof REQUIREMENTS)[]): Record<string, string> {
  return Object.fromEntries(ids.map((id) => [id, REQUIREMENTS[id]]));
}

/** The checks that the bench records by itself from every epoch. Their requirements are `WATCHED`. */
export const watched = {
  acquisition: acquiresWithin(undefined, { requirement: 'ACQ-1' }),
  ...monitors({ requirement: 'MON-1' }),
};
export const WATCHED = ['ACQ-1', 'MON-1'] as const;
