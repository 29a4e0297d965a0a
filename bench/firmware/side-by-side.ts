// What several firmwares made of the same samples, as figures.
import type { Figure } from '../../reports/record/figures.js';
import { availability, disagreement, fixError } from '../scenario/measures/fixes.js';
import { rangeError, wrongWraps } from '../scenario/measures/ranges.js';
import { errorDistributionPlot, fixErrorPlot, rangeErrorPlot } from '../scenario/plots/tracks.js';
import { only, type Track } from '../scenario/tracks/track.js';

/** The output's column names, and their headings on the page. */
const HEADINGS = {
  recording: 'Recording',
  firmware: 'Firmware',
  epochs: 'Epochs',
  fixes: 'With a fix (%)',
  fixError50: 'Fix error, median (m)',
  fixError95: 'Fix error, 95 % (m)',
  rangeError95: 'Range error, 95 % (m)',
  wrongWraps: 'Wrong wraps',
  apart: 'From the first, rms (m)',
};
export const COLUMNS = Object.keys(HEADINGS);
/** m; the limit of most scenarios, drawn for scale. */
const SCALE = 0.5;

type Row = (string | number)[];

const located = (track: Track): Track => only(track, ({ truth }) => truth.position !== undefined);
const hasFixes = (tracks: readonly Track[]): boolean => tracks.some((track) => availability(located(track)).value > 0);

/** A missing result counts as a miss, so a percentile may be infinite. What cannot be measured is NaN. */
export function rowsOf(name: string, tracks: readonly Track[]): Row[] {
  const navigates = tracks.some((track) => availability(track).value > 0);
  return tracks.map((track, i) => [
    name,
    track.label,
    track.epochs.length,
    navigates ? availability(track).value : Number.NaN,
    ...[50, 95].map((percent) => (hasFixes(tracks) ? fixError(located(track), percent).value : Number.NaN)),
    rangeError(track).value,
    wrongWraps(track).value,
    i === 0 ? Number.NaN : disagreement(tracks[0], track).value,
  ]);
}

export function tableOf(rows: Row[]): Figure {
  const caption =
    'Horizontal errors and those of range differences, over all epochs. A missing result counts as a miss.';
  return { kind: 'table', title: 'On identical samples', caption, columns: Object.values(HEADINGS), rows };
}

export function plotsOf(name: string, tracks: readonly Track[]): Figure[] {
  const fixPlots = [fixErrorPlot, errorDistributionPlot].map((draw) => draw(tracks.map(located), SCALE));
  const hasRanges = tracks[0].epochs.some(({ truth }) => truth.signals.length > 1);
  const plots = [...(hasFixes(tracks) ? fixPlots : []), ...(hasRanges ? [rangeErrorPlot(tracks, SCALE)] : [])];
  return plots.map((plot) => ({ ...plot, kind: 'plot', title: `${name}: ${plot.title.toLowerCase()}` }));
}
