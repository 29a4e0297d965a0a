import { lookup } from 'node:dns/promises';
import { fstatSync, readdirSync } from 'node:fs';
import { Socket } from 'node:net';
import { parseResource } from '../../instruments/visa/resource.js';

/** Kept, because closing one would free a descriptor that the blocked thread still takes for its own. */
const borrowed: Socket[] = [];

/**
 * Ends this process's TCP links to these instruments, whichever thread or driver opened them, so that one which serves
 * a single client takes a new one. It does nothing where the system lists no descriptors, as on Windows.
 */
export async function hangUpOn(resources: readonly string[]): Promise<void> {
  const peers = (await Promise.all(resources.map((resource) => peersOf(resource).catch(() => [])))).flat();
  for (const socket of openSockets()) {
    const { remoteAddress, remotePort } = socket;
    if (peers.some(({ address, port = remotePort }) => address === remoteAddress && port === remotePort)) socket.end();
  }
}

/** A VXI-11 link has whichever port the portmapper gave. */
async function peersOf(text: string): Promise<{ address: string; port?: number }[]> {
  const resource = parseResource(text);
  if (resource.transport === 'serial') return [];
  return (await lookup(resource.host, { all: true })).map(({ address }) => ({ address, port: resource.port }));
}

function openSockets(): Socket[] {
  const descriptors = attempt(() => readdirSync('/dev/fd').map(Number)) ?? [];
  for (const fd of descriptors.filter((fd) => fd > 2)) {
    attempt(() => {
      if (!fstatSync(fd).isSocket()) return;
      // It counts as readable so that ending it does not close it, but is paused so that it takes nobody's data.
      const options = { fd, allowHalfOpen: true, pauseOnCreate: true };
      borrowed.push(new Socket(options).on('error', () => {}));
    });
  }
  return borrowed;
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
