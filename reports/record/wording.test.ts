import { expect, it } from 'vitest';
import { checkRecord } from '../../test/support/runs.js';
import { fullTitleOf } from './titles.js';
import { checkText, limitText, uncertaintyText, valueText } from './wording.js';

it('gives a value to the second digit of its uncertainty', () => {
  expect(valueText(checkRecord({ value: 348.83712, uncertainty: 0.35 }))).toBe('348.84 m');
  expect(valueText(checkRecord({ value: 8.50123e-8, uncertainty: 2e-10, unit: '' }))).toBe('85.01 ppb');
  expect(valueText(checkRecord({ value: null }))).toBe('no value');
});

it('never rounds a value onto its limit', () => {
  expect(valueText(checkRecord({ value: 0.500041, uncertainty: 0.1 }))).toBe('0.50004 m');
});

it.each([
  [{ low: 0.1, high: 0.14 }, '±20 mm'],
  [{ low: 0.11, high: 0.2 }, '0.11 to 0.2 m'],
  [{ low: 0.11, high: null }, 'from 0.11 m'],
  [{ low: null, high: null }, 'unbounded'],
])('words the interval %j as %s', (interval, text) => {
  expect(uncertaintyText(checkRecord({ interval }))).toBe(text);
});

it.each([
  [{ max: 0 }, '≤ 0 m'],
  [{ min: 95 }, '≥ 95 m'],
  [{ min: -0.5, max: 0.5 }, '±0.5 m'],
  [{ min: 1, max: 2 }, '1 to 2 m'],
])('words the limit %j as %s', (limit, text) => {
  expect(limitText({ limit, unit: 'm' })).toBe(text);
});

it('writes engineering units', () => {
  const interval = { low: 2.1e-11, high: 2.62e-11 };
  const check = checkRecord({
    value: 2.36e-11,
    unit: 's',
    uncertainty: 2.6e-12,
    interval,
    limit: { min: -1e-9, max: 1e-9 },
  });
  expect(checkText(check)).toBe('23.6 ps, uncertainty ±2.6 ps, limit ±1 ns');
  expect(limitText({ limit: { min: 4.4e8 }, unit: 'Hz' })).toBe('≥ 440 MHz');
});

it.each([
  [{ name: 'rangeError (2 drums)' }, 'Range error (2 drums)'],
  [{ name: 'benchFixError' }, 'Horizontal position error, by the bench estimator'],
  [{ name: 'worstSNRAtDoor' }, 'Worst SNR at door'],
  [{ name: 'boot_time' }, 'Boot time'],
  [{ name: 'constructor' }, 'Constructor'],
  [{ name: 'rangeError (far)', title: 'Our own' }, 'Our own (far)'],
])('calls %j "%s"', (check, title) => {
  expect(fullTitleOf(check)).toBe(title);
});
