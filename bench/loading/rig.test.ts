import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../test/support/scratch.js';
import { wiringOf } from '../rigs/wiring.js';
import { loadRig } from './rig.js';

const folder = scratch();
const RIG = readFileSync('bench/rigs/virtual.yaml', 'utf8').replace(/^site:.*$/m, '');
const load = (from, to) => loadRig(folder.write('rig.yaml', RIG.replace(from, to)));
const lineOf = (text) => RIG.slice(0, RIG.indexOf(text)).split('\n').length;

describe('a rig file', () => {
  it('gives six drums of 348.8 m in all', async () => {
    const { drums } = (await loadRig('virtual')).description.patch;
    expect(drums.reduce((total, { electricalLength }) => total + electricalLength, 0)).toBeCloseTo(348.8, 1);
  });

  it('converts units', async () => {
    const { description } = await load('length: 2 m, velocityFactor: 0.7', 'length: 10 ft, velocityFactor: 0.5');
    expect(description.chains[0].cable.electricalLength).toBeCloseTo(6.096, 9);
  });

  it('takes a cable from a Touchstone file', async () => {
    const rows = [400, 410, 420, 430, 440, 450, 460, 470].map(
      (mhz) => `${mhz} -40 0 -1.5 ${(-360 * mhz * 0.02) % 360} -1.5 0 -40 0`,
    );
    folder.write('20 ns.s2p', ['# MHz S DB R 50', ...rows].join('\n'));
    const { description, companions } = await load(
      'length: 2 m, velocityFactor: 0.7, loss: 0.6 dB',
      'touchstone: 20 ns.s2p',
    );
    expect(description.chains[0].cable).toMatchObject({
      electricalLength: expect.closeTo(5.9958, 3),
      loss: expect.closeTo(1.5, 6),
    });
    expect(companions).toEqual([folder.path('20 ns.s2p')]);
  });

  it.each([
    ['combinerLoss', 'combinerLos', /combinerLos.*combinerLoss/],
    ['maxInput', 'maxinput', /maxinput.*maxInput/],
    ['driver: keysight-mxg', 'driver: keysight-mgx', /did you mean 'keysight-mxg'/],
    ['generator: generator-b', 'generator: generator-bb', /did you mean 'generator-b'/],
    ['generator: generator-b', 'generator: scope', /scope has the role scope, but this place needs generator/],
    ['generator: generator-b', 'generator: generator-a', /two chains have the generator/],
    ['pad: 10 dB', 'pad: 10 m', /cannot be converted to dB/],
    ['pad: 10 dB', 'pad: -10 dB', /pad/],
    ['length: 2 m, ', '', /either length, velocityFactor and loss/],
    ['TCPIP::scope.example::5025::SOCKET', 'GPIB0::7::INSTR', /gateway/],
    ['driver: ilt-receiver,', 'driver: ilt-receiver, options: { snapshot: false },', /snapshot/],
    ['due: 2098-12-31', 'due: 31.12.2098', /YYYY-MM-DD/],
  ])('names the line and the cause when %s becomes %s', async (from, to, cause) => {
    const error = await load(from, to).catch((thrown) => thrown);
    expect(error.name).toBe('InputError');
    expect(error.message).toContain(`rig.yaml:${lineOf(from)}:`);
    expect(error.message).toMatch(cause);
  });

  it('gives a diagram that leads from each generator to the receiver', async () => {
    const { links } = wiringOf((await loadRig('virtual')).description);
    const reached = (from) => [
      from,
      ...links.filter((link) => link.from === from && link.kind === 'rf').flatMap(({ to }) => reached(to)),
    ];
    expect(reached('generator-b')).toEqual([
      'generator-b',
      'part:Drums',
      'part:Combiner',
      'scope',
      'attenuator',
      'part:Pad',
      'receiver',
    ]);
    expect(reached('generator-a')).not.toContain('part:Drums');
  });
});
