import type { Cable, InstrumentEntry, RigDescription } from '../../bench/rigs/description.js';
import { imperfectionsAt } from '../../bench/rigs/imperfections.js';
import type { ReceiverSetup } from '../../instruments/roles/receiver.js';
import { synthesize } from '../../src/signal/synthesis.js';

const lan = (driver: string, due?: string): InstrumentEntry => ({
  driver,
  resource: `TCPIP::${driver}.example::5025::SOCKET`,
  options: {},
  ...(due && { calibration: { due } }),
});
const cable = (electricalLength: number, loss: number): Cable => ({ electricalLength, loss, uncertainty: 0.02 });
const switches = (name: string) => ['in', 'out'].map((instrument) => ({ instrument, name }));

export const DRUM_LENGTH = 58.14;
export const CHAIN_OFFSET = 8.5e-8;

/** Ideal parts; two chains, of which B is 2 m longer; two drums; 20 dB from combiner to receiver and 7 dB to the scope. */
export function smallRig(changes: Partial<RigDescription> = {}): RigDescription {
  return {
    name: 'small',
    virtual: true,
    imperfections: imperfectionsAt('ideal'),
    decisionRule: 'guarded',
    instruments: {
      a: lan('keysight-mxg', '2090-02-28'),
      b: lan('keysight-mxg', '2095-01-01'),
      rubidium: { driver: 'srs-fs725', resource: 'ASRL1::INSTR', options: {} },
      in: lan('minicircuits-switch'),
      out: lan('minicircuits-switch'),
      supply: lan('keysight-e36300'),
      receiver: lan('ilt-receiver'),
    },
    chains: [
      {
        name: 'A',
        generator: 'a',
        reference: { instrument: 'rubidium', kind: 'rubidium', frequencyOffset: 0, frequencyUncertainty: 5e-11 },
        cable: cable(3, 1),
      },
      {
        name: 'B',
        generator: 'b',
        reference: { kind: 'ocxo', frequencyOffset: CHAIN_OFFSET, frequencyUncertainty: 2e-10 },
        cable: cable(5, 1),
      },
    ],
    patch: {
      drums: ['A', 'B'].map((name) => ({ ...cable(DRUM_LENGTH, 3), switches: switches(name) })),
      referenceSwitches: switches('G'),
    },
    combinerLoss: 7,
    scope: { instrument: 'scope', channel: 1, loss: 7 },
    counter: { instrument: 'counter' },
    attenuator: { instrument: 'attenuator', insertionLoss: 3 },
    pad: 10,
    receiver: {
      instrument: 'receiver',
      maxInput: -5,
      power: { instrument: 'supply', channel: 2, voltage: 12, current: 0.9, bootTime: 30 },
    },
    ...changes,
  };
}

/** A waveform with one clean path for each transmitter, given as `{transmitter: range}`. */
export function cleanSignal(ranges: Record<number, number>, level = -45): ReturnType<typeof synthesize> {
  return synthesize(
    Object.entries(ranges).map(([transmitter, range]) => ({
      transmitter: Number(transmitter),
      level,
      paths: [{ range, gain: 1, phase: 0 }],
    })),
  );
}

/** Transmitters of one chain at these distances around the origin, 4 m up. */
export function ring(radii: number[]): ReceiverSetup['transmitters'] {
  return radii.map((radius, i) => {
    const angle = (i * Math.PI) / 4 + 0.2;
    return { id: i + 1, chain: '1', x: radius * Math.cos(angle), y: radius * Math.sin(angle), z: 4 };
  });
}
