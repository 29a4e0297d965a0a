// docs/receiver-protocol.md as a list of things to try. Each rule starts from `*RST` and throws what it found instead.

import { INJECTION } from '../../instruments/drivers/ilt-receiver.js';
import { decodeEpochs, LARGEST_RECORD } from '../../instruments/drivers/ilt-receiver-records.js';
import { RejectedError } from '../../instruments/errors.js';
import type { ReceiverEpoch } from '../../instruments/roles/index.js';
import type { Session } from '../../instruments/scpi/session.js';
import { parseQueuedError } from '../../instruments/scpi/values.js';
import { EPOCH_INTERVAL, SNAPSHOT_LENGTH, SNAPSHOT_RATE, WRAP_LENGTH } from '../../src/signal/plan.js';
import { TEST_POINT, TEST_SITE, testSnapshot } from './test-signal.js';

export type Way = 'injection' | 'acquisition';

export interface Rule {
  says: string;
  /** The bench works without it. */
  minor?: boolean;
  /** A firmware needs only one of the two ways to make epochs. */
  way?: Way;
  holds(session: Session): Promise<void>;
}

function demand(condition: unknown, departure: string): asserts condition {
  if (!condition) throw new Error(departure);
}

async function reads(session: Session, query: string, expected: string | number[]): Promise<void> {
  const reply = (await session.query(query)).trim();
  const numbers = reply.split(',').map(Number);
  const fits =
    typeof expected === 'string'
      ? reply === expected
      : reply !== '' &&
        numbers.length === expected.length &&
        expected.every((one, i) => Math.abs(numbers[i] - one) <= 1e-3);
  demand(fits, `${query} gives "${reply}", not ${expected}`);
}

async function refuses(session: Session, command: string, code: number): Promise<void> {
  const codes = await session.set(command).then(
    () => [],
    (error) => (error instanceof RejectedError ? error.errors.map((one) => one.code) : Promise.reject(error)),
  );
  demand(codes.join() === String(code), `${command} gives ${codes.join(' and ') || 'no error'}, not ${code}`);
}

async function loadSite(session: Session): Promise<void> {
  for (const { id, x, y, z } of TEST_SITE) await session.set(`SITE:TRAN ${id},1,${x},${y},${z}`);
  await session.set(`POS:HEIG ${TEST_POINT.z}`);
}

function sendSamples(session: Session, time: number, samples: Int16Array): Promise<Buffer> {
  return session.queryBlock(`${INJECTION} ${time},`, {
    block: new Uint8Array(samples.buffer),
    maxBytes: LARGEST_RECORD,
  });
}

async function inject(session: Session, time: number, samples = testSnapshot()): Promise<ReceiverEpoch> {
  const epochs = decodeEpochs(await sendSamples(session, time, samples), undefined, []);
  demand(epochs.length === 1, `the reply holds ${epochs.length} records`);
  return epochs[0];
}

async function acquire(session: Session, count: number, snapshots: 'ON' | 'OFF'): Promise<ReceiverEpoch[]> {
  await session.set(`INIT ${count},${snapshots}`);
  const epochs: ReceiverEpoch[] = [];
  while (epochs.length < count) {
    const batch = decodeEpochs(await session.queryBlock('FETC? 2'), epochs.length, []);
    demand(
      batch.length === 1 || batch.length === 2,
      `FETC? 2 gives ${batch.length} epochs after ${epochs.length} of ${count}`,
    );
    epochs.push(...batch);
  }
  return epochs;
}

async function fetchesNothing(session: Session, when: string): Promise<void> {
  const { length } = await session.queryBlock('FETC? 1');
  demand(length === 0, `${when} FETC? gives ${length} bytes`);
}

function wellFormed({ ranges = [], fix }: ReceiverEpoch): void {
  const ids = ranges.map(({ transmitter }) => transmitter);
  demand(
    new Set(ids).size === ids.length && ids.every((id) => id >= 1 && id <= 8),
    `the ranges are of transmitters ${ids}`,
  );
  for (const { transmitter, wrapped } of ranges)
    demand(
      Math.abs(wrapped) <= WRAP_LENGTH / 2 + 1e-3,
      `the wrapped range of transmitter ${transmitter} is ${wrapped} m`,
    );
  demand(fix?.status !== 'ok' || fix.position, 'the status is ok, but a coordinate is not a number');
  demand(!fix?.position || (fix.accuracy ?? 1) > 0, `the accuracy is ${fix?.accuracy} m`);
}

const SETTINGS: Rule[] = [
  {
    says: '*IDN? gives maker, "ILT Receiver", serial and version',
    async holds(session) {
      const reply = await session.query('*IDN?');
      demand(/^[^,]+,ILT[ -]?Receiver[^,]*,[^,]+,[^,]+$/i.test(reply.trim()), `it gives "${reply}"`);
    },
  },
  { says: 'SYST:PROT? gives 1', holds: (session) => reads(session, 'SYST:PROT?', [1]) },
  {
    says: 'SITE:TRAN adds or replaces a transmitter',
    async holds(session) {
      for (const values of ['1,1,60,0,4', '8,2,-1.25e1,0.5,4', '1,1,61,0,4']) await session.set(`SITE:TRAN ${values}`);
      await reads(session, 'SITE:COUN?', [2]);
    },
  },
  {
    says: 'SITE:ORIG and SITE:BAR are taken',
    async holds(session) {
      for (const command of ['SITE:ORIG 48.05,11.65,600', 'SITE:BAR 4']) await session.set(command);
    },
  },
  ...Object.entries({ 'POS:STAR': [1.5, -2, 1e-7], 'POS:HEIG': [-3.25], 'BAR:INJ': [94_990.5, 95_000] }).map(
    ([header, values]): Rule => ({
      says: `${header} reads back, and is NONE after *RST`,
      async holds(session) {
        await session.set(`${header} ${values}`);
        await reads(session, `${header}?`, values);
        await session.set('*RST');
        await reads(session, `${header}?`, 'NONE');
      },
    }),
  ),
  {
    says: '*RST forgets the site',
    async holds(session) {
      await loadSite(session);
      await session.set('*RST');
      await reads(session, 'SITE:COUN?', [0]);
    },
  },
  {
    says: 'An unknown command gives error -113',
    minor: true,
    holds: (session) => refuses(session, 'SITE:NOTHING 1', -113),
  },
  {
    says: 'A value out of range gives error -222 and changes nothing',
    minor: true,
    async holds(session) {
      await refuses(session, 'SITE:TRAN 9,1,0,0,0', -222);
      await reads(session, 'SITE:COUN?', [0]);
      await refuses(session, 'BAR:INJ 1,1', -222);
    },
  },
  { says: 'Too few parameters give error -109', minor: true, holds: (session) => refuses(session, 'POS:STAR 1', -109) },
  {
    says: 'Too many parameters give error -108',
    minor: true,
    holds: (session) => refuses(session, 'POS:HEIG 1,2', -108),
  },
  {
    says: 'A word for a number gives error -104',
    minor: true,
    holds: (session) => refuses(session, 'POS:HEIG HIGH', -104),
  },
  {
    says: '*CLS empties the error queue',
    minor: true,
    async holds(session) {
      for (const command of ['SITE:NOTHING', '*CLS']) await session.write(command);
      const { code } = await session.queryAs('SYST:ERR?', parseQueuedError);
      demand(code === 0, `error ${code} is still there`);
    },
  },
  {
    says: 'Keywords are valid in their long form and in any case',
    minor: true,
    async holds(session) {
      for (const command of ['pos:heig 2', 'POSition:HEIGht 3']) await session.set(command);
      await reads(session, 'POS:HEIG?', [3]);
    },
  },
];

const INJECTED: Omit<Rule, 'way'>[] = [
  {
    says: 'SAMP:PROC? gives one record with the given time and no samples',
    async holds(session) {
      for (const time of [0, 12.5, 7200.000_081_92]) {
        const epoch = await inject(session, time);
        demand(Math.abs(epoch.time - time) < 1e-3, `the record for ${time} s has the time ${epoch.time}`);
        demand(!epoch.snapshot, 'the record holds samples');
      }
    },
  },
  {
    says: 'A block may hold any bytes',
    async holds(session) {
      for (const bytes of ['\n\n', '#1', '\r;']) {
        wellFormed(await inject(session, 1, new Int16Array(SNAPSHOT_LENGTH).fill(Buffer.from(bytes).readInt16LE())));
        await session.set('*RST');
      }
    },
  },
  {
    says: 'A snapshot of zeros gives a record with no range and no position',
    async holds(session) {
      await loadSite(session);
      const { ranges = [], fix } = await inject(session, 1, new Int16Array(SNAPSHOT_LENGTH));
      demand(ranges.length === 0 && !fix?.position, `it gives ${ranges.length} ranges and the status "${fix?.status}"`);
    },
  },
  {
    says: 'Ranges and fix are well formed',
    async holds(session) {
      await loadSite(session);
      for (let i = 0; i < 3; i++) wellFormed(await inject(session, i * EPOCH_INTERVAL));
    },
  },
  {
    says: 'The status is empty with no site, and a word with one',
    minor: true,
    async holds(session) {
      const { fix } = await inject(session, 1);
      demand(!fix, `with no site it is "${fix?.status}"`);
      await loadSite(session);
      demand((await inject(session, 2)).fix, 'with a site it is empty');
    },
  },
];

const ACQUIRED: Omit<Rule, 'way'>[] = [
  {
    says: 'INIT and FETC? give numbered epochs, 50 ms apart, and then the empty block',
    async holds(session) {
      const epochs = await acquire(session, 3, 'OFF');
      epochs.forEach(wellFormed);
      demand(!epochs.some(({ snapshot }) => snapshot), 'they hold samples, though INIT said OFF');
      const steps = epochs.slice(1).map(({ time }, i) => time - epochs[i].time);
      demand(
        steps.every((step) => Math.abs(step - EPOCH_INTERVAL) < 1e-3),
        `their times step by ${steps.join(' and ')} s`,
      );
      await fetchesNothing(session, 'after the last epoch');
    },
  },
  {
    says: 'Snapshots begin at multiples of 16384 on the sample counter',
    async holds(session) {
      const [{ time, snapshot }] = await acquire(session, 1, 'ON');
      demand(snapshot, 'the record holds no samples');
      const periods = (time * SNAPSHOT_RATE) / SNAPSHOT_LENGTH;
      demand(Math.abs(periods - Math.round(periods)) < 0.01, `one begins after ${periods} periods`);
    },
  },
  ...['ABOR', '*RST', 'POS:HEIG 1'].map((command) => ({
    says: `${command.split(' ')[0]} ends an acquisition`,
    minor: command !== 'ABOR',
    async holds(session: Session) {
      await session.set('INIT 100,OFF');
      await session.set(command);
      await fetchesNothing(session, 'afterwards');
    },
  })),
];

export const RULES: Rule[] = [
  ...SETTINGS,
  ...INJECTED.map((rule): Rule => ({ ...rule, way: 'injection' })),
  ...ACQUIRED.map((rule): Rule => ({ ...rule, way: 'acquisition' })),
];

/** What shows whether a firmware offers a way at all. */
export const FIRST_STEPS: Record<Way, (session: Session) => Promise<unknown>> = {
  injection: (session) => sendSamples(session, 0, testSnapshot()),
  acquisition: (session) => session.set('INIT 1'),
};
