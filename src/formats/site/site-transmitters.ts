import type { InputError } from '../../errors.js';
import type { Geodetic, Point } from '../../geodesy/types.js';
import { looseId, type SiteTransmitter } from '../../positioning/site.js';
import { quoted } from '../input/text.js';

const ONLY_CHAIN = 'A';
const SUMMARY_ROW = /^(?:total|sum|summe|mean|average)$/i;

export interface ListedTransmitter extends Point {
  id: string;
  chain?: string;
  /** An error at this transmitter's line. */
  error(cause: string): InputError;
}

/** The origin of a site that gives none: on the ellipsoid below its first transmitter, so z is the height as listed. */
export function defaultOrigin({ lat, lon }: Geodetic): Geodetic {
  return { lat, lon, height: 0 };
}

/** Checks ids and chains. Chains whose names differ only in letter case are one chain. */
export function siteTransmitters(listed: ListedTransmitter[]): SiteTransmitter[] {
  const ids = new Set<string>();
  const chains = new Map<string, string>();
  const hasChains = listed.some(({ chain }) => chain);
  return listed.map(({ id, x, y, z, chain, error }) => {
    const key = looseId(id);
    if (ids.has(key)) throw error(`transmitter ${quoted(id)} is listed twice`);
    ids.add(key);
    if (SUMMARY_ROW.test(id))
      throw error(`${quoted(id)} is a spreadsheet's summary, not a transmitter; remove the row`);
    if (hasChains && !chain) throw error(`transmitter ${quoted(id)} has no chain, though others have one`);
    const name = chain || ONLY_CHAIN;
    if (!chains.has(name.toLowerCase())) chains.set(name.toLowerCase(), name);
    return { id, x, y, z, chain: chains.get(name.toLowerCase()) ?? name };
  });
}
