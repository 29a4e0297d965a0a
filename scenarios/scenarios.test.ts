import { beforeAll, describe, expect, it } from 'vitest';
import { cli } from '../test/support/cli.js';
import { scratch } from '../test/support/scratch.js';
import { SHORT_PARAMS } from '../test/support/short-scenarios.js';
import { recordIn } from '../test/support/sim.js';
import { SCENARIOS } from './index.js';

const folder = scratch();

describe('in one run on the default rig', () => {
  beforeAll(() =>
    cli(['run', ...SHORT_PARAMS.flatMap((one) => ['--param', one]), '--seed', '2', '--out', folder.path('all')]),
  );

  it.each(SCENARIOS.map(({ name }) => name))('%s passes', (name) => {
    const { verdict, causes } = recordIn(folder.path('all')).scenarios.find((one) => one.name === name);
    expect([verdict, causes]).toEqual(['pass', []]);
  });
});
