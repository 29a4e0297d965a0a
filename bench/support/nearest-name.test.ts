import { expect, it } from 'vitest';
import { nearestName } from './nearest-name.js';

it('looks past the case of letters, and answers in the spelling that is known', () => {
  expect(nearestName('MAXRANGE', ['MAX', 'maxRange'])).toBe('maxRange');
  expect(nearestName('scope', [])).toBeUndefined();
});
