import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { assert, describe, expect, test } from 'vitest';
import { onData } from '../../bench/virtual/servers/listener.js';
import { awkwardBytes, open, rawServer } from '../../test/support/links.js';
import type { Dialect } from '../scpi/dialect.js';
import { Deadline } from './deadline.js';
import { encodeMessage, encodeSize, type Message, messageDecoder, TYPE } from './hislip-protocol.js';
import { decodeCall, encodeReply, recordDecoder, STATUS } from './rpc.js';
import { findCorePort } from './vxi11.js';
import { FLAG, PROCEDURE, REASON } from './vxi11-protocol.js';
import type { XdrReader, XdrValue } from './xdr.js';

// What real instruments do and the simulators' own servers do not.

describe('a VXI-11 instrument', () => {
  /** Each reply comes after a stale one, as after a timeout. */
  async function instrument(
    link: number[],
    procedures: Record<number, (args: XdrReader) => XdrValue[]> = {},
    dialect: Dialect = { errors: 'none' },
  ) {
    const port = await rawServer((socket) => {
      const decode = recordDecoder();
      onData(socket, (data) => {
        for (const { xid, procedure, args } of decode(data).map(decodeCall)) {
          const results = procedure === PROCEDURE.createLink ? link : (procedures[procedure]?.(args) ?? [0, 2 ** 20]);
          const stale = encodeReply(xid - 1, STATUS.success, [0, REASON.end, 'stale\n']);
          socket.write(Buffer.concat([...stale, ...encodeReply(xid, STATUS.success, results)]));
        }
      });
    });
    return open(`TCPIP::127.0.0.1,${port}::gpib0,5::INSTR`, dialect);
  }

  test('that takes little at a time gets every byte once, and END with the last', async () => {
    const taken: Buffer[] = [];
    const offers: [number, number][] = [];
    const session = await instrument([0, 1, 0, 1024], {
      [PROCEDURE.write]: (args) => {
        const flags = args.uints(4)[3];
        const data = args.opaque();
        offers.push([data.length, flags]);
        taken.push(data.subarray(0, 1000));
        return [0, Math.min(data.length, 1000)];
      },
    });
    const data = awkwardBytes(2039);
    await session.setBlock('D ', data);
    expect(Buffer.concat(taken)).toEqual(Buffer.concat([Buffer.from('D #42039'), data, Buffer.from('\n')]));
    expect(offers.flat()).toEqual([1024, 0, 24, 0, 1024, FLAG.end, 24, FLAG.end]);
  });

  test('that claims 4 GiB is not asked for that much, and its reasons are a mask', async () => {
    const session = await instrument([0, 1, 0, 2 ** 32 - 1], {
      [PROCEDURE.read]: (args) => (args.uints(2)[1] > 2 ** 20 ? [5, 0, ''] : [0, REASON.count | REASON.end, 'fresh']),
    });
    expect(await session.query('A?')).toBe('fresh');
  });

  test.each([
    ['refuses a device clear', () => [8]],
    ['drops the link at a device clear', () => assert.fail()],
  ])('that %s recovers from a timeout, though it keeps the late reply', async (_, clear) => {
    const replies: string[] = ['left by an earlier client'];
    let late = false;
    const session = await instrument(
      [0, 1, 0, 1024],
      {
        [PROCEDURE.clear]: clear,
        [PROCEDURE.write]: (args) => {
          args.uints(4);
          const command = String(args.opaque()).trim();
          late = command === 'SLOW?';
          replies.push({ '*IDN?': 'Ex,a,1,1', 'SYST:ERR?': '0,"No error"' }[command] ?? command[0]);
          return [0, command.length + 1];
        },
        [PROCEDURE.read]: () => (late ? [15, 0, ''] : [0, REASON.end, `${replies.shift()}\n`]),
      },
      {},
    );
    expect(await session.query('A?')).toBe('A');
    await expect(session.query('SLOW?')).rejects.toMatchObject({ name: 'TimeoutError' });
    expect([await session.query('B?'), await session.query('C?')]).toEqual(['B', 'C']);
  });

  test('whose portmapper omits the last-fragment bit is found', async () => {
    const port = await rawServer((socket) =>
      socket.on('data', (data) => {
        const answer = Buffer.concat(encodeReply(data.readUInt32BE(4), STATUS.success, [1024]));
        socket.write(answer.fill(0, 0, 1));
      }),
    );
    const deadline = new Deadline(30);
    expect(await findCorePort({ host: '127.0.0.1', port }, deadline).finally(() => deadline.release())).toBe(1024);
  });

  test('that refuses the link says why', async () => {
    await expect((await instrument([3, 0, 0, 0])).query('A?')).rejects.toThrow('VXI-11 error 3: device not accessible');
  });
});

describe('a HiSLIP instrument', () => {
  const channels: Socket[] = [];
  const said = (type: number, parameter: number, text: string, control = 0) =>
    encodeMessage({ type, parameter, control }, [Buffer.from(text)]);
  async function instrument(overlapped: number, answer: (message: Message) => Uint8Array[]) {
    const handshake: Record<number, Uint8Array[]> = {
      [TYPE.initialize]: encodeMessage({ type: TYPE.initializeResponse, control: overlapped }),
      [TYPE.asyncInitialize]: encodeMessage({ type: TYPE.asyncInitializeResponse }),
      [TYPE.asyncMaxMessageSize]: encodeMessage({ type: TYPE.asyncMaxMessageSizeResponse }, encodeSize(20)),
    };
    const port = await rawServer((socket) => {
      channels.push(socket);
      const decode = messageDecoder();
      socket.on('data', (data) => {
        for (const message of decode(data)) socket.write(Buffer.concat(handshake[message.type] ?? answer(message)));
      });
    });
    return open(`TCPIP::127.0.0.1::hislip0,${port}::INSTR`, { errors: 'none' });
  }
  const reply = (parameter: number, text: string) =>
    encodeMessage({ type: TYPE.dataEnd, parameter }, [Buffer.from(text)]);

  test('gets messages of its size, numbered in twos, and replies to older ones are dropped', async () => {
    const seen: [number, number, number, string][] = [];
    const session = await instrument(0, ({ type, control, parameter, payload }) => {
      seen.push([type, control, parameter, String(payload)]);
      return type === TYPE.dataEnd ? [...reply((parameter - 2) >>> 0, 'stale\n'), ...reply(parameter, 'fresh\n')] : [];
    });
    expect([await session.query('FREQ?'), await session.query('A?')]).toEqual(['fresh', 'fresh']);
    expect(seen).toEqual([
      [TYPE.data, 0, 0xffffff00, 'FREQ'],
      [TYPE.dataEnd, 0, 0xffffff02, '?\n'],
      [TYPE.dataEnd, 1, 0xffffff04, 'A?\n'],
    ]);
    for (let wrapAround = 0; wrapAround < 130; wrapAround++) expect(await session.query('A?')).toBe('fresh');
  });

  test('in overlapped mode numbers its own replies', async () => {
    expect(await (await instrument(1, () => reply(42, '1\n'))).query('A?')).toBe('1');
  });

  test('that reports a fatal error is quoted', async () => {
    const session = await instrument(0, () => said(TYPE.fatalError, 0, 'Full', 4));
    await expect(session.query('A?')).rejects.toThrow('toy: "A?": HiSLIP error 4: "Full"');
  });

  const ANY = 0xffffffff;
  const older = (id: number) => (id - 2) >>> 0;
  test.each<[string, (id: number) => Uint8Array[][]]>([
    ['an error that is not fatal', () => [said(TYPE.error, 0, 'Odd', 1)]],
    ['the start of an older reply', (id) => [said(TYPE.data, ANY, 'stale\n'), reply(older(id), 'rest\n')]],
    ['data that a stale message withdraws', (id) => [said(TYPE.data, id, 'stale'), said(TYPE.data, older(id), '')]],
    ['an interrupted reply', (id) => [said(TYPE.data, ANY, 'stale'), said(TYPE.interrupted, id, '')]],
    ['a whole message that answers nothing', () => [reply(ANY, 'Welcome\n')]],
  ])('may send %s before its reply', async (_, before) => {
    const session = await instrument(0, ({ parameter: id }) => [
      ...before(id).flat(),
      ...said(TYPE.data, ANY, 'fr'),
      ...reply(id, 'esh\n'),
    ]);
    expect(await session.query('A?')).toBe('fresh');
  });

  test('that never names the message which it answers is still heard', async () => {
    expect(await (await instrument(0, () => reply(ANY, '1\n'))).query('A?', { timeout: 0.3 })).toBe('1');
  });

  test('that has sent Interrupted gets nothing more until AsyncInterrupted', async () => {
    let heard = 0;
    const session = await instrument(0, ({ parameter }) => [
      ...(heard++ === 0 ? said(TYPE.interrupted, parameter, '') : []),
      ...reply(parameter, '1\n'),
    ]);
    await session.query('A?');
    const second = session.query('B?');
    await sleep(100);
    expect(heard).toBe(1);
    channels.at(-1).write(Buffer.concat(said(TYPE.asyncInterrupted, 0, '')));
    expect(await second).toBe('1');
  });

  test('that answers with an error is quoted in the timeout, and one without device clear recovers', async () => {
    const session = await instrument(0, ({ type, parameter, payload }) =>
      type === TYPE.asyncDeviceClear || String(payload) === 'A?\n'
        ? said(TYPE.error, 0, 'No', 1)
        : type === TYPE.dataEnd
          ? reply(parameter, 'b\n')
          : [],
    );
    await expect(session.query('A?', { timeout: 0.3 })).rejects.toThrow('within 0.3 s (HiSLIP error 1: "No")');
    expect(await session.query('B?')).toBe('b');
  });
});

test.each([
  ['TCPIP::127.0.0.1,PORT::INSTR', 'not VXI-11'],
  ['TCPIP::127.0.0.1::hislip0,PORT', 'not HiSLIP'],
])('%s on a port that speaks text says so', async (form, problem) => {
  const port = await rawServer((socket) => socket.write('Welcome to the instrument\r\nSCPI> '));
  await expect(open(form.replace('PORT', String(port))).query('*IDN?')).rejects.toThrow(problem);
});
