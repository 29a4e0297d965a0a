import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { InputError, messageOf } from '../../src/errors.js';
import { packagePath } from '../support/package.js';
import { Access, inUrl, isWildcard } from './access.js';
import { perform } from './commands.js';
import type { History } from './history.js';
import { Refusal } from './refusal.js';
import { openEventStream, sendFile, sendJson } from './responses.js';
import type { Station } from './station.js';

const DEFAULT_PORT = 8420;
const ASSETS = packagePath('dist', 'bench', 'station', 'assets');
const POLICY = 'Content-Security-Policy';
const HEADERS = {
  [POLICY]: "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cache-Control': 'no-store',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};
/** A run folder may come from anywhere, so its pages run no script and do not share the origin that holds the token. */
const RUN_POLICY = "sandbox allow-downloads; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

interface Served {
  station: Station;
  history: History;
}

export interface StationServer {
  /** With the token. */
  url: string;
  close(): void;
}

/** With no port, it takes the default one or else any that is free. */
export async function serveStation(served: Served, host: string, port?: number): Promise<StationServer> {
  const access = new Access(host);
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    route(served, access, request, response).catch((error) => {
      const status = error instanceof Refusal ? error.status : error instanceof InputError ? 400 : 500;
      if (response.headersSent) response.destroy();
      else sendJson(response, { error: messageOf(error) }, status);
    });
  });
  await listen(server, host, port);
  const address = `${inUrl(isWildcard(host) ? hostname() : host)}:${(server.address() as AddressInfo).port}`;
  return { url: `http://${address}/?token=${access.token}`, close: () => server.close().closeAllConnections() };
}

async function listen(server: Server, host: string, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, host), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    if (taken && port === undefined) return listen(server, host, 0);
    const cause = taken ? `port ${port} is taken; choose another, or leave --port out` : messageOf(error);
    throw new InputError(`cannot listen on ${host}: ${cause}`);
  }
}

async function route(
  served: Served,
  access: Access,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  access.admit(request.headers, request.socket.localAddress);
  const [area, ...parts] = pathOf(request);
  if (request.method === 'POST') {
    access.authorize(request.headers);
    return sendJson(response, await perform(served.station, area === 'api' ? parts.join('/') : '', request));
  }
  if (request.method !== 'GET') throw new Refusal(405, 'only GET and POST are served');
  if (area === 'api') return read(served, parts, response);
  if (area !== 'runs') return sendFile(response, ASSETS, [area, ...parts].join('/') || 'index.html');
  const [run = '', ...file] = parts;
  response.setHeader(POLICY, RUN_POLICY);
  return sendFile(response, served.history.folderOf(run), file.join('/'));
}

async function read({ station, history }: Served, parts: string[], response: ServerResponse): Promise<void> {
  const [subject, run, scenario, epoch] = parts;
  if (subject === 'events') return void response.on('close', station.watch(openEventStream(response)));
  if (subject !== 'runs' || parts.length === 2) throw new Refusal(404, 'no such resource');
  if (parts.length === 1) return sendJson(response, await history.list());
  const playback = await history.playback(run, scenario);
  return sendJson(response, epoch === undefined ? playback.recording : playback.signalAt(Number(epoch)));
}

function pathOf({ url = '' }: IncomingMessage): string[] {
  try {
    return url.split('?')[0].split('/').slice(1).map(decodeURIComponent);
  } catch {
    throw new Refusal(400, 'the address is not validly encoded');
  }
}
