// The ILT receiver, by the protocol in docs/receiver-protocol.md.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import type { Connection } from '../connection.js';
import { defineDriver } from '../driver.js';
import { CancelledError, ReplyError } from '../errors.js';
import type { Feeds, Position, Receiver, ReceiverEpoch, ReceiverSetup } from '../roles/index.js';
import { MalformedReply } from '../scpi/values.js';
import { decodeEpochs, LARGEST_RECORD } from './ilt-receiver-records.js';
import { readOptions } from './options.js';
import { type Family, RemoteInstrument } from './remote-instrument.js';

/** Epochs asked for at a time. */
const [LEAST_BATCH, BATCH] = [3, 16];
/** A short capture comes in so many batches, so that the receiver and the caller work side by side in it too. */
const BATCHES = 4;
/** Batches that are fetched ahead of the caller, so that neither waits when the other has a slow moment. */
const AHEAD = 4;

export const INJECTION = 'SAMP:PROC?';
/** s by which a firmware may round the time that it was given. */
const TAG_TOLERANCE = 1e-3;

const FAMILY: Family = {
  description: 'an ILT receiver',
  models: /,ILT[ -]?Receiver/i,
  dialect: { serial: { baudRate: 115200 } },
  settings: {
    protocol: 'SYST:PROT?',
    transmitters: 'SITE:COUN?',
    start: 'POS:STAR?',
    height: 'POS:HEIG?',
    injectedPressures: 'BAR:INJ?',
  },
};

const OPTIONS = {
  /** False leaves out the samples, for links too slow to carry 660 kB/s. */
  snapshots: z.boolean().default(true),
};

class IltReceiver extends RemoteInstrument implements Receiver {
  readonly feeds: Feeds;
  readonly keepsTime = true;
  readonly omits = [];
  /** The receiver knows chains by number, from 1. */
  private chains: string[] = [];
  private loaded = { transmitters: 0, hasHeight: false };

  constructor(connection: Connection, snapshots: boolean) {
    super(connection, FAMILY);
    this.feeds = { samples: snapshots, ranges: true, fixes: true };
  }

  configure({ transmitters, origin, start, height, barometerHeight }: ReceiverSetup): Promise<void> {
    const chains = [...new Set(transmitters.map(({ chain }) => chain))];
    const commands = [
      ...transmitters.map((at) => `SITE:TRAN ${at.id},${chains.indexOf(at.chain) + 1},${coordinates(at)}`),
      ...(origin ? [`SITE:ORIG ${origin.lat},${origin.lon},${origin.height}`] : []),
      ...(barometerHeight === undefined ? [] : [`SITE:BAR ${barometerHeight}`]),
      ...(start ? [`POS:STAR ${coordinates(start)}`] : []),
      ...(height === undefined ? [] : [`POS:HEIG ${height}`]),
    ];
    return this.session.exclusive(async (exchange) => {
      await exchange.set('*RST');
      this.chains = chains;
      this.loaded = { transmitters: transmitters.length, hasHeight: height !== undefined };
      for (const command of commands) await exchange.set(command);
      await exchange.queryAs('SITE:COUN?', (reply) => {
        if (Number(reply) !== transmitters.length)
          throw MalformedReply.expected(`${transmitters.length} transmitters`, reply);
      });
    });
  }

  injectPressures({ receiver, reference }: { receiver: number; reference: number }): Promise<void> {
    return this.session.set(`BAR:INJ ${receiver},${reference}`);
  }

  async holdsSetup(): Promise<boolean> {
    const count = await this.session.queryNumber('SITE:COUN?');
    const hasHeight = (await this.session.query('POS:HEIG?')).trim().toUpperCase() !== 'NONE';
    return count === this.loaded.transmitters && hasHeight === this.loaded.hasHeight;
  }

  async process(time: number, samples: Int16Array, signal?: AbortSignal): Promise<ReceiverEpoch> {
    const command = `${INJECTION} ${time},`;
    const block = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
    const reply = await this.session.queryBlock(command, { block, signal, maxBytes: LARGEST_RECORD });
    return this.decoding(command, () => {
      const epochs = decodeEpochs(reply, undefined, this.chains);
      if (epochs.length !== 1) throw new MalformedReply(`expected one epoch, got ${epochs.length}`);
      const [{ time: tag, snapshot: _, ...results }] = epochs;
      if (Math.abs(tag - time) > TAG_TOLERANCE) throw new MalformedReply(`the epoch has the time tag ${tag}`);
      return { time, ...results };
    });
  }

  async *capture(count: number, signal?: AbortSignal): AsyncIterable<ReceiverEpoch> {
    if (count === 0) return;
    await this.session.set(`INIT ${count},${this.feeds.samples ? 'ON' : 'OFF'}`, { signal });
    let [received, given, stopped] = [0, 0, false];
    const fetchMore = async (): Promise<ReceiverEpoch[]> => {
      const epochs = received < count && !stopped ? await this.fetch(received, count, signal) : [];
      received += epochs.length;
      return epochs;
    };
    const batches = [fetchMore()];
    let last = batches[0];
    try {
      while (given < count) {
        while (batches.length <= AHEAD) {
          last = last.then(fetchMore);
          // A failure waits here until the caller comes for that batch.
          last.catch(() => undefined);
          batches.push(last);
        }
        for (const epoch of (await batches.shift()) ?? []) {
          // A caller that only computes would keep the next request from leaving, and its reply from being read.
          await nextTurn();
          if (signal?.aborted) throw new CancelledError(this.session.name, undefined, 'the capture was cancelled');
          given++;
          yield epoch;
        }
      }
    } finally {
      stopped = true;
      // After a failure the next INIT tidies up.
      await last
        .then(() => (received < count ? this.session.write('ABOR', { signal }) : undefined))
        .catch(() => undefined);
    }
  }

  private fetch(received: number, count: number, signal: AbortSignal | undefined): Promise<ReceiverEpoch[]> {
    const most = Math.min(Math.max(Math.ceil(count / BATCHES), LEAST_BATCH), BATCH, count - received);
    const command = `FETC? ${most}`;
    return this.session.queryBlock(command, { signal, maxBytes: most * LARGEST_RECORD }).then((block) =>
      this.decoding(command, () => {
        const decoded = decodeEpochs(block, received, this.chains);
        if (decoded.length === 0) throw new MalformedReply(`the capture ended after ${received} of ${count} epochs`);
        if (decoded.length > most) throw new MalformedReply(`got ${decoded.length} epochs`);
        return decoded;
      }),
    );
  }

  private decoding<T>(command: string, decode: () => T): T {
    try {
      return decode();
    } catch (error) {
      throw error instanceof MalformedReply ? new ReplyError(this.session.name, command, error.message) : error;
    }
  }
}

function coordinates({ x, y, z }: Position): string {
  return `${x},${y},${z}`;
}

export const iltReceiver = defineDriver({
  role: 'receiver',
  open: (connection, options) => new IltReceiver(connection, readOptions(connection, options, OPTIONS).snapshots),
});
