// The slower cases are in proofs/safety.proof.ts.
import { existsSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { describe, expect, it } from 'vitest';
import { cli, startCli } from './support/cli.js';
import { HANG, safetyRig } from './support/safety.js';
import { editedRig, recordIn, userScenario } from './support/sim.js';

const { folder, sim, options, args, hanging, expectSafeAfter, expectSafeOn } = safetyRig();

describe('RF is off, read back and recorded, and the results so far are kept', () => {
  it('after a scenario passes or breaks', () =>
    expectSafeAfter({
      passes: ['record.late(0);', 'pass', undefined],
      throws: ["throw new Error('boom');", 'error', /boom/],
      exits: ['process.exit(0);', 'error', /process\.exit/],
      strays: [`setTimeout(() => { throw new Error('stray'); }); ${HANG}`, 'error', /stray/],
      forgets: ['', 'error', /late: the scenario never recorded it/],
    }));

  it.skipIf(process.platform === 'win32')('after SIGINT, twice', () => expectSafeOn(['SIGINT', 'SIGINT'], 130));
});

it('tells a second run who holds the rig, or lets it wait', async () => {
  const holder = await hanging('holder', '--operator', 'night shift');
  const quick = userScenario(folder, 'second', 'record.late(0);');
  const respelt = folder.write(
    'respelt.yaml',
    readFileSync(sim.rig, 'utf8').replaceAll('TCPIP::127.0.0.1', 'tcpip0::localhost'),
  );
  const refused = await cli(args('refused', [quick], '--rig', respelt), options);
  expect(refused.code).toBe(3);
  expect(refused.stderr).toContain(`night shift, running holder (process ${holder.child.pid}`);
  expect(existsSync(folder.path('refused'))).toBe(false);

  const waiter = startCli(args('waiter', [quick], '--wait'), options);
  await waiter.printed(/Waiting/);
  expect(await sim.rfOn()).toEqual([true, false]);
  holder.child.kill();
  expect((await waiter.finished).code).toBe(0);
});

it('makes a failed teardown an error, and still silences the other generator', async () => {
  const [, host, port] = sim.instruments.find(({ name }) => name === 'generator-b').resources[0].split('::');
  const links = [];
  const relay = createServer((near) => {
    const far = connect(Number(port), host);
    for (const link of [near, far]) links.push(link.setNoDelay().on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  await new Promise((resolve) => relay.listen(0, '127.0.0.1', resolve));
  const rig = editedRig(folder, 'relayed', sim.rig, ({ instruments }) => {
    instruments['generator-b'].resource = `TCPIP::127.0.0.1::${relay.address().port}::SOCKET`;
  });
  const run = await hanging('unplugged', '--rig', rig);
  relay.close();
  for (const link of links) link.destroy();
  run.child.kill();

  const { code, stdout } = await run.finished;
  expect([code, stdout]).toEqual([3, expect.stringMatching(/generator-b: RF may be on.*by hand/)]);
  expect(recordIn(folder.path('unplugged'))).toMatchObject({
    verdict: 'error',
    teardown: [{ severity: 'ok' }, { severity: 'error' }],
  });
  expect((await sim.rfOn())[0]).toBe(false);
});

it("refuses a level above the receiver's maximum before it is sent", async () => {
  const loud = userScenario(folder, 'loud', 'await rig.transmitters.emit(equalRanges([1, 2], { level: -7 }));');
  const { code, stdout } = await cli(args('loud', [loud]), options);
  expect([code, stdout]).toEqual([3, expect.stringMatching(/refused: -3\.99 dBm would reach the receiver.*-5 dBm/)]);
  const levels = [
    ...readFileSync(folder.path('loud', 'traffic.jsonl'), 'utf8').matchAll(/"sent","text":"[^"]*:POW (-?[\d.]+)/g),
  ];
  expect(levels.length).toBeGreaterThan(0);
  expect(Math.max(...levels.map(([, level]) => Number(level)))).toBeLessThan(0);
});
