// What a scene's levels and echoes leave a receiver to work with.
import type { DataSheet } from '../../../reports/record/data-sheet.js';
import { sum } from '../../../src/numerics/statistics.js';
import { BAND_END, BAND_START, WRAP_LENGTH } from '../../../src/signal/plan.js';
import { type Scene, type Signal, totalLevel } from '../tracks/scene.js';

/** dBm, 20 dB below what one snapshot can show. */
const SILENT = -130;
/** dB that a strong transmitter has above the sensitivity, and at most below the strongest one and below a tone. */
const STRONG = { margin: 7, nearFar: 25, underTone: 29 };
/** A tone so many Hz outside the band counts so many dB less. */
const BESIDE_THE_BAND = { offset: 10e6, rejection: 10 };
/** m from which an echo can be told from the direct path, at four times the band's resolution, and up to which it is not taken for an early one. */
const RESOLVED = { from: 30, to: WRAP_LENGTH / 3 };
/** Amplitudes against the direct path's: of one late echo, and of any others together. */
const STRONGEST = { late: 2, together: 0.5 };

/**
 * `direct` and `late echo` leave a range alone. `weak echoes` may move it by metres, and under `dense echoes` the first
 * path may be lost.
 */
export type Channel = 'direct' | 'late echo' | 'weak echoes' | 'dense echoes';

export function channelOf({ range, paths }: Signal): Channel {
  if (!paths) return 'direct';
  const [direct, ...echoes] = paths.toSorted((a, b) => a.range - b.range);
  if (direct?.range !== range) return 'dense echoes';
  if (echoes.length === 0) return 'direct';
  const amplitude = sum(echoes.map(({ gain }) => Math.abs(gain / direct.gain)));
  const delay = echoes[0].range - range;
  const isResolved = echoes.length === 1 && delay >= RESOLVED.from - 1e-6 && delay < RESOLVED.to;
  if (isResolved && amplitude <= STRONGEST.late) return 'late echo';
  return amplitude <= STRONGEST.together ? 'weak echoes' : 'dense echoes';
}

export const leavesRangeAlone = (channel: Channel): boolean => channel === 'direct' || channel === 'late echo';

/** dBm of all its paths together. */
export function arrivingLevel({ level, paths }: Signal): number {
  return level + 10 * Math.log10(paths ? sum(paths.map(({ gain }) => gain * gain)) : 1);
}

/** dBm of the path that carries the range. Where that is one among many, of all. */
function rangingLevel(signal: Signal): number {
  const direct = channelOf(signal) !== 'dense echoes' && signal.paths?.find(({ range }) => range === signal.range);
  return direct ? signal.level + 20 * Math.log10(Math.abs(direct.gain)) : arrivingLevel(signal);
}

function toneLevel({ tone }: Scene): number {
  if (!tone) return -Infinity;
  const outside = Math.max(BAND_START - tone.frequency, tone.frequency - BAND_END);
  return tone.level - (outside >= BESIDE_THE_BAND.offset ? BESIDE_THE_BAND.rejection : 0);
}

export function isOverloaded(scene: Scene, { overload }: DataSheet): boolean {
  return totalLevel([...scene.signals.map(arrivingLevel), toneLevel(scene)]) > overload;
}

export function signalsOnAir({ signals }: Scene): Signal[] {
  return signals.filter((signal) => arrivingLevel(signal) > SILENT);
}

/** The transmitters that the receiver has no reason to miss. `allowance` lowers each bound by so many dB. */
export function strongSignals(scene: Scene, sheet: DataSheet, allowance = 0): Signal[] {
  if (isOverloaded(scene, sheet)) return [];
  const floor = Math.max(
    sheet.sensitivity + STRONG.margin,
    toneLevel(scene) - STRONG.underTone,
    ...scene.signals.map((signal) => arrivingLevel(signal) - STRONG.nearFar),
  );
  return scene.signals.filter((signal) => rangingLevel(signal) >= floor - allowance);
}

/** Those that it promises to hear at all: the strong ones, and those down to its sensitivity. */
export function audibleSignals(scene: Scene, sheet: DataSheet): Signal[] {
  return strongSignals(scene, sheet, STRONG.margin);
}
