import { InvalidArgumentError, Option } from 'commander';
import type { Point } from '../../../src/geodesy/types.js';

export function parseNumber(text: string): number {
  const value = text.trim() === '' ? Number.NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError('Expected a number.');
  return value;
}

export function parsePositive(text: string): number {
  const value = parseNumber(text);
  if (value <= 0) throw new InvalidArgumentError('Expected a number above 0.');
  return value;
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

export function parsePoint(text: string): Point {
  const values = text.split(',');
  if (values.length !== 3) throw new InvalidArgumentError('Expected X,Y,Z in metres.');
  const [x, y, z] = values.map(parseNumber);
  return { x, y, z };
}

/** For a flag that may be repeated. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function formatOption(...more: string[]): Option {
  const description = 'output format (default: a table on a terminal, else csv)';
  return new Option('--format <format>', description).choices(['table', 'csv', 'json', ...more]);
}
