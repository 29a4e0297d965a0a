import type { TrackAccuracy } from '../../src/positioning/accuracy.js';
import type { Fix, FixStatus } from '../../src/positioning/types.js';
import { countOf } from '../numbers.js';

const REASONS: Record<Exclude<FixStatus, 'ok'>, string> = {
  'too-few-transmitters': 'not enough ranges to find or check a position',
  collinear: 'the transmitters stand in a line',
  mirror: 'a mirror image fits as well; if it is the height, give --height',
  'height-unobservable': 'the ranges cannot give the height; give --height or barometer readings',
  ambiguous: 'several wrap counts fit; give --start, or an area in the site',
  diverged: 'the solution runs away from the site',
  unbounded: 'the ranges do not say how far outside the transmitters the receiver is; an area in the site bounds it',
  inconsistent: 'no one position explains the ranges',
};

const IN_TURN =
  'most ranges have a time of their own; that needs the adaptive profile, no --epochs, three transmitters and a smooth clock';

/** Counts what went wrong in a track, as it passes. */
export class TrackTally {
  private epochs = 0;
  private confined = 0;
  private single = 0;
  private readonly refusals = new Map<keyof typeof REASONS, number>();
  private readonly leftOut = new Map<string, number>();

  add({ status, ranges, confined }: Fix): void {
    this.epochs++;
    if (confined) this.confined++;
    if (status !== 'ok' && ranges.length === 1) this.single++;
    if (status !== 'ok') increment(this.refusals, status);
    else for (const { transmitter, used } of ranges) if (!used) increment(this.leftOut, transmitter);
  }

  /** Leaves out transmitters that were rejected in under 1 % of the epochs, as any may be. */
  findings(): string[] {
    const share = (count: number): string => `${count} of ${countOf(this.epochs, 'epoch')}`;
    const rejected = [...this.leftOut].filter(([, count]) => count > this.epochs / 100);
    return [
      ...[...this.refusals].map(([status, count]) => `no fix in ${share(count)}: ${status} (${REASONS[status]})`),
      ...(this.single > this.epochs / 2 ? [IN_TURN] : []),
      ...(this.confined > 0 ? [`the site's extent and not the ranges decided the fix in ${share(this.confined)}`] : []),
      ...rejected.map(([id, count]) => `transmitter ${id} did not fit and was left out in ${share(count)}`),
    ];
  }
}

function increment<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

/** Names and values. The errors are horizontal. */
export function accuracyRows(accuracy: TrackAccuracy): [string, string][] {
  const { epochs, availability, bias, cep50, p95, max, p95OfAll, coverage } = accuracy;
  const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;
  const metres = (value: number): string =>
    value === Infinity ? 'no fix' : `${value.toFixed(3).replace('-0.000', '0.000')} m`;
  const rows: [string, string][] = [['availability', `${percent(availability)} of ${countOf(epochs, 'epoch')}`]];
  if (availability === 0) return rows;
  rows.push(
    ['bias', `east ${metres(bias.x)}, north ${metres(bias.y)}, up ${metres(bias.z)}`],
    ['CEP50', metres(cep50)],
    ['95th percentile', metres(p95) + (availability < 1 ? ` (counting missing fixes: ${metres(p95OfAll)})` : '')],
    ['maximum', metres(max)],
    ['within 95 % ellipse', percent(coverage)],
  );
  return rows;
}
