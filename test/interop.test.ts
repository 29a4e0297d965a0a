import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, type TestContext, test } from 'vitest';
import { simulateInfiniiVision } from '../bench/virtual/instruments/keysight-infiniivision.js';
import { simulateMxg } from '../bench/virtual/instruments/keysight-mxg.js';
import { simulateRigolScope } from '../bench/virtual/instruments/rigol-scope.js';
import type { Device } from '../bench/virtual/servers/device.js';
import { serve, type Transport } from '../bench/virtual/servers/serve.js';
import { start } from './support/cli.js';
import { open, portOf } from './support/links.js';
import { generatorPort } from './support/simulated.js';

// Clients that we did not write, against the simulated instruments.

const runs = (program: string, ...args: string[]) => spawnSync(program, args).status === 0;
// Debian's modules belong to the system's interpreter, which need not be the first on the path.
const python = [process.env.ILT_PYTHON ?? 'python3', '/usr/bin/python3'].find((one) =>
  runs(one, '-c', 'import pyvisa_py'),
);
const pyvisaHasHislip = python !== undefined && runs(python, '-c', 'import pyvisa_py.protocols.hislip');
const CLIENT = fileURLToPath(new URL('support/pyvisa_client.py', import.meta.url));

const voltsAt = (index: number) => 3 * Math.sin(index / 100);
/** Half a step of an 8-bit converter at 1 V a division. */
const HALF_STEP = 0.0201;

async function instruments(transport: Transport, { skip }: TestContext) {
  const resourceOf = async (device: Device) => {
    const { resources, close } = await serve(device, [transport]);
    onTestFinished(close);
    if (transport === 'vxi11' && resources.length < 2) skip('these clients need port 111, which could not be bound');
    return resources[0];
  };
  const port = generatorPort();
  const sample = ({ count }: { count: number }) => Float32Array.from({ length: count }, (_, i) => voltsAt(i));
  return {
    generator: await resourceOf(simulateMxg(port, { name: 'generator' })),
    scope: await resourceOf(simulateInfiniiVision({ sample }, { name: 'scope' })),
    outputs: port.history,
  };
}

async function output(program: string, args: string[]) {
  const { code, stdout, stderr } = await start(program, args).finished;
  expect(code, stderr).toBe(0);
  return stdout;
}

describe.skipIf(!python)('PyVISA', () => {
  for (const transport of ['socket', 'vxi11', 'hislip'] as const) {
    test(`uploads a waveform and reads a record over ${transport}`, async (context) => {
      context.skip(transport === 'hislip' && !pyvisaHasHislip, 'this PyVISA-py has no HiSLIP');
      const { generator, scope, outputs } = await instruments(transport, context);
      const seen = JSON.parse(await output(python ?? '', ['-B', CLIENT, generator, scope]));

      expect(seen).toMatchObject({
        identities: [expect.stringContaining('N5182B'), expect.stringContaining('DSO-X')],
        waveformReturned: true,
        errors: [expect.stringMatching(/^-222,/), '+0,"No error"', '+0,"No error"'],
        ...(transport !== 'socket' && { replyWaiting: [16, 0] }),
      });
      const played = outputs.at(-1)?.modulation?.iq ?? new Float32Array();
      expect(played).toHaveLength(65536);
      expect(played.every((value, i) => Math.abs(value - (i - 32768) / 32767.5) < 1e-4)).toBe(true);
      expect(seen.volts).toHaveLength(50_000);
      expect(seen.volts.every((volts: number, i: number) => Math.abs(volts - voltsAt(i)) < HALF_STEP)).toBe(true);
    });
  }
});

describe.skipIf(!runs('lxi', '--version'))('lxi', () => {
  function lxi(resource: string, ...args: string[]) {
    const raw = resource.endsWith('SOCKET') ? ['--raw', '--port', String(portOf(resource))] : [];
    return output('lxi', ['scpi', '--address', resource.split('::')[1], '--timeout', '30', ...raw, ...args]);
  }

  test.for(['socket', 'vxi11'] as const)('sends and receives a block over %s', async (transport, context) => {
    const { generator, scope } = await instruments(transport, context);
    expect(await lxi(generator, '*IDN?')).toContain('N5182B');

    // The block goes in a program argument, which cannot hold a zero byte.
    const data = '\x01\n"#15;\x7f'.repeat(30);
    expect(await lxi(generator, `MMEM:DATA "WFM1:A",#3240${data};*OPC?`)).toBe('1\n');
    expect(String(await open(generator).queryBlock('MMEM:DATA? "WFM1:A"'))).toBe(data);

    const printed = await lxi(scope, '--hex', ':CHAN1:IMP FIFT;:TIM:RANG 2e-7;:DIG CHAN1;:WAV:DATA?');
    const reply = Buffer.from(printed.match(/0x\w+/g)?.map(Number) ?? []);
    expect([reply.toString('latin1', 0, 10), reply.length]).toEqual(['#800001000', 1011]);
    const codes = reply.subarray(10, -1);
    expect(codes.every((code, i) => Math.abs((code - 128) * 0.04 - voltsAt(i)) < HALF_STEP)).toBe(true);
  });
});

test.skipIf(!runs('sigrok-cli', '--version'))('sigrok-cli gets a record from the simulated DS1054Z', async () => {
  const sample = ({ count }: { count: number }) => Float32Array.from({ length: count }, (_, i) => voltsAt(i / 10));
  const { resources, close } = await serve(simulateRigolScope({ sample }, { name: 'scope', model: 'DS1054Z' }));
  onTestFinished(close);
  // With `conn` it speaks to this server alone, and looks for no other device.
  const driver = `rigol-ds:conn=tcp-raw/127.0.0.1/${portOf(resources[0])}`;
  const printed = await output('sigrok-cli', ['--driver', driver, '--channels', 'CH1', '--frames', '1', '-O', 'csv']);
  const volts = [...printed.matchAll(/^-?\d[\d.e-]*$/gm)].map(Number);
  // The screen has every tenth point.
  expect(volts).toHaveLength(1200);
  expect(Math.max(...volts.map((value, i) => Math.abs(value - voltsAt(i))))).toBeLessThan(HALF_STEP);
  expect(await open(resources[0]).query('SYST:ERR?')).toBe('0,"No error"');
});
