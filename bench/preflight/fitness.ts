import type { Role } from '../../instruments/roles/index.js';
import { BAND_END, LINE_SPACING } from '../../src/signal/plan.js';
import type { LiveRig } from '../live/live-rig.js';
import { SCOPE_RATE } from '../receivers/scope-samples.js';
import { PERIODS_NEEDED } from '../receivers/timebase.js';

/** Samples per second of the waveform that generators play. */
const WAVEFORM_RATE = 50e6;

/** Why this model cannot do its job, or undefined if it can. */
export async function unfitness(
  { instruments, description }: LiveRig,
  name: string,
  role: Role,
): Promise<string | undefined> {
  const shortfalls: string[] = [];
  const need = (what: string, has: number, needs: number, unit = '', scale = 1): void => {
    if (has < needs) shortfalls.push(`its ${what} is ${has / scale}${unit}, and ${needs / scale}${unit} is needed`);
  };
  if (role === 'generator') {
    const limits = await (await instruments.get(name, role)).limits();
    need('highest frequency', limits.maxFrequency, BAND_END, ' MHz', 1e6);
    need('highest sample rate', limits.maxSampleRate, WAVEFORM_RATE, ' MS/s', 1e6);
  }
  if (role === 'scope') {
    const limits = await (await instruments.get(name, role)).limits();
    need('bandwidth', limits.bandwidth, BAND_END, ' MHz', 1e6);
    need('highest sample rate', limits.maxSampleRate, SCOPE_RATE, ' MS/s', 1e6);
    need('longest record', limits.maxPoints, Math.ceil((PERIODS_NEEDED * SCOPE_RATE) / LINE_SPACING), ' points');
    if (description.scope?.instrument === name) need('number of channels', limits.channels, description.scope.channel);
  }
  return shortfalls.length > 0 ? `cannot do its job: ${shortfalls.join('; ')}` : undefined;
}
