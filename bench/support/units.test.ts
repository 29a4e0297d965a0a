import { expect, it } from 'vitest';
import { formatQuantity, parseQuantity, valueIn } from './units.js';

it.each([
  ['0.5 m', 0.5, 'm'],
  ['50cm', 0.5, 'm'],
  ['100 ft', 30.48, 'm'],
  ['2 h', 7200, 's'],
  ['5.12 µs', 5.12e-6, 's'],
  ['440 MHz', 440e6, 'Hz'],
  ['−5 dBm', -5, 'dBm'],
  ['95 %', 95, '%'],
  ['8.5e-8', 8.5e-8, ''],
])('reads %s', (text, value, unit) => {
  const quantity = parseQuantity(text);
  expect(quantity.value / value).toBeCloseTo(1, 12);
  expect(quantity.unit).toBe(unit);
});

it.each([
  ['0,5 m', 'decimal point'],
  ['5 furlongz', "unknown unit 'furlongz'"],
  ['5 kg', 'not a unit of anything'],
  ['5 s', 'cannot be converted to m'],
])('refuses %s as a length', (text, cause) => {
  expect(() => valueIn('m', text)).toThrow(cause);
});

it('writes short times with a prefix', () => {
  expect([formatQuantity(3.21e-11, 's'), formatQuantity(60.234, 's'), formatQuantity(8.5e-8, '')]).toEqual([
    '0.0321 ns',
    '60.23 s',
    '8.5e-8',
  ]);
});
