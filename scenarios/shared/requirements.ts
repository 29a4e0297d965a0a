import { acquiresWithin, monitors } from 'ilt-bench';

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
  'MOT-1': 'Up to 10 m/s, 95 % of fixes are within 1 m of the way just travelled, and none runs 2 m past a stop.',
  'MOT-2': 'Fixes are at most 0.5 s late.',
  'MOT-3': 'In motion there are at least five new positions a second.',
  'CLK-1': 'The drift between two chains is recovered to 1 %.',
  'INT-1': 'No fix is far more wrong than it claims to be.',
  'INT-2': 'Transmitters that lose their reference do not spoil the fix, and are used again once it is back.',
  'INT-3': 'A tone up to 20 dB above the signal does not spoil the fix, and after an overload the fix returns.',
  'ACQ-1': 'The first good fix comes within 10 s of power, of a new site or of a break in the signal.',
  'ACQ-2': 'Within 1 s of losing all signals the receiver says that it has no fix.',
  'SEN-1': 'Each transmitter is acquired at −100 dBm and tracked at −102 dBm.',
  'DYN-1': 'No range is biased by over 0.5 m from −90 to −54 dBm, or beside a transmitter 30 dB stronger.',
  'RNG-5': 'An echo of half the amplitude moves a range by at most 3 m, whatever its delay and phase.',
  'INT-4': 'A tone 30 dB above the signal, 10 MHz or more outside the band, does not spoil the fix.',
  'END-1': 'Hours on one site make the fix no worse.',
  'MON-1': 'In every epoch the results are timely, borne out by the signal and by each other, and honestly stated.',
} as const;

export function requirements(...ids: (keyof typeof TEXTS)[]): Record<string, string> {
  return Object.fromEntries(ids.map((id) => [id, TEXTS[id]]));
}

/** The checks that the bench records by itself from every epoch. Their requirements are `WATCHED`. */
export const watched = {
  acquisition: acquiresWithin('10 s', { requirement: 'ACQ-1' }),
  ...monitors({ requirement: 'MON-1' }),
};
export const WATCHED = ['ACQ-1', 'MON-1'] as const;
