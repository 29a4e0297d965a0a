import { rmSync, symlinkSync } from 'node:fs';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Session } from '../../instruments/scpi/session.js';
import { offer, ToyDevice } from '../../test/support/links.js';
import { scratch } from '../../test/support/scratch.js';
import { addressKeys } from './lock-keys.js';
import { withRig } from './session.js';

const folder = scratch();
beforeEach(() => void vi.stubEnv('ILT_LOCK_DIR', folder.path('locks')));
afterEach(() => void vi.unstubAllEnvs());

async function same(first: string, second: string) {
  const others = await addressKeys(second);
  return (await addressKeys(first)).some((key) => others.includes(key));
}

it.each([
  ['TCPIP::LocalHost::7000::SOCKET', 'TCPIP::127.000.000.001::7000::SOCKET', true],
  ['TCPIP::127.0.0.9::5025::SOCKET', 'TCPIP::127.0.0.9::INSTR', true],
  ['TCPIP::127.0.0.9::HISLIP0', 'TCPIP::127.0.0.9::inst0', true],
  ['TCPIP::127.0.0.9::4001::SOCKET', 'TCPIP::127.0.0.9::4002::SOCKET', false],
  ['TCPIP::127.0.0.9::gpib0,5', 'TCPIP::127.0.0.9::gpib0,6', false],
  ['TCPIP::127.0.0.9::INSTR', 'TCPIP::127.0.0.8::INSTR', false],
])('%s and %s are one instrument: %s', async (first, second, expected) => {
  expect(await same(first, second)).toBe(expected);
});

it.skipIf(process.platform === 'win32')('a serial port and a link to it are one instrument', async () => {
  symlinkSync(folder.write('tty', ''), folder.path('by-id'));
  expect(await same(`ASRL${folder.path('tty')}::INSTR`, `ASRL${folder.path('by-id')}`)).toBe(true);
});

/** A rig of one generator, whose output is the toy's level. */
async function rigOf(device: ToyDevice, serial: string) {
  const { resource } = await offer(device, 'socket');
  const open = (connection) => {
    const session = new Session(connection);
    return {
      identify: async () => ({ maker: 'Example', model: 'Toy', serial, firmware: '1' }),
      rfOn: () => session.set('LEV 1'),
      rfOff: () => session.set('LEV 0'),
      isRfOn: () => session.queryBoolean('LEV?'),
      close: () => session.close(),
    };
  };
  return {
    description: { instruments: { toy: { resource } }, receiver: {} },
    drivers: { toy: { role: 'generator', open } },
  };
}
const hold = (rig, purpose, work = async (_session) => {}) => withRig(rig, { purpose }, work);

it('knows a generator at two addresses by its serial number, and leaves it alone', async () => {
  const device = new ToyDevice();
  await hold(await rigOf(device, 'A17'), 'first', async () => {
    device.level = 1;
    await expect(hold(await rigOf(device, 'A17'), 'second')).rejects.toThrow('the rig is held by first');
    expect(device.level).toBe(1);
    await hold(await rigOf(new ToyDevice(), 'A18'), 'another');
  });
  expect(device.level).toBe(0);
});

it('sends nothing once another run has the lock', async () => {
  const device = new ToyDevice();
  const rig = await rigOf(device, 'A17');
  await hold(rig, 'loser', async (loser) => {
    const generator = await loser.newSet().any('toy');
    rmSync(folder.path('locks'), { recursive: true });
    await hold(rig, 'winner', async () => {
      expect(await loser.makeSafe()).toMatchObject([
        { severity: 'error', message: expect.stringMatching(/left alone.*winner/) },
      ]);
      await expect(generator.rfOn()).rejects.toThrow("the rig's lock was lost");
      expect([loser.signal.aborted, device.heard]).toEqual([true, []]);
    });
    await generator.close();
  });
});

it('turns RF off when its lock is damaged and nobody else has it', async () => {
  const device = new ToyDevice();
  await hold(await rigOf(device, 'A17'), 'only', async ({ lock }) => {
    device.level = 1;
    for (const { file } of lock.claimsOn('toy')) rmSync(file);
  });
  expect(device.level).toBe(0);
});
