// From the runner's epochs to what the page draws.
import type { Snapshot } from '../../instruments/roles/index.js';
import { mean } from '../../src/numerics/statistics.js';
import { LINES_PER_CARRIER, TRANSMITTER_COUNT, WRAP_LENGTH } from '../../src/signal/plan.js';
import type { Replica } from '../../src/signal/replica.js';
import { clockDifference } from '../scenario/measures/clocks.js';
import { horizontalError } from '../scenario/measures/fixes.js';
import { delayProfilePlot, spectrumOf } from '../scenario/plots/signal.js';
import { rangeOf, type TrackEpoch } from '../scenario/tracks/track.js';
import type { Channel, Estimator, ShownFix, ShownRange, SignalView, TrackPoint } from './protocol.js';

type Epochs = Record<Estimator, TrackEpoch>;

export function pointOf({ firmware, bench }: Epochs): TrackPoint {
  return { time: bench.time, truth: bench.truth.position, firmware: shownFix(firmware), bench: shownFix(bench) };
}

function shownFix(epoch: TrackEpoch): ShownFix | undefined {
  if (!epoch.fix) return undefined;
  const { status, position, ellipse } = epoch.fix;
  const [first, ...later] = Object.keys(epoch.fix.clocks).sort();
  const track = { label: '', epochs: [epoch], lacks: {} };
  const clocks = later.flatMap((chain) =>
    clockDifference(track, first, chain).value.map((metres) => [`${chain} − ${first}`, metres]),
  );
  const error = position && epoch.truth.position && horizontalError(epoch);
  return { status, position, ellipse, error, clocks: Object.fromEntries(clocks) };
}

export function channelsOf({ firmware, bench }: Epochs): Channel[] {
  return Array.from({ length: TRANSMITTER_COUNT }, (_, i) => ({
    transmitter: i + 1,
    firmware: shownRange(firmware, i + 1),
    bench: shownRange(bench, i + 1),
  }));
}

function shownRange(epoch: TrackEpoch, transmitter: number): ShownRange | undefined {
  const range = rangeOf(epoch, transmitter);
  if (!range) return undefined;
  const { snr, wrapped, resolved, used } = range;
  const wraps = resolved === undefined ? undefined : Math.round((resolved - wrapped) / WRAP_LENGTH);
  return { snr, wrapped, wraps, used };
}

export function signalOf(channels: Channel[], snapshot: Snapshot | undefined, replica: Replica): SignalView {
  if (!snapshot) return { channels, missing: 'There are no samples' };
  const firstPaths = channels.flatMap(({ transmitter, bench }) => (bench ? [{ transmitter, ...bench }] : []));
  const lines = delayProfilePlot(snapshot, firstPaths, replica).layers.flatMap((layer) =>
    layer.kind === 'line' ? [layer] : [],
  );
  const profiles = lines.map(({ x, y }, i) => ({
    transmitter: firstPaths[i].transmitter,
    excess: Array.from(x),
    power: Array.from(y),
  }));
  return { channels, spectrum: coarseSpectrum(snapshot), profiles };
}

/** One point for each carrier spacing. The peak keeps a narrow interferer in sight. */
function coarseSpectrum(snapshot: Snapshot): SignalView['spectrum'] {
  const { frequency, power } = spectrumOf([snapshot]);
  const starts = Array.from({ length: Math.floor(power.length / LINES_PER_CARRIER) }, (_, i) => i * LINES_PER_CARRIER);
  const groups = starts.map((start) => power.slice(start, start + LINES_PER_CARRIER));
  const meanPower = (levels: number[]): number => 10 * Math.log10(mean(levels.map((level) => 10 ** (level / 10))));
  return {
    frequency: starts.map((start) => frequency[start + TRANSMITTER_COUNT] / 1e6),
    peak: groups.map((group) => Math.max(...group)),
    free: groups.map((group) => meanPower(group.slice(TRANSMITTER_COUNT))),
  };
}
