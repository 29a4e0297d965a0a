// What makes two entries of rig files one instrument.

import { lookup } from 'node:dns/promises';
import { realpath } from 'node:fs/promises';
import type { Identity } from '../../instruments/roles/index.js';
import { HISLIP_PORT, parseResource, type Resource } from '../../instruments/visa/resource.js';
import { inTime } from '../support/patience.js';
import type { InstrumentSet } from './instrument-set.js';
import { identityOf } from './read-back.js';

/** s */
const LOOKUP_PATIENCE = 5;
/** s for a generator to say who it is. One that does not is locked by its address alone. */
const IDENTITY_PATIENCE = 3;
/** The ports on which an instrument itself listens. On others a serial server has one instrument each. */
const OWN_SOCKETS = [23, 4000, 5023, 5024, 5025, 5555];

/** The same for an instrument's name and its addresses, for its several protocols, and for a port and a link to it. */
export async function addressKeys(text: string): Promise<string[]> {
  let resource: Resource;
  try {
    resource = parseResource(text);
  } catch {
    // A user's driver may take addresses of its own kind.
    return [text];
  }
  if (resource.transport === 'serial') return [await realpath(resource.path).catch(() => resource.path.toLowerCase())];
  const found = await inTime(lookup(resource.host, { all: true }), LOOKUP_PATIENCE).catch(() => []);
  const hosts = [resource.host, ...found.map(({ address }) => address.replace(/^::ffff:(?=\d+\.)/i, ''))];
  return [...new Set(hosts)].map((host) => `${host} ${placeAt(resource)}`.toLowerCase());
}

/** Which of the instruments at a host is meant; empty for the host itself. */
function placeAt(resource: Exclude<Resource, { transport: 'serial' }>): string {
  if (resource.transport === 'socket') return OWN_SOCKETS.includes(resource.port) ? '' : String(resource.port);
  const { port = HISLIP_PORT, device } = resource;
  return [port === HISLIP_PORT ? '' : port, /^(inst|hislip)0?$/.test(device) ? '' : device].join(' ').trim();
}

/** Asks the generators who they are, which finds one that another run reaches by another way. Closes the set. */
export async function identityKeys(instruments: InstrumentSet): Promise<Record<string, string[]>> {
  const ask = (name: string): Promise<string[]> =>
    inTime(instruments.any(name).then(identityOf), IDENTITY_PATIENCE).then(keysOf, () => []);
  const keys = await Promise.all(instruments.names('generator').map(async (name) => [name, await ask(name)]));
  await instruments.close();
  return Object.fromEntries(keys);
}

/** None where the serial number is a placeholder, or a simulator's, which every copy of a virtual rig repeats. */
function keysOf({ maker, model, serial }: Identity): string[] {
  return /[1-9]/.test(serial) && !serial.startsWith('SIM') ? [[maker, model, serial].join().toLowerCase()] : [];
}
