import { expect, test } from 'vitest';
import { awkwardBytes, offer, open, ToyDevice, throttled } from '../support/links.js';

test.each(['socket', 'vxi11', 'hislip'] as const)(
  '1 MB at 200 kB/s with a 2 s timeout, up and down over %s',
  async (kind) => {
    const data = awkwardBytes(1_000_000);
    const session = open(await throttled((await offer(new ToyDevice(), kind)).resource, 200_000), {}, { timeout: 2 });
    await session.setBlock('DATA ', data);
    expect((await session.queryBlock('DATA?')).equals(data)).toBe(true);
  },
);
