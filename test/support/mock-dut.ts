import { resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { start } from './cli.js';
import type { Scratch } from './scratch.js';

const MOCK = resolve('test/support/mock-firmware.mjs');

/** The value of `--dut` for the mock firmware on pipes. */
export const mockProgram = (flags = '') => `"${process.execPath}" "${MOCK}" ${flags}`;

/** The resource of the mock firmware on a loopback port, until the test ends. */
export async function mockDevice(...flags: string[]): Promise<string> {
  const device = start(process.execPath, [MOCK, '--tcp', ...flags]);
  onTestFinished(() => void device.child.kill());
  return (await device.printed(/TCPIP\S+/))[0];
}

/** A scenario that takes `epochs` at one place, and restarts the receiver first if `cycle` is set. */
export function standingScenario(folder: Scratch): string {
  return folder.write(
    'standing.ts',
    `import { atMost, fixScatter, ring, scenario, sceneAt } from 'ilt-bench';
    export default scenario({
      name: 'standing', purpose: 'A test.', needs: ['transmitters', 'receiver', 'power'],
      params: { epochs: 5, cycle: false },
      checks: { scatter: atMost('0.5 m') },
      async run({ rig, params, record }) {
        const [site, point] = [ring([50, 55, 60, 65, 70, 75]), { x: 5, y: -3, z: 1.5 }];
        await rig.transmitters.emit(sceneAt(site, point));
        if (params.cycle) await rig.power.cycle();
        await rig.receiver.configure({ site, height: point.z });
        record.scatter(fixScatter((await rig.receiver.capture(params.epochs)).firmware));
      },
    });`,
  );
}
