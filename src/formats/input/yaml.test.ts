import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { parseYaml } from './yaml.js';

const schema = z.strictObject({
  formatVersion: z.literal(1).optional(),
  instruments: z
    .record(z.string(), z.strictObject({ driver: z.enum(['keysight-mxg', 'srs-fs725']), resource: z.string() }))
    .default({}),
  cables: z.array(z.union([z.string(), z.strictObject({ length: z.number(), velocityFactor: z.number() })])).optional(),
  notes: z.unknown().optional(),
});
const parse = (text) => parseYaml(text, 'rig.yaml', schema);

describe('parseYaml', () => {
  it('applies defaults, aliases and merge keys', () => {
    const cable = { length: 50, velocityFactor: 0.86 };
    expect(parse('cables:\n- &drum {length: 50, velocityFactor: 0.86}\n- {<<: *drum, length: 2}')).toEqual({
      instruments: {},
      cables: [cable, { ...cable, length: 2 }],
    });
  });

  it.each([
    [
      'instruments:\n  a:\n    driver: srs-fs725\n    resuorce: x',
      'rig.yaml:4: unknown key "resuorce" in instruments.a; did you mean "resource"?',
    ],
    [
      'cables:\n- a.s2p\n- length: 1\n  velocity_factor: 1',
      'rig.yaml:4: unknown key "velocity_factor" in cables[1]; did you mean "velocityFactor"?',
    ],
    [
      'instruments:\n  a: {driver: keysight-mgx, resource: x}',
      'rig.yaml:2: instruments.a.driver: expected "keysight-mxg" or "srs-fs725", found "keysight-mgx"; did you mean "keysight-mxg"?',
    ],
    ['\ninstruments:\n  a:\n    driver: srs-fs725', 'rig.yaml:3: instruments.a.resource is missing'],
    ['cables:\n- 5', 'rig.yaml:2: cables[0]: expected text or keys with values, found 5'],
    ['notes: 1\nnotes: 2', 'rig.yaml:2: the key "notes" is given twice'],
    [
      'laser: on\nformatVersion: 2',
      'rig.yaml:2: formatVersion 2 is newer than 1, the newest that this ilt-bench reads; update ilt-bench',
    ],
    ['notes: *a', 'rig.yaml:1: no anchor &a stands above this alias'],
    ['notes: &a [*a]', 'rig.yaml:1: the alias *a stands inside its own anchor'],
    ['# nothing', 'rig.yaml: the file is empty'],
  ])('explains %j', (text, message) => {
    expect(() => parse(text)).toThrow(expect.objectContaining({ name: 'InputError', message }));
  });

  it('names the line of a syntax error', () => {
    expect(() => parse('notes:\n  a: 1\n\tb: 2')).toThrow(/^rig\.yaml:3: /);
  });

  const levels = Array.from({ length: 9 }, (_, i) => `  a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`);
  it.each([
    ['size', `# ${'x'.repeat(2e6)}`, /limit of 2 MB/],
    ['brackets', `notes: ${'['.repeat(1e5)}`, /limit of 64 levels/],
    ['dashes', `${'- '.repeat(1e5)}1`, /limit of 64 levels/],
    ['indentation', Array.from({ length: 1900 }, (_, i) => `${' '.repeat(i)}a:`).join('\n'), /limit of 64 levels/],
    ['aliases', `notes:\n  a0: &a0 x\n${levels.join('\n')}`, /aliases expand past the limit/],
  ])('has a limit on %s', (_, text, message) => {
    expect(() => parse(text)).toThrow(message);
  });
});
