import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { offer, ToyDevice } from '../../test/support/links.js';
import { checked, NO_ERROR, transcript } from '../../test/support/transcript.js';
import { CancelledError, LinkError, RejectedError, ReplyError } from '../errors.js';
import { iltReceiver } from './ilt-receiver.js';

const NAN = '000000000000f87f';
const hex = (...fields) => Buffer.from(fields.join('').replaceAll(' ', ''), 'hex');
const word = (text) => Buffer.from(text.padEnd(24, '\0')).toString('hex');

/** Written from the tables of docs/receiver-protocol.md. */
const FIX_RECORD = hex(
  '90000000 00000000 000000000000e03f', // 144 bytes, epoch 0, 0.5 s
  word('ok'),
  '000000000000f03f 00000000000000c0 000000000000f83f 000000000000d03f', // 1, −2, 1.5; 0.25 m
  '0200 0100 00000000', // two ranges, one clock, no samples
  '03 01 0000 0000f041 00000000000059c0 0000000000409040', // TM3, used, 30 dB, −100 m, 1040 m
  `08 00 0000 0000c07f 0000000000002440 ${NAN}`, // TM8, 10 m
  '02 00000000000000 0000000000004940', // chain 2: 50 m
);

/** An epoch with no site and no ranges. */
function bare(sequence, samples = 0, extra = 0) {
  const record = Buffer.alloc(80 + 2 * samples + extra);
  record.writeUInt32LE(record.length);
  record.writeUInt32LE(sequence, 4);
  record.writeUInt32LE(samples, 76);
  return record;
}

function block(...records) {
  const data = Buffer.concat(records).toString('latin1');
  return `#${String(data.length).length}${data.length}${data}\n`;
}

const accepted = (...commands) => commands.flatMap((command) => checked(`${command}\n`));
const started = (count) => [NO_ERROR, ...accepted(`INIT ${count},ON`)];
const series = (from, count) => block(...Array.from({ length: count }, (_, i) => bare(from + i)));
const captured = (count, steps) =>
  transcript(iltReceiver, [...started(count), ...steps], (receiver) => all(receiver.capture(count)));

/** A receiver that gives the first of three epochs, and then does as told. */
async function failingReceiver(secondFetch) {
  const script = { 'INIT 3,ON': () => undefined, 'FETC? 3': () => series(0, 1), 'FETC? 2': secondFetch };
  const device = new ToyDevice(script);
  const receiver = await iltReceiver.open({ name: 'dut', resource: (await offer(device, 'socket')).resource }, {});
  onTestFinished(() => receiver.close());
  return { receiver, device };
}

async function all(epochs) {
  const list = [];
  for await (const epoch of epochs) list.push(epoch);
  return list;
}

describe('the ILT receiver driver', () => {
  it('knows its receiver from other devices', async () => {
    const identify = (reply) => transcript(iltReceiver, [['*IDN?\n', reply]], (receiver) => receiver.identify());
    expect(await identify('ILT,ILT Receiver,17,2.1.0\n')).toMatchObject({ serial: '17', firmware: '2.1.0' });
    await expect(identify('Keysight Technologies,E36312A,1,1\n')).rejects.toThrow(/is not an ILT receiver/);
  });

  it('loads a site and reads a fix with its chains named', async () => {
    const site = ['SITE:TRAN 3,1,1,2,3', 'SITE:TRAN 8,2,-4,0.5,6', 'SITE:ORIG 48,11.5,600', 'SITE:BAR 0'];
    const steps = [
      NO_ERROR,
      ...accepted('*RST', ...site, 'POS:STAR 7,8,9', 'POS:HEIG 1.5'),
      ['SITE:COUN?\n', '2\n'],
      ...accepted('BAR:INJ 95000.5,96000', 'INIT 1,OFF'),
      ['FETC? 1\n', block(FIX_RECORD)],
    ];
    const use = async (receiver) => {
      await receiver.configure({
        transmitters: [
          { id: 3, chain: 'north', x: 1, y: 2, z: 3 },
          { id: 8, chain: 'south', x: -4, y: 0.5, z: 6 },
        ],
        origin: { lat: 48, lon: 11.5, height: 600 },
        barometerHeight: 0,
        start: { x: 7, y: 8, z: 9 },
        height: 1.5,
      });
      await receiver.injectPressures({ receiver: 95000.5, reference: 96000 });
      expect(receiver.feeds).toEqual({ samples: false, ranges: true, fixes: true });
      return all(receiver.capture(1));
    };
    expect(await transcript(iltReceiver, steps, use, { options: { snapshots: false } })).toEqual([
      {
        time: 0.5,
        fix: { status: 'ok', position: { x: 1, y: -2, z: 1.5 }, accuracy: 0.25, clocks: { south: 50 } },
        ranges: [
          { transmitter: 3, used: true, snr: 30, wrapped: -100, resolved: 1040 },
          { transmitter: 8, used: false, wrapped: 10 },
        ],
      },
    ]);
  });

  it('reads little-endian samples, and skips fields that it does not know', async () => {
    const record = bare(0, 16384, 3);
    record.set([0x0a, 0x23, 0x00, 0x80], 80);
    const [{ snapshot, fix }] = await captured(2, [['FETC? 2\n', block(record, bare(1))]]);
    expect([...snapshot.samples.subarray(0, 3)]).toEqual([0x230a, -32768, 0]);
    expect(snapshot).toMatchObject({ sampleRate: 200e6, complex: false, zeroFrequency: 420e6 });
    expect(fix).toBeUndefined();
  });

  it('takes batches of any size until the count is full', async () => {
    const steps = [
      ['FETC? 5\n', series(0, 1)],
      ...[1, 6, 11].map((from) => ['FETC? 5\n', series(from, 5)]),
      ['FETC? 4\n', series(16, 4)],
    ];
    expect(await captured(20, steps)).toHaveLength(20);
  });

  it('stays four batches ahead, and ends the acquisition when the caller leaves', async () => {
    const asked = [];
    const device = new ToyDevice({
      '*IDN?': () => 'ILT,ILT Receiver,17,2.1.0\n',
      'INIT 1000000,ON': () => undefined,
      'FETC? 16': () => series(16 * (asked.push('FETC') - 1), 16),
      ABOR: () => void asked.push('ABOR'),
    });
    const receiver = await iltReceiver.open({ name: 'dut', resource: (await offer(device, 'socket')).resource }, {});
    onTestFinished(() => receiver.close());
    for await (const _ of receiver.capture(1e6)) {
      await vi.waitUntil(() => asked.length >= 5, 20_000);
      // A sixth fetch would have gone before this reply.
      await receiver.identify();
      break;
    }
    await vi.waitUntil(() => asked.includes('ABOR'), 20_000);
    expect(asked).toEqual([...Array(5).fill('FETC'), 'ABOR']);
  });

  it('can be cancelled while it waits', async () => {
    const stop = new AbortController();
    const { receiver } = await failingReceiver(() => stop.abort());
    await expect(all(receiver.capture(3, stop.signal))).rejects.toThrow(CancelledError);
  });

  it('can be cancelled between the epochs of a batch', async () => {
    const stop = new AbortController();
    const capture = transcript(iltReceiver, [...started(2), ['FETC? 2\n', series(0, 2)]], async (receiver) => {
      for await (const _ of receiver.capture(2, stop.signal)) stop.abort();
    });
    await expect(capture).rejects.toThrow(CancelledError);
  });

  it('hands over the epochs before a broken link, and does not ask again', async () => {
    const { receiver, device } = await failingReceiver((client) => client.drop());
    const epochs = receiver.capture(3)[Symbol.asyncIterator]();
    expect((await epochs.next()).done).toBe(false);
    await expect(epochs.next()).rejects.toThrow(LinkError);
    expect(device.heard.slice(-2)).toEqual(['FETC? 3', 'FETC? 2']);
  });

  it.each([
    ['an early end', block(), /ended after 0 of 2 epochs/],
    ['a lost epoch', block(bare(0), bare(2)), /expected epoch 1, got epoch 2/],
    ['too many epochs', series(0, 3), /got 3 epochs/],
    ['a cut record', block(bare(0).subarray(0, 79)), /wrong length/],
    ['counts beyond the record', block(bare(0).fill(1, 72, 73)), /shorter than its counts/],
    ['a short snapshot', block(bare(0, 100)), /expected 16384 samples/],
    ['control characters as a status', block(bare(0).fill(0x1b, 16, 18)), /a status word/],
    ['an absurd length', '#9999999999', /999999999/],
  ])('names %s', async (_, reply, message) => {
    const capture = captured(2, [['FETC? 2\n', reply]]);
    await expect(capture).rejects.toThrow(ReplyError);
    await expect(capture).rejects.toThrow(message);
  });

  it('reports a refused setting and a site that did not arrive whole', async () => {
    const configure = (...replies) =>
      transcript(iltReceiver, [NO_ERROR, ...accepted('*RST'), ['SITE:TRAN 9,1,0,0,0\n'], ...replies], (receiver) =>
        receiver.configure({ transmitters: [{ id: 9, chain: 'A', x: 0, y: 0, z: 0 }] }),
      );
    await expect(configure(['SYST:ERR?\n', '-222,"Data out of range"\n'], NO_ERROR)).rejects.toThrow(RejectedError);
    await expect(configure(NO_ERROR, ['SITE:COUN?\n', '0\n'])).rejects.toThrow(/expected 1 transmitters/);
  });
});
