import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import type { Client } from '../bench/virtual/servers/device.js';
import { awkwardBytes, byteByByte, hasSocat, IDENTITY, offer, open, type Script, ToyDevice } from './support/links.js';

const never = () => new Promise<undefined>(() => {});
const brief = { timeout: 0.15 };
const MiB = 1 << 20;

/** A reply that is held back until `release` is called. */
function held(reply: string) {
  let release = () => {};
  const promise = new Promise<string>((resolve) => (release = () => resolve(reply)));
  return { reply: () => promise, release };
}

function babble(client: Client, piece: Uint8Array | string) {
  const timer = setInterval(() => client.sendPart(piece), 1);
  client.closed.addEventListener('abort', () => clearInterval(timer));
  return never();
}

for (const transport of ['socket', 'vxi11', 'hislip', 'serial'] as const) {
  const isSerial = transport === 'serial';
  const isStream = isSerial || transport === 'socket';

  async function bench(script?: Script) {
    const device = new ToyDevice(script);
    const served = await offer(device, transport);
    const session = open(served.resource);
    await session.query('LEV?');
    const heard = (text: string) => vi.waitUntil(() => device.heard.includes(text), { timeout: 30_000, interval: 5 });
    return { device, served, session, heard };
  }

  describe.skipIf(isSerial && !hasSocat)(transport, () => {
    describe('a late reply never answers the next query', () => {
      test.each(['before', 'after'])('when it comes %s that query is asked', async (when) => {
        const slow = held('late\n');
        const { session } = await bench({ 'SLOW?': slow.reply });
        await expect(session.query('SLOW?', brief)).rejects.toThrow('toy: "SLOW?": timed out: no reply within 0.15 s');
        sleep(when === 'before' ? 0 : 150).then(slow.release);
        if (when === 'before') await sleep(50);
        expect(await session.query('LEV?')).toBe('0');
        expect(await session.query('*IDN?')).toBe(IDENTITY);
      });

      test('when it is an identity, like the reply that marks the way back', async () => {
        const slow = held(`${IDENTITY}\n`);
        const script: Script = {};
        const { session } = await bench(script);
        script['*IDN?'] = slow.reply;
        await expect(session.query('*IDN?', brief)).rejects.toMatchObject({ name: 'TimeoutError' });
        sleep(100).then(slow.release);
        expect([await session.query('LEV?'), await session.query('*IDN?')]).toEqual(['0', IDENTITY]);
      });

      test('when it only looks like an identity', async () => {
        const slow = held('ON,OFF,ON,OFF\n');
        const { session, device } = await bench({ 'SLOW?': slow.reply, '*IDN?': () => sleep(20, `${IDENTITY}\n`) });
        await session.query('*IDN?');
        await expect(session.query('SLOW?', brief)).rejects.toMatchObject({ name: 'TimeoutError' });
        sleep(100).then(slow.release);
        expect([await session.query('LEV?'), device.errors]).toEqual(['0', []]);
      });

      test('when it is the rest of a block', async () => {
        const rest = held('\n1\n2\n3\n');
        const { session } = await bench({ 'B?': (client) => client.sendPart('#18ab') ?? rest.reply() });
        await expect(session.queryBlock('B?', brief)).rejects.toMatchObject({ name: 'TimeoutError' });
        sleep(100).then(rest.release);
        expect(await session.query('LEV?')).toBe('0');
      });

      test('when the caller gave up', async () => {
        const slow = held('late\n');
        const { session, heard } = await bench({ 'SLOW?': slow.reply });
        const giveUp = new AbortController();
        const asked = session.query('SLOW?', { signal: giveUp.signal });
        await heard('SLOW?');
        giveUp.abort(new Error('enough'));
        await expect(asked).rejects.toThrow('toy: "SLOW?": cancelled: enough');
        sleep(100).then(slow.release);
        expect(await session.query('LEV?')).toBe('0');
      });
    });

    describe('blocks are read by length', () => {
      test('at sizes around every boundary, both ways', async () => {
        const { session, device } = await bench();
        // A message adds up to 15 bytes to its block, and HiSLIP's header takes 16 of the MiB.
        const around = (size: number, below: number) => Array.from({ length: below + 2 }, (_, i) => size + 1 - i);
        const large = isSerial ? [65536] : [...around(65536, 14), ...around(MiB / 4, 15), ...around(MiB, 32), 3 * MiB];
        for (const size of [0, 1, 2, 3, 4, 9, 10, 99, 100, ...around(1024, 13), ...large]) {
          const data = awkwardBytes(size);
          await session.setBlock('DATA ', data);
          expect(device.data.equals(data), `upload of ${size}`).toBe(true);
          expect((await session.queryBlock('DATA?')).equals(data), `download of ${size}`).toBe(true);
        }
      });

      test.skipIf(isSerial)('when every byte is a packet of its own', async () => {
        const { served } = await bench();
        const session = open(await byteByByte(served.resource));
        await session.setBlock('DATA ', Buffer.from('\n#12\r\n\r'));
        expect(String(await session.queryBlock('DATA?'))).toBe('\n#12\r\n\r');
        expect(await session.query('*IDN?')).toBe(IDENTITY);
      });

      test.each<[string, Script[string]]>([
        ['LF', () => '#13a\n\n\n'],
        ['CR LF', () => '#13a\n\n\r\n'],
        ['absent', () => '#13a\n\n'],
        ['late', (client) => client.sendPart('#13a\n\n') ?? sleep(40, '\n')],
      ])('with the terminator %s', async (_, reply) => {
        const { session, device } = await bench({ 'B?': reply });
        expect(String(await session.queryBlock('B?'))).toBe('a\n\n');
        expect(String(await session.queryBlock('B?'))).toBe('a\n\n');
        expect(await session.query('LEV?')).toBe('0');
        expect(device.errors).toEqual([]);
      });

      test('or, without a length, to the end of the message where the link has one', async () => {
        const { session } = await bench({ 'B?': () => '#0a\nb\n' });
        const block = session.queryBlock('B?').then(String);
        if (isStream) await expect(block).rejects.toThrow('use VXI-11 or HiSLIP');
        else expect(await block).toBe('a\nb');
      });

      test('and one that is longer than announced is not trusted', async () => {
        const { session } = await bench({ 'B?': () => '#12abcdef\n' });
        await expect(session.queryBlock('B?')).rejects.toThrow('more data follows the 2 bytes');
        expect(await session.query('LEV?')).toBe('0');
      });

      test.skipIf(isStream)('and one that ends early is reported', async () => {
        const { session } = await bench({ 'B?': () => '#19abc' });
        await expect(session.queryBlock('B?')).rejects.toThrow('the block ended after 3 of its 9 bytes');
      });
    });

    describe('concurrent callers', () => {
      test('do not interleave, and each gets its own reply or error', async () => {
        const { session } = await bench();
        const levels = Array.from({ length: 40 }, (_, i) => (i % 5 === 0 ? 2000 : i));
        const results = levels.map((level) =>
          session
            .exclusive(async (exchange) => {
              await exchange.set(`LEV ${level}`);
              await sleep(1);
              return exchange.queryNumber('LEV?');
            })
            .catch((error) => error.errors[0].code),
        );
        const identities = levels.map(() => session.query('*IDN?'));
        expect(await Promise.all(results)).toEqual(levels.map((level) => (level > 1000 ? -222 : level)));
        expect(new Set(await Promise.all(identities))).toEqual(new Set([IDENTITY]));
      });

      test.skipIf(isSerial)('on links of their own share the instrument but not its buffers', async () => {
        const slow = held('slow\n');
        const { session, served, heard } = await bench({ 'SLOW?': slow.reply });
        const waiting = session.query('SLOW?');
        await heard('SLOW?');
        await open(served.resource).set('LEV 7');
        slow.release();
        expect([await waiting, await session.query('LEV?')]).toEqual(['slow', '7']);
      });
    });

    describe('a rejection names instrument, command and error', () => {
      test('for a setting, without the errors of earlier users', async () => {
        const { session, device } = await bench();
        device.errors.push('-100,"From before"');
        await expect(session.set('LEV 2000')).rejects.toMatchObject({
          name: 'RejectedError',
          message: 'toy: "LEV 2000": rejected with -222, "Data out of range"',
        });
        await session.set('LEV 1');
      });

      test('for a query, which gets no reply', async () => {
        const { session } = await bench();
        const rejection = 'toy: "NOPE?": no reply within 0.8 s; the instrument reports -113, "Undefined header"';
        await expect(session.query('NOPE?', { timeout: 0.8 })).rejects.toThrow(rejection);
        await session.set('LEV 1');
      });

      test('for a setting that was changed in silence', async () => {
        const { session } = await bench();
        await expect(session.setVerified('LEV 1.4', 'LEV?', 1.4)).rejects.toThrow(
          'toy: "LEV 1.4": LEV? reads back "1", not 1.4',
        );
        expect(await session.setVerified('LEV 1.4', 'LEV?', 1.4, { tolerance: 0.5 })).toBe('1');
      });
    });

    describe('a broken instrument gives a clear error', () => {
      test.skipIf(isSerial)('when it drops the link, and the command is not sent again', async () => {
        const { session, device } = await bench({ STEP: (client) => void client.drop() });
        await expect(session.set('STEP')).rejects.toThrow(
          'toy: "STEP": the instrument closed the link; the command may or may not have taken effect',
        );
        expect(await session.query('LEV?')).toBe('0');
        expect(device.heard.filter((text) => text === 'STEP')).toHaveLength(1);
      });

      test('when it goes away in the middle of a block', async () => {
        const { session } = await bench({ 'B?': (client) => client.sendPart('#19abc') ?? void client.drop() });
        await expect(session.queryBlock('B?')).rejects.toMatchObject({ name: 'LinkError', command: 'B?' });
      });

      test.skipIf(isSerial)('while it is off, and none once it is back', async () => {
        const { session, device, served } = await bench();
        device.online = false;
        served.dropLinks();
        await expect(session.query('LEV?')).rejects.toMatchObject({ name: 'LinkError' });
        device.online = true;
        expect(await session.query('LEV?')).toBe('0');
        served.dropLinks();
        expect(await session.query('LEV?')).toBe('0');
      });

      test('when it hangs on a setting, which is not sent again', async () => {
        const step = held('');
        const { session, device } = await bench({ STEP: () => step.reply().then(() => undefined) });
        await session.set('LEV 1');
        await expect(session.set('STEP', brief)).rejects.toThrow(/timed out.*may or may not have taken effect/);
        step.release();
        expect(await session.query('LEV?')).toBe('1');
        expect(device.heard.filter((text) => text === 'STEP')).toHaveLength(1);
      });

      test('when it has fallen mute, but still gets the setting', async () => {
        const { session, heard } = await bench({ 'SYST:ERR?': () => undefined });
        await expect(session.set('LEV 5', brief)).rejects.toMatchObject({ name: 'TimeoutError' });
        await heard('LEV 5');
        expect(await session.query('LEV?')).toBe('5');
      });

      test('when it talks slowly and without end', async () => {
        const { session } = await bench({ 'A?': (client) => babble(client, 'x') });
        await expect(session.query('A?', { timeout: 0.3 })).rejects.toThrow(/bytes came, but no whole reply/);
      });

      test.skipIf(isSerial)('when it floods the link', async () => {
        const piece = Buffer.alloc(MiB, 'x');
        const { session } = await bench({ 'A?': (client) => babble(client, piece) });
        await expect(session.query('A?')).rejects.toThrow('the reply has not ended after 16 MiB');
      });

      test.each(['#9999999999', '#(999999999999999999)'])('when it announces a block of %s', async (header) => {
        const { session } = await bench({ 'B?': () => `${header}abc\n` });
        await expect(session.queryBlock('B?')).rejects.toThrow(/a block of \d+ bytes is over the limit/);
        expect(await session.query('LEV?')).toBe('0');
      });
    });

    test('stale bytes on connect are not taken for a reply', async () => {
      const device = new ToyDevice();
      device.connected = (client) => client.send(['1.5\n', awkwardBytes(isSerial ? 300 : 300_000)]);
      expect(await open((await offer(device, transport)).resource).query('*IDN?')).toBe(IDENTITY);
    });

    test('a reply that nobody asked for is not taken for the next', async () => {
      const { session } = await bench({ 'TWO?': () => '1\n2\n' });
      expect([await session.query('TWO?'), await session.query('LEV?')]).toEqual(['1', '0']);
    });

    test('closing ends all calls at once, and a new session takes over', async () => {
      const slow = held('late\n');
      const { session, served, device, heard } = await bench({ 'SLOW?': slow.reply });
      const calls = Promise.allSettled([session.query('SLOW?'), session.set('LEV 9'), session.exclusive(never)]);
      await heard('SLOW?');
      await session.close();
      expect(await calls).toMatchObject(Array(3).fill({ reason: { name: 'CancelledError' } }));
      await expect(session.query('LEV?')).rejects.toThrow('the session is closed');
      sleep(100).then(slow.release);
      await open(served.resource).setVerified('LEV 3', 'LEV?', 3);
      expect(device.heard).not.toContain('LEV 9');
    });
  });
}
