import { expect, it, onTestFinished } from 'vitest';
import { open } from '../../test/support/links.js';
import { smallRig } from '../../test/support/virtual-rig.js';
import { startVirtualRig } from './start.js';

it.each([
  ['one client at a time', {}, 'rejected'],
  ['any number if asked to', { limitClients: false }, 'fulfilled'],
])('a generator serves %s', async (_, options, status) => {
  const { instruments, close } = await startVirtualRig(smallRig(), options);
  onTestFinished(close);
  const [resource] = instruments.find(({ role }) => role === 'generator').resources;
  await open(resource).query('OUTP?');
  expect(await Promise.allSettled([open(resource).query('OUTP?')])).toMatchObject([{ status }]);
});
