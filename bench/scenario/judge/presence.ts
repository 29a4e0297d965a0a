// Whether the results and the fields that an epoch owes are there.
import type { Field } from '../../../reports/record/data-sheet.js';
import { saysContradiction } from '../measures/evidence.js';
import { rangeOf, type TrackEpoch } from '../tracks/track.js';
import type { Result, Standing } from './acquisition.js';
import type { Beat } from './cadence.js';
import { FEWEST_FOR_A_FIX } from './demand.js';
import { type Exhibit, type Finding, worstFinding } from './ruling.js';

/** The share of the fixes owed that an honest test of the residuals may refuse by chance. */
const FALSE_ALERTS = 0.002;

/** Keeps count of the fixes owed, since that sets how many may be refused. */
export class FixPresence {
  private owed = 0;
  private refused = 0;

  /** For an epoch that owes a fix. */
  findingOf({ firmware, bench, lacks }: Exhibit, beat: Beat | undefined): Finding {
    const mayRefuse = this.refused <= FALSE_ALERTS * this.owed++;
    if (beat === 'new') return 'met';
    if (beat === 'repeated') return { miss: 'it repeated its last position where a new fix was due' };
    const miss = `it gave no fix, and said '${firmware.fix?.status ?? 'nothing'}'`;
    if (!lacks.bench.fixes && !bench.fix?.position) return { miss, setAside: 'estimator missed too' };
    if (!saysContradiction(firmware) || !mayRefuse) return { miss };
    this.refused++;
    return { miss, setAside: 'integrity alert' };
  }
}

export function rangePresence({ firmware, bench, demand, lacks }: Exhibit, awaited: readonly Result[]): Finding {
  const owed = lacks.firmware.ranges ? [] : demand.ranges.filter(({ transmitter }) => !awaited.includes(transmitter));
  return worstFinding(
    owed.map(({ transmitter, level }): Finding => {
      if (rangeOf(firmware, transmitter)) return 'met';
      const miss = `it gave no range for TM${transmitter}, at ${level.toFixed(0)} dBm`;
      return lacks.bench.ranges || rangeOf(bench, transmitter) ? { miss } : { miss, setAside: 'estimator missed too' };
    }),
  );
}

/**
 * For acquisition. A result that is not owed is still worth a wait where the samples give it, since a scenario's own
 * checks may ask for it. `beat` is undefined where the receiver gives no fixes.
 */
export function standingOf(
  result: Result,
  { firmware, bench, demand, lacks }: Exhibit,
  beat: Beat | undefined,
): Standing {
  if (result === 'fix') {
    // A fix that it coasts on is not yet the new one.
    if (beat === 'new' && (lacks.firmware.ranges || firmware.ranges.length >= FEWEST_FOR_A_FIX)) return 'given';
    const isSearching = firmware.fix?.status === 'acquiring' && demand.strong.length >= FEWEST_FOR_A_FIX;
    const inSamples = lacks.bench.fixes ? demand.fixPossible : bench.fix?.position !== undefined;
    if (!beat || !(inSamples || isSearching)) return 'not expected';
    return demand.fixOwed && inSamples ? 'owed' : 'expected';
  }
  const isIt = ({ transmitter }: { transmitter: number }): boolean => transmitter === result;
  if (lacks.firmware.ranges || !demand.strong.some(isIt)) return 'not expected';
  if (firmware.ranges.some(isIt)) return 'given';
  if (!lacks.bench.ranges && !bench.ranges.some(isIt)) return 'not expected';
  return demand.ranges.some(isIt) ? 'owed' : beat ? 'not expected' : 'expected';
}

export function missingFields({ fix, ranges }: TrackEpoch, hasFix: boolean): Field[] {
  const lacking: [Field, boolean][] = [
    ['accuracy', hasFix && fix?.accuracy === undefined],
    ['snr', ranges.some(({ snr }) => snr === undefined)],
    ['used', hasFix && ranges.length >= FEWEST_FOR_A_FIX && ranges.every(({ used }) => used === false)],
  ];
  return lacking.flatMap(([field, isLacking]) => (isLacking ? field : []));
}
