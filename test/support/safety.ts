// The generators are asked directly, so the tests of safety do not take the bench's word for the state of RF.
import { expect } from 'vitest';
import { cli, startCli } from './cli.js';
import { scratch } from './scratch.js';
import { recordIn, servedRig, userScenario, verdictsOf } from './sim.js';

export const HANG = 'await new Promise(() => {});';
export const OFF = [false, false];

/** A served rig with a lock folder of its own, and the checks that the quick tests and the proofs share. */
export function safetyRig() {
  const folder = scratch();
  const sim = servedRig();
  const options = { env: { ...process.env, ILT_LOCK_DIR: folder.path('locks') } };
  const args = (name, scenarios, ...more) => [
    'run',
    ...scenarios,
    '--rig',
    sim.rig,
    '--out',
    folder.path(name),
    ...more,
  ];

  async function hanging(name, ...more) {
    const run = startCli(args(name, [userScenario(folder, name, HANG)], ...more), options);
    await run.printed(/RF is on/);
    return run;
  }

  /** Each is `[body, verdict, cause]`. */
  async function expectSafeAfter(endings) {
    const files = Object.entries(endings).map(([name, [body, , cause]]) =>
      userScenario(folder, name, body, cause?.test('timed out') ? 'timeout: 3,' : ''),
    );
    expect((await cli(args('endings', files), options)).code).toBe(3);
    expect(await sim.rfOn()).toEqual(OFF);

    const run = recordIn(folder.path('endings'));
    expect(run.teardown.map(({ severity }) => severity)).toEqual(['ok', 'ok']);
    for (const scenario of run.scenarios) {
      const [, verdict, cause] = endings[scenario.name];
      expect([scenario.name, scenario.verdict, verdictsOf(scenario).early]).toEqual([scenario.name, verdict, 'pass']);
      if (cause) expect(scenario.causes.join()).toMatch(cause);
    }
  }

  async function expectSafeOn(signals, code) {
    const name = signals[0].toLowerCase();
    const run = await hanging(name, 'two-reference');
    expect(await sim.rfOn()).toEqual([true, false]);
    for (const signal of signals) {
      run.child.kill(signal);
      await run.printed(/turning RF off/);
    }
    expect((await run.finished).code).toBe(code);
    expect(await sim.rfOn()).toEqual(OFF);
    const record = recordIn(folder.path(name));
    expect(record).toMatchObject({
      verdict: 'aborted',
      finished: true,
      teardown: [{ severity: 'ok' }, { severity: 'ok' }],
    });
    expect(record.scenarios.map(({ verdict }) => verdict)).toEqual(['aborted', 'aborted']);
    expect(verdictsOf(record.scenarios[0])).toEqual({ early: 'pass', late: 'aborted' });
  }

  return { folder, sim, options, args, hanging, expectSafeAfter, expectSafeOn };
}
