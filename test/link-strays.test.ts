// Bytes that answer nothing, blocks among other values, slow lines, and instruments that are slow to take a client.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { acceptSocket } from '../bench/virtual/servers/socket.js';
import type { Session } from '../instruments/scpi/session.js';
import {
  awkwardBytes,
  hasSocat,
  IDENTITY,
  offer,
  open,
  rawServer,
  type Script,
  ToyDevice,
  throttled,
} from './support/links.js';

const LETTERS = ['A', 'B', 'C'];
const letters: Script = Object.fromEntries(LETTERS.map((letter) => [`${letter}?`, () => sleep(5, `${letter}\n`)]));
const askLetters = async (session: Session) => [
  await session.query('A?'),
  await session.query('B?'),
  await session.query('C?'),
];
const bytes = (text: string) => Buffer.from(text, 'latin1');
const NEGOTIATION = '\xff\xfd\x0a\xff\xfb\x01\xff\xfa\x18\x01\xff\xf0';

/** It speaks its greeting only when it has woken up, which the first command waits for. */
function greeter(greeting: string, delay: number, script: Script = {}) {
  const device = new ToyDevice({ ...letters, ...script });
  let awake: Promise<void> | undefined;
  return {
    async handle(message, client) {
      awake ??= sleep(delay).then(() => client.sendPart(bytes(greeting)));
      await awake;
      return device.handle(message, client);
    },
  };
}

for (const transport of ['socket', 'serial'] as const) {
  describe.skipIf(transport === 'serial' && !hasSocat)(`on a ${transport} link no reply is shifted by`, () => {
    const session = async (device) => open((await offer(device, transport)).resource);

    test.each([
      ['a late greeting', 'Welcome\r\n'],
      ['one of several lines, with a prompt', 'Welcome\r\n\r\n1\r\nSCPI> '],
      ['one without a line end', '* ready *'],
      ['one that is the identity', `${IDENTITY}\n`],
      ['one that looks like an identity', 'Welcome to Toy, version 1, port 2, user 3\n'],
      ['Telnet negotiation', NEGOTIATION],
    ])('%s', async (_, greeting) => {
      expect(await askLetters(await session(greeter(greeting, 40)))).toEqual(LETTERS);
    });

    test.each([
      ['a spare line end', '\n', 10],
      ['a spare line end, long before the reply', '\r\n', 400],
      ['Telnet negotiation and padding', `${NEGOTIATION}\0`, 10],
    ])('%s after a block or a line', async (_, stray, delay) => {
      const after = (reply: string) => (client) => client.sendPart(bytes(stray)) ?? sleep(delay, reply);
      const toy = await session(new ToyDevice({ ...letters, 'A?': after('A\n'), 'D?': after('#12ab\n') }));
      await toy.queryBlock('DATA?');
      expect(await askLetters(toy)).toEqual(LETTERS);
      expect(String(await toy.queryBlock('D?'))).toBe('ab');
    });

    test('a reply that is empty, or was never read', async () => {
      const toy = await session(new ToyDevice({ ...letters, 'E?': () => '\n' }));
      expect(await toy.query('E?')).toBe('');
      await toy.write('C?');
      expect(await askLetters(toy)).toEqual(LETTERS);
    });
  });
}

test('a greeting is passed though the instrument is slower than the wait for its identity', async () => {
  expect(await askLetters(open((await offer(greeter('Welcome\n', 1200), 'socket')).resource))).toEqual(LETTERS);
});

test('a device that ignores *IDN? is heard past its greeting, and again after a timeout', async () => {
  const { resource } = await offer(greeter('Welcome\n', 40, { '*IDN?': () => undefined }), 'socket');
  const session = open(resource, {}, { timeout: 0.4 });
  expect(await askLetters(session)).toEqual(LETTERS);
  await expect(session.query('MUTE?')).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(await askLetters(session)).toEqual(LETTERS);
});

test('a later query may be answered with the identity', async () => {
  const session = open((await offer(new ToyDevice({ 'WHO?': () => `${IDENTITY}\n` }), 'socket')).resource);
  expect([await session.query('LEV?'), await session.query('WHO?')]).toEqual(['0', IDENTITY]);
});

test('a device without a marker is given time for its greeting', async () => {
  const device = new ToyDevice(letters);
  device.connected = (client) => void sleep(60).then(() => client.send('Welcome\n'));
  expect(await askLetters(open((await offer(device, 'socket')).resource, { errors: 'none' }))).toEqual(LETTERS);
});

describe.each(['socket', 'vxi11', 'hislip'] as const)('on %s', (transport) => {
  test('a block in a compound reply is refused, and text that only looks like one is not', async () => {
    const compound = [
      '1;#15ab\ncd\n',
      '1;#13ab\n\n',
      '#13a\nb;1\n',
      '1,#13a\nb,2\n',
      ':CURVE #13a\nb\n',
      '1;#11\xff\n',
      '1;#0a\nb\n',
    ];
    const texts = ['1;"a;#15b"', '1;#H1F', 'see note #19', '1;#13abc;2'];
    const replies = [...compound.map(bytes), ...texts.map((text) => `${text}\n`)];
    const device = new ToyDevice({ ...letters, 'X?;Y?': () => replies.shift() });
    const session = open((await offer(device, transport)).resource);
    for (const reply of compound) {
      await expect(session.queryAny('X?;Y?'), reply).rejects.toThrow('a binary block among other values');
      expect(await session.query('A?')).toBe('A');
    }
    for (const text of texts) expect(await session.query('X?;Y?')).toBe(text);
  });

  test('the late rest of a compound reply is waited for', async () => {
    const device = new ToyDevice({ 'X?;Y?': (client) => client.sendPart('#11a') ?? sleep(40, ';1\n') });
    const session = open((await offer(device, transport)).resource);
    await expect(session.queryBlock('X?;Y?')).rejects.toThrow('among other values');
  });

  test('a transfer that moves outlasts the timeout: up, down and as text', async () => {
    const [data, numbers] = [awkwardBytes(160_000), '-1.25,'.repeat(27_000)];
    const { resource } = await offer(new ToyDevice({ 'N?': () => `${numbers}\n` }), transport);
    const slowSession = async () => open(await throttled(resource, 200_000), {}, { timeout: 0.6 });
    await open(resource).setBlock('DATA ', data);
    const [, block, text] = await Promise.all([
      (await slowSession()).setBlock('DATA ', data),
      (await slowSession()).queryBlock('DATA?'),
      (await slowSession()).query('N?'),
    ]);
    expect([block.equals(data), text === numbers]).toEqual([true, true]);
  });
});

test.each(['at once', 'at the first message'])(
  'an instrument that turns a client away %s is tried again',
  async (when) => {
    const device = new ToyDevice();
    let refusals = 0;
    const port = await rawServer((socket) => {
      if (refusals-- <= 0) acceptSocket(device, socket);
      else if (when === 'at once') socket.resetAndDestroy();
      else socket.once('data', () => socket.end());
    });
    for (const level of [1, 2]) {
      refusals = 3;
      const session = open(`TCPIP::127.0.0.1::${port}::SOCKET`);
      await session.set(`LEV ${level}`);
      await session.close();
    }
    expect(device.heard.filter((text) => text.startsWith('LEV'))).toEqual(['LEV 1', 'LEV 2']);
  },
);
