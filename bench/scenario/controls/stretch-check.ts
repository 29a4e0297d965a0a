// The rig check that every capture gets, whatever the scenario remembers to check: do the samples show the scene?
import { rangeNoise, WRAP_LENGTH, wrapRange } from '../../../src/signal/plan.js';
import { formatQuantity } from '../../support/units.js';
import type { Signal } from '../tracks/scene.js';
import { rangeOf, type TrackEpoch } from '../tracks/track.js';
import { listen } from './listening.js';
import { arrivingLevel, assertGeneratorsHeard, overloads, UNMISTAKABLE } from './silence-check.js';
import type { Stage } from './stage.js';

/** m by which a range may be off, besides its noise: half of the tightest requirement, shared between two ranges. */
const TOLERANCE = 0.125;
/** The noise allowed for, in the least that a range can have at its signal-to-noise ratio. */
const SIGMAS = 6;
/** Among the scene's own echoes the ranger may be unsure of the first path, and so many of its sigmas are allowed. */
const STATED_SIGMAS = 3;
/** m; a range that must be noisier than this proves nothing. */
const NOISIEST = 0.3;
/** m by which echoes may pull a range out of the span of its paths: twice the resolution of 40 MHz. */
const ECHO_MARGIN = 15;
/** Echoes at least that far behind the direct path leave its range alone, if it has this share of their amplitude. */
const PLAIN_SHARE = 0.4;
/** dB below the strongest signal or tone from which a transmitter may be drowned. */
const DROWNED = 25;
/** The share of a stretch's epochs that the bench's own ranger may spoil. */
const STRAY_SHARE = 0.05;
/** In so many epochs, the others outvote a single stray one. */
const OUTVOTING = 3;
const HINT = "Check the drums, the generators' 10 MHz, and with `signal-check` the gain slope, ripple and reflections";

/**
 * Notes on the stage whether a stretch of epochs was sound. The witness is the bench's ranger on the same samples, or,
 * where those are missing, overdriven or too weak, on a scope record taken straight after them.
 */
export async function checkStretch(stage: Stage, epochs: readonly TrackEpoch[]): Promise<void> {
  const { facts, notes } = stage;
  if (facts.chains.length === 0 || stage.air.scene.signals.length === 0) return;
  const sampled = facts.receiver.feeds.samples;
  if (sampled) await assertGeneratorsHeard(stage, epochs, 'receiver');
  let [witness, seen] = ["the receiver's samples", sampled && !overloads(stage.truth(), facts) ? epochs : []];
  if (!seen.some(tellsAnything) && facts.scope) [witness, seen] = ['the scope', await listen(stage)];

  const faults = seen.flatMap((epoch) => faultIn(epoch) ?? []);
  const strays = Math.max(Math.round(STRAY_SHARE * seen.length), seen.length >= OUTVOTING ? 1 : 0);
  const verified = seen.some(tellsAnything);
  if (faults.length <= strays) return notes.captureChecked({ verified });
  const when = `in the capture at ${formatQuantity(epochs[0].time, 's')}`;
  const where = `${witness}, in ${faults.length} of ${seen.length} epochs`;
  notes.captureChecked({ verified, fault: `the rig did not give the scene ${when}: ${faults[0]} (${where})` });
}

function tellsAnything({ ranges }: TrackEpoch): boolean {
  return ranges.some(({ snr = Infinity }) => rangeNoise(snr) <= NOISIEST);
}

/** The direct path's share of the signal's amplitude, or undefined if echoes may rightly move its range. */
function directShare({ range, paths }: Signal): number | undefined {
  if (!paths) return 1;
  const [direct, ...echoes] = paths.toSorted((a, b) => a.range - b.range);
  const share = Math.abs(direct.gain) / Math.hypot(...paths.map(({ gain }) => gain));
  const clear = echoes.every((one) => one.range - range >= ECHO_MARGIN && one.range - range < WRAP_LENGTH / 3);
  const plain = direct.range === range && share >= PLAIN_SHARE && clear;
  return plain ? share : undefined;
}

/** How an epoch's ranges contradict its truth, if they do. */
export function faultIn(epoch: TrackEpoch): string | undefined {
  const { signals, tone } = epoch.truth;
  const strongest = Math.max(...signals.map(arrivingLevel), tone?.level ?? -Infinity);
  const loud = Math.max(UNMISTAKABLE, strongest - DROWNED);
  const missing = signals.find(
    ({ paths, level, transmitter }) => !paths && level > loud && !rangeOf(epoch, transmitter),
  );
  if (missing) return `TM${missing.transmitter} is missing. Check the generators' signal and the relays`;
  const chains = [...new Set(signals.map(({ chain = 0 }) => chain))];
  const onOneClock = chains.map((index) => signals.filter(({ chain = 0 }) => chain === index));
  return onOneClock.map((group) => disagreementIn(epoch, group)).find(Boolean);
}

/** Each range allows the common clock term a span of values. The spans must meet, but for a few that echoes blur. */
function disagreementIn(epoch: TrackEpoch, signals: readonly Signal[]): string | undefined {
  const spans = signals.flatMap((signal) => {
    const { transmitter, range, paths = [] } = signal;
    const { wrapped, snr = Infinity, sigma = 0 } = rangeOf(epoch, transmitter) ?? {};
    if (wrapped === undefined || rangeNoise(snr) > NOISIEST) return [];
    const share = directShare(signal);
    const lengths = share ? [range] : paths.map((path) => path.range);
    const [earliest, latest] = [Math.min(...lengths), Math.max(...lengths)];
    const doubt = paths.length > 0 ? STATED_SIGMAS * sigma : 0;
    const scatter = share ? Math.max((SIGMAS * rangeNoise(snr)) / share, doubt) : ECHO_MARGIN;
    const margin = TOLERANCE + (epoch.truth.uncertainty ?? 0) / 2 + scatter;
    const from = wrapped - latest - margin;
    return [{ transmitter, blurred: !share, error: wrapped - range, from, width: latest - earliest + 2 * margin }];
  });
  type Span = (typeof spans)[number];
  const meeting = ({ from }: Span): Span[] =>
    spans.filter((span) => Math.abs(wrapRange(from - span.from - span.width / 2)) <= span.width / 2 + 1e-9);
  const agreed = spans.map(meeting).reduce((most, group) => (group.length > most.length ? group : most), []);
  const astray = spans.filter((span) => !agreed.includes(span));
  const excused = Math.ceil(spans.filter(({ blurred }) => blurred).length / 4);
  if (astray.length <= excused && astray.every(({ blurred }) => blurred)) return undefined;
  const [stray] = astray;
  const offAgainst = ({ error }: Span): number => wrapRange(stray.error - error);
  const [farthest] = agreed.toSorted(
    (a, b) => Number(a.blurred) - Number(b.blurred) || Math.abs(offAgainst(b)) - Math.abs(offAgainst(a)),
  );
  const off = formatQuantity(offAgainst(farthest), 'm');
  return `TM${stray.transmitter} is ${off} off against TM${farthest.transmitter}. ${HINT}`;
}
