import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { connectChannel } from '../../../instruments/visa/channel.js';
import { Deadline } from '../../../instruments/visa/deadline.js';
import { encodeMessage, messageDecoder, TYPE } from '../../../instruments/visa/hislip-protocol.js';
import { decodeReply, encodeCall, recordDecoder } from '../../../instruments/visa/rpc.js';
import { CORE, ERROR, FLAG, PROCEDURE, REASON } from '../../../instruments/visa/vxi11-protocol.js';
import type { XdrReader, XdrValue } from '../../../instruments/visa/xdr.js';
import { awkwardBytes, IDENTITY, offer, open, portOf, ToyDevice } from '../../../test/support/links.js';
import { LOOPBACK } from './listener.js';
import { serve } from './serve.js';

const deadline = new Deadline(Infinity);
afterAll(() => deadline.release());

const addressOf = (resource: string) => ({ host: LOOPBACK, port: portOf(resource) });

test('all resources reach one device, the portmapper included where it runs', async ({ skip }) => {
  const { resources, close } = await serve(new ToyDevice(), ['hislip', 'vxi11', 'socket']);
  onTestFinished(close);
  await open(resources[0]).set('LEV 4');
  for (const resource of resources) expect(await open(resource).query('LEV?')).toBe('4');
  skip(resources.length === 3, 'port 111 could not be bound');
  expect(resources[1]).toMatch(/^TCPIP::127\.111\.\d+\.\d+::inst0::INSTR$/);
});

test('a client that closes its half is still answered', async () => {
  const { resource } = await offer(new ToyDevice({ 'SLOW?': () => sleep(20, '1\n') }), 'socket');
  expect(await text(connect(addressOf(resource)).end('SLOW?\n*IDN?\r\n'))).toBe(`1\n${IDENTITY}\n`);
});

test.each(['socket', 'vxi11', 'hislip'] as const)('on %s, one bad client or command harms no other', async (kind) => {
  const { resource } = await offer(new ToyDevice({ 'BUG?': () => Promise.reject(new Error('bug')) }), kind);
  const bystander = open(resource);
  await bystander.query('LEV?');
  const confused = connect(addressOf(resource)).resume();
  confused.write(Buffer.concat([Buffer.from('DATA #9999999999'), awkwardBytes(100)]));
  await once(confused, 'close');
  await expect(open(resource).query('BUG?')).rejects.toMatchObject({ name: 'LinkError' });
  expect(await bystander.query('*IDN?')).toBe(IDENTITY);
});

async function vxi11Client(device: ToyDevice) {
  const channel = await connectChannel(addressOf((await offer(device, 'vxi11')).resource), recordDecoder(), deadline);
  const call = async (procedure: number, ...args: XdrValue[]) => {
    await channel.send(encodeCall(1, CORE, procedure, args), deadline);
    return decodeReply(await channel.next(deadline), 1) as XdrReader;
  };
  const [, link] = (await call(PROCEDURE.createLink, 0, 0, 0, 'inst0')).uints(2);
  const write = (message: string) => call(PROCEDURE.write, link, 0, 0, FLAG.end, message);
  const read = async (count: number, stopAt = '') => {
    const stop = stopAt ? [FLAG.stopAtCharacter, stopAt.charCodeAt(0)] : [0, 0];
    const results = await call(PROCEDURE.read, link, count, 20, 0, ...stop);
    return [...results.uints(2), String(results.opaque())];
  };
  return { call, write, read };
}

test('a VXI-11 read gives every reason for which it ended', async () => {
  const { write, read } = await vxi11Client(new ToyDevice());
  await write('*IDN?');
  expect([await read(3), await read(99, ','), await read(10, '\n'), await read(99)]).toEqual([
    [ERROR.none, REASON.count, 'Exa'],
    [ERROR.none, REASON.character, 'mple,'],
    [ERROR.none, REASON.count | REASON.character | REASON.end, 'Toy,1,1.0\n'],
    [ERROR.timeout, 0, ''],
  ]);
});

test('a VXI-11 write over an unread reply interrupts it', async () => {
  const { write, read } = await vxi11Client(new ToyDevice());
  await write('*IDN?');
  await write('SYST:ERR?');
  expect((await read(99))[2]).toBe('-410,"Query INTERRUPTED"\n');
});

test('a wrong VXI-11 call is refused, and the link goes on', async () => {
  const { call } = await vxi11Client(new ToyDevice());
  await expect(call(99)).rejects.toThrow('no such procedure');
  await expect(call(PROCEDURE.write, 1)).rejects.toThrow('bad arguments');
  expect((await call(PROCEDURE.clear, 77)).uint()).toBe(ERROR.invalidLink);
});

test.each([
  ['data before its second channel', [TYPE.initialize, TYPE.dataEnd], 2],
  ['a second channel for no session', [TYPE.asyncInitialize], 3],
])('a HiSLIP client that sends %s gets the fatal error for it', async (_, types, code) => {
  const { resource } = await offer(new ToyDevice(), 'hislip');
  const channel = await connectChannel(addressOf(resource), messageDecoder(), deadline);
  let answer: unknown;
  for (const type of types) {
    await channel.send(encodeMessage({ type }), deadline);
    answer = await channel.next(deadline);
  }
  expect(answer).toMatchObject({ type: TYPE.fatalError, control: code });
});

test('a HiSLIP command that overtakes a reply interrupts it on both channels; one over an unread reply, in silence', async () => {
  const device = new ToyDevice({ 'SLOW?': () => sleep(50, 'late\n') });
  const address = addressOf((await offer(device, 'hislip')).resource);
  const [main, side] = [
    await connectChannel(address, messageDecoder(), deadline),
    await connectChannel(address, messageDecoder(), deadline),
  ];
  await main.send(encodeMessage({ type: TYPE.initialize }), deadline);
  const parameter = (await main.next(deadline)).parameter & 0xffff;
  await side.send(encodeMessage({ type: TYPE.asyncInitialize, parameter }), deadline);
  await side.next(deadline);
  const command = (id: number, text: string, control = 0) =>
    encodeMessage({ type: TYPE.dataEnd, parameter: id, control }, [Buffer.from(text)]);

  await main.send([...command(10, 'SLOW?'), ...command(12, 'LEV?')], deadline);
  expect([await main.next(deadline), await side.next(deadline), await main.next(deadline)]).toMatchObject(
    [TYPE.interrupted, TYPE.asyncInterrupted, TYPE.dataEnd].map((type) => ({ type, parameter: 12 })),
  );
  for (const [id, read, errors] of [
    [14, 1, 1],
    [16, 0, 2],
  ]) {
    await main.send(command(id, 'LEV?', read), deadline);
    expect([(await main.next(deadline)).type, device.errors.length]).toEqual([TYPE.dataEnd, errors]);
  }
});

test('a socket for one client drops a second, and takes the next once the first has gone', async () => {
  const { resources, close } = await serve(new ToyDevice(), ['socket'], { socketClients: 1 });
  onTestFinished(close);
  const first = open(resources[0]);
  await first.set('LEV 4');
  expect(await text(connect(addressOf(resources[0])))).toBe('');
  const next = open(resources[0]).query('LEV?');
  await sleep(100).then(() => first.close());
  expect(await next).toBe('4');
});
