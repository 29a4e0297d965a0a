import { spawnSync } from 'node:child_process';
import { describe, expect, it, onTestFinished } from 'vitest';
import { SimulatorControl } from '../bench/virtual/control.js';
import { serveVirtualRig } from '../bench/virtual/serve-rig.js';
import { startVirtualRig } from '../bench/virtual/start.js';
import { DRIVERS } from '../instruments/drivers/catalog.js';
import { LinkError } from '../instruments/errors.js';
import { parseResource } from '../instruments/visa/resource.js';
import { InputError } from '../src/errors.js';
import { distance } from '../src/geodesy/types.js';
import { pressureAt } from '../src/positioning/barometer.js';
import { open } from './support/links.js';
import { scratch } from './support/scratch.js';
import { cleanSignal, DRUM_LENGTH, ring, smallRig } from './support/virtual-rig.js';

const files = scratch();
const POWER = { voltage: 12, current: 0.9 };

/** The rig, with the real driver on each instrument. */
async function connect(rig = smallRig(), start = serveVirtualRig, options = {}) {
  const virtual = await start(rig, options);
  const control = new SimulatorControl({ name: 'simulator', resource: virtual.simulator });
  const drivers = {};
  for (const { name, resources } of virtual.instruments) {
    drivers[name] = await DRIVERS[rig.instruments[name].driver].open({ name, resource: resources[0] }, {});
  }
  onTestFinished(async () => {
    await Promise.all([control, ...Object.values(drivers)].map((client) => client.close()));
    await virtual.close();
  });
  const play = async (generator, ranges) => {
    await drivers[generator].prepare();
    await drivers[generator].play(cleanSignal(ranges));
    await control.advance(2);
  };
  const capture = async (count) => {
    const epochs = [];
    for await (const epoch of drivers.receiver.capture(count)) epochs.push(epoch);
    return epochs;
  };
  const resourceOf = (name) => virtual.instruments.find((instrument) => instrument.name === name).resources[0];
  return { ...drivers, virtual, control, play, capture, resourceOf };
}

function withInstrument(name, entry) {
  const rig = smallRig();
  return { ...rig, instruments: { ...rig.instruments, [name]: { ...rig.instruments[name], ...entry } } };
}

describe('through the real drivers', () => {
  it('a drum adds its length, in a thread of its own', async () => {
    const rig = await connect(smallRig(), startVirtualRig);
    for (const box of [rig.in, rig.out]) for (const name of ['A', 'G']) await box.set(name, 2);
    await rig.play('a', { 1: 0 });
    await rig.play('b', { 5: 0 });
    for (const { ranges, fix } of await rig.capture(20)) {
      expect(ranges[1].resolved - ranges[0].resolved).toBeCloseTo(2 + DRUM_LENGTH, 1);
      expect(fix).toBeUndefined();
    }
    await rig.b.rfOff();
    expect((await rig.capture(1))[0].ranges.map(({ transmitter }) => transmitter)).toEqual([1]);
  });

  it('the receiver finds its place, with the height from the injected pressures', async () => {
    const rig = await connect();
    const transmitters = ring(Array(8).fill(60)).map((transmitter) => ({ ...transmitter, chain: 'roof; "west"' }));
    const truth = { x: 7, y: -4, z: 10 };
    await rig.play('a', Object.fromEntries(transmitters.map((at) => [at.id, distance(at, truth)])));
    await rig.receiver.configure({ transmitters, barometerHeight: 1, start: { x: 0, y: 0, z: 9 } });
    await rig.receiver.injectPressures({ receiver: pressureAt(9, 96_000), reference: 96_000 });
    const [{ fix, ranges }] = await rig.capture(1);
    expect(distance(fix.position, truth)).toBeLessThan(0.3);
    expect(Object.keys(fix.clocks)).toEqual(['roof; "west"']);
    expect(ranges.every(({ used }) => used)).toBe(true);
  });

  it('a waveform uploaded in the wrong byte order gives no ranges', async () => {
    const rig = await connect();
    await rig.play('a', { 1: 0 });
    const generator = open(rig.resourceOf('a'));
    const bytes = Buffer.from(Int16Array.from(cleanSignal({ 1: 0 }).iq, (value) => 32767 * value).buffer);
    const heard = async (name, block) => {
      await generator.setBlock(`MMEM:DATA "WFM1:${name}",`, block);
      await generator.set(`RAD:ARB:WAV "WFM1:${name}"`);
      await rig.control.advance(2);
      return (await rig.capture(1))[0].ranges.length;
    };
    expect(await heard('LITTLE', bytes)).toBe(0);
    expect(await heard('BIG', bytes.swap16())).toBe(1);
  });

  it('a reset with the same seed gives the same bytes, whatever came before', async () => {
    const rig = await connect();
    const run = async (seed) => {
      await rig.control.reset({ seed });
      await rig.play('a', { 1: 0 });
      await rig.play('b', { 5: 100 });
      const epochs = await rig.capture(3);
      return Buffer.concat(epochs.map(({ snapshot }) => Buffer.from(snapshot.samples.buffer)));
    };
    const [first, other, again] = [await run(5), await run(6), await run(5)];
    expect(again.equals(first)).toBe(true);
    expect(other.equals(first)).toBe(false);
  });

  it.each(['TCPIP::receiver.example::INSTR', 'TCPIP::receiver.example::hislip0::INSTR', 'ASRL1::INSTR'])(
    'epochs stream from %s, and each takes 50 ms of rig time',
    async (resource) => {
      const rig = await connect(withInstrument('receiver', { resource }));
      const epochs = await rig.capture(40);
      expect(epochs.map(({ time }) => Math.round(time / 0.05))).toEqual([...Array(40).keys()]);
      expect(await rig.control.now()).toBeCloseTo(2, 9);
      expect(parseResource(rig.resourceOf('receiver')).transport).toBe(
        parseResource(resource).transport.replace('serial', 'socket'),
      );
    },
  );
});

describe("the receiver's power", () => {
  it('is on from the start', async () => {
    const { supply, receiver } = await connect();
    expect(await supply.measure(2)).toEqual({ voltage: 12, current: 0.45 });
    expect((await receiver.identify()).firmware).toBe('2.0.0');
  });

  it('takes links and site with it, and the boot takes 3 s', async () => {
    const { supply, receiver, control } = await connect();
    await receiver.configure({ transmitters: ring([10, 20, 30]) });
    await supply.off(2);
    await expect(receiver.identify()).rejects.toThrow(LinkError);
    await supply.on(2, POWER);
    expect((await receiver.settings()).transmitters).toBe('0');
    expect(await control.now()).toBe(3);
  });
});

describe('firmware', () => {
  const version = async ({ receiver }) => (await receiver.identify()).firmware;
  // The call blocks this thread, so it also shows that the simulator does not need it.
  const flash = ({ virtual }, text) => {
    const [program, ...args] = virtual.flash.map((word) => word.replace('{image}', files.write('an image.txt', text)));
    return spawnSync(program, args, { encoding: 'utf8' });
  };

  it('is installed by a reset that names one, and kept by one that does not', async () => {
    const rig = await connect();
    await rig.control.reset({ seed: 1, firmware: 'biased' });
    await rig.control.reset({ seed: 1 });
    expect(await version(rig)).toBe('2.0.0-biased');
    await expect(rig.control.reset({ seed: 1, firmware: 'toString' })).rejects.toThrow(/unknown firmware "toString"/);
  });

  it('runs from the power cycle after it was flashed', async () => {
    const rig = await connect(smallRig(), startVirtualRig);
    expect(flash(rig, '\uFEFFlegacy\r\nbuild 7\r\n').status).toBe(0);
    expect(await version(rig)).toBe('2.0.0');
    await rig.supply.off(2);
    await rig.supply.on(2, POWER);
    expect(await version(rig)).toBe('1.0.0-legacy');
    expect(flash(rig, 'something else')).toMatchObject({ status: 1, stderr: expect.stringContaining('begins with') });
  });
});

describe('faults', () => {
  it('link-drop breaks every capture halfway, and nothing else', async () => {
    const rig = await connect();
    await rig.control.reset({ seed: 1, faults: ['link-drop'] });
    for (const count of [1, 40]) await expect(rig.capture(count)).rejects.toThrow(LinkError);
    expect(await rig.control.now()).toBeCloseTo(20 * 0.05, 9);
    await rig.control.reset({ seed: 1 });
    expect(await rig.capture(2)).toHaveLength(2);
  });

  it('reference-unlocked shows in the status', async () => {
    const { control, rubidium } = await connect();
    expect((await rubidium.status()).locked).toBe(true);
    await control.reset({ seed: 1, faults: ['reference-unlocked'] });
    expect((await rubidium.status()).locked).toBe(false);
  });

  it('calibration-expired moves the calendar past the earliest due date', async () => {
    const { control } = await connect();
    expect(Math.abs(Date.parse(await control.today()) - Date.now())).toBeLessThan(2 * 86_400_000);
    await control.reset({ seed: 1, faults: ['calibration-expired'] });
    expect(await control.today()).toBe('2090-03-01');
  });

  it('are refused where the rig has no part for them', async () => {
    const { control } = await connect(smallRig({ patch: undefined }));
    const refusal = new InputError('the fault wrong-cable needs a drum, and this rig has none');
    await expect(control.reset({ seed: 1, faults: ['wrong-cable'] })).rejects.toThrow(refusal);
    await expect(control.replug({ drums: 1 })).rejects.toThrow(/the rig has 0/);
  });
});

describe('starting', () => {
  it('can serve LAN instruments on every transport', async () => {
    const { virtual } = await connect(smallRig(), serveVirtualRig, { everyTransport: true });
    const transports = (name) =>
      virtual.instruments.find((one) => one.name === name).resources.map((one) => parseResource(one).transport);
    expect([...new Set(transports('a'))]).toEqual(['socket', 'vxi11', 'hislip']);
    expect(transports('rubidium')).toEqual(['socket']);
  });

  it("refuses a user's driver", async () => {
    const starting = startVirtualRig(withInstrument('receiver', { driver: files.path('mine.ts') }));
    await expect(starting).rejects.toThrow(InputError);
    await expect(starting).rejects.toThrow(/receiver: the driver .*mine\.ts has no simulator/);
  });

  it('refuses power that the supply cannot give', async () => {
    const rig = smallRig();
    rig.receiver.power.channel = 1;
    await expect(serveVirtualRig(rig)).rejects.toThrow(/receiver\.power cannot be supplied/);
  });
});
