import { acquiresWithin } from 'ilt-bench';

// The thesis states results, not requirements. These are the bench's own, drawn from those results.
const TEXTS = {
  'SIG-1': 'The signal follows the carrier plan, at the set level and with a period of 5.12 µs.',
  'SIG-2': 'Transmitters of one chain agree within 1 ns.',
  'RNG-1': 'A cable adds its electrical length to the range, within 0.5 m, wherever the wrap falls.',
  'RNG-2': 'Range differences are within 0.5 m at the 95th percentile, with no wrong wrap, out to three wraps.',
  'RNG-3': 'Out to 2000 m over open ground, all ranges agree within 5 m in 90 % of epochs.',
  'RNG-4': 'The range is that of the first path, also when an echo is stronger.',
  'POS-1': 'On clean signals 95 % of fixes are within 0.5 m, with one synchronisation chain or several.',
  'POS-2': 'With all transmitters on one side, 95 % of fixes are within 3 m.',
  'POS-3': 'Indoors 95 % of fixes are within 5 m.',
  'POS-4': 'Indoors 95 % of heights are within 1.5 m, which tells the floor.',
  'CLK-1': 'The drift between two chains is recovered to 1 %.',
  'INT-1': 'No fix is far more wrong than it claims to be.',
  'INT-2': 'Transmitters that lose their reference do not spoil the fix, and are used again once it is back.',
  'INT-3': 'A tone up to 20 dB above the signal does not spoil the fix, and after an overload the fix returns.',
  'ACQ-1': 'The first good fix comes within 10 s of power, of a new site or of a break in the signal.',
} as const;

export function requirements(...ids: (keyof typeof TEXTS)[]): Record<string, string> {
  return Object.fromEntries(ids.map((id) => [id, TEXTS[id]]));
}

/** The bench waits this long for the receiver, and records the check by itself. */
export const acquisition = acquiresWithin('10 s', { requirement: 'ACQ-1' });
