import { messageOf } from '../../src/errors.js';
import { instruct, type LiveRig } from '../live/live-rig.js';
import { inTime } from '../support/patience.js';
import { deviceOf } from './binding.js';

/** s */
const [OFF_TIME, BOOT_POLL, DEFAULT_BOOT_TIME] = [2, 0.25, 30];

/** Switches the receiver's supply on, if the rig has one, and waits until the receiver answers. */
export async function powerUp(live: LiveRig): Promise<void> {
  const { power } = live.description.receiver;
  if (!power) return;
  await (await live.instruments.get(power.instrument, 'supply')).on(power.channel, power);
  await awaitBoot(live);
}

/** Off and on again, by the supply or else by the operator. Returns the rig time at which power came back. */
export async function powerCycle(live: LiveRig): Promise<number> {
  const { power } = live.description.receiver;
  if (power) {
    const supply = await live.instruments.get(power.instrument, 'supply');
    await supply.off(power.channel);
    await live.clock.wait(OFF_TIME, live.signal);
    await supply.on(power.channel, power);
  } else {
    await instruct(live, 'Switch the receiver off and on again.');
  }
  const poweredAt = await live.clock.now();
  await awaitBoot(live);
  return poweredAt;
}

async function awaitBoot(live: LiveRig): Promise<void> {
  const bootTime = live.description.receiver.power?.bootTime ?? DEFAULT_BOOT_TIME;
  const device = await deviceOf(live);
  const deadline = (await live.clock.now()) + bootTime;
  // A simulator's clock stands still while a silent receiver is waited for, so real time counts too.
  const realDeadline = performance.now() + 1000 * bootTime;
  for (;;) {
    try {
      if (device) await inTime(device.identify(), bootTime);
      return;
    } catch (error) {
      const late = (await live.clock.now()) >= deadline || performance.now() >= realDeadline;
      if (late) throw new Error(`the receiver did not start within ${bootTime} s (${messageOf(error)})`);
    }
    await live.clock.wait(BOOT_POLL, live.signal);
  }
}
