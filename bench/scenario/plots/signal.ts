// Looking at the samples themselves.
import type { Snapshot } from '../../../instruments/roles/index.js';
import type { Layer } from '../../../reports/record/figures.js';
import { delayProfile, lineSpectrum } from '../../../src/ranging/spectrum.js';
import { wrapRange } from '../../../src/signal/plan.js';
import type { Replica } from '../../../src/signal/replica.js';
import { formatOf } from '../../receivers/epoch.js';
import type { PlotSpec, Wording } from './tracks.js';

export interface Spectrum {
  /** Radio frequency of each line from 0 up, Hz. */
  frequency: number[];
  /** dBm at the receiver's input for a scope record; else dB against a mean square of one unit. */
  power: number[];
}

/** The mean power on each line of the band. */
export function spectrumOf(snapshots: readonly (Snapshot & { unitLevel?: number })[]): Spectrum {
  const spectra = snapshots.map((snapshot) => lineSpectrum(snapshot.samples, formatOf(snapshot)));
  const frequency = spectra[0]?.frequency ?? [];
  const meanPower = (line: number): number =>
    spectra.reduce((total, { power }, i) => total + 10 ** ((power[line] + (snapshots[i].unitLevel ?? 0)) / 10), 0) /
    spectra.length;
  return { frequency, power: frequency.map((_, line) => 10 * Math.log10(meanPower(line))) };
}

/** Spectra by label. */
export function spectrumPlot(spectra: Record<string, Spectrum>, unit: string, wording: Wording = {}): PlotSpec {
  const layers = Object.entries(spectra).map(
    ([label, { frequency, power }]): Layer => ({
      kind: 'dots',
      label,
      x: frequency.map((hertz) => hertz / 1e6),
      y: power,
    }),
  );
  return {
    title: 'Spectrum',
    x: { label: 'Frequency (MHz)' },
    y: { label: `Power on each line (${unit})` },
    layers,
    ...wording,
  };
}

/** m before and after the first path */
const PROFILE_SPAN: [number, number] = [-40, 120];

/** Each transmitter's power against excess range, counted from the first path that was found for it. */
export function delayProfilePlot(
  snapshot: Snapshot,
  firstPaths: readonly { transmitter: number; wrapped: number }[],
  replica: Replica,
  wording: Wording = {},
): PlotSpec {
  const layers = firstPaths.map(({ transmitter, wrapped }): Layer => {
    const { range, power } = delayProfile(snapshot.samples, formatOf(snapshot), transmitter, replica);
    const peak = Math.max(...power);
    const points = range
      .map((metres, i) => ({ x: wrapRange(metres - wrapped), y: power[i] - peak }))
      .filter(({ x }) => x >= PROFILE_SPAN[0] && x <= PROFILE_SPAN[1])
      .sort((a, b) => a.x - b.x);
    return { kind: 'line', label: `TM${transmitter}`, x: points.map(({ x }) => x), y: points.map(({ y }) => y) };
  });
  layers.push({ kind: 'limit', label: 'First path found', axis: 'x', at: [0] });
  const axes = {
    x: { label: 'Excess range (m)' },
    y: { label: 'Power (dB below the peak)', domain: [-45, 3] as [number, number] },
  };
  return { title: 'Delay profile', ...axes, layers, ...wording };
}
