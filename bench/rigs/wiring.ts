import type { Wiring } from '../../reports/record/schema.js';
import { sum } from '../../src/numerics/statistics.js';
import type { RigDescription } from './description.js';

/** The rig as boxes and links, for the report's diagram. */
export function wiringOf(rig: RigDescription): Wiring {
  const wiring: Wiring = { nodes: [], links: [] };
  const node = (id: string, label: string, detail?: string): string => {
    if (!wiring.nodes.some((known) => known.id === id)) wiring.nodes.push({ id, label, detail });
    return id;
  };
  // Instruments' names cannot hold a colon, so these ids never collide with theirs.
  const part = (label: string, detail?: string): string => node(`part:${label}`, label, detail);
  const instrument = (name: string): string => node(name, name, rig.instruments[name].driver.replace(/.*[\\/]/, ''));
  const link = (from: string, to: string, kind: Wiring['links'][number]['kind'] = 'rf', label?: string): string => {
    wiring.links.push({ from, to, kind, label });
    return to;
  };

  const source =
    rig.chains.length > 0 ? part('Combiner', `${rig.combinerLoss} dB`) : part('ILT transmitters', 'on the air');
  const references = rig.chains.map(({ name, reference }) =>
    reference.instrument ? instrument(reference.instrument) : part(`Reference ${name}`, reference.kind),
  );
  for (const [i, { generator, cable }] of rig.chains.entries()) {
    let end = link(references[i], instrument(generator), 'timing');
    if (i === 1 && rig.patch) {
      link(references[0], end, 'timing', 'by patch');
      const { drums } = rig.patch;
      const length = sum(drums.map(({ electricalLength }) => electricalLength));
      if (drums.length > 0) end = link(end, part('Drums', `${drums.length}, ${length.toFixed(1)} m`));
    }
    link(end, source, 'rf', `${cable.electricalLength.toFixed(2)} m`);
    if (rig.counter && i < 2) link(references[i], instrument(rig.counter.instrument), 'timing', 'PPS');
  }
  if (rig.scope) link(source, instrument(rig.scope.instrument), 'rf', `channel ${rig.scope.channel}`);

  let end = source;
  if (rig.attenuator) end = link(end, instrument(rig.attenuator.instrument));
  if (rig.pad > 0) end = link(end, part('Pad', `${rig.pad} dB`));
  const { instrument: receiver, samples, power } = rig.receiver;
  const { dut } = rig.receiver;
  const antennas = dut ? [samples] : [receiver, samples];
  for (const name of antennas) if (name && name !== rig.scope?.instrument) link(end, instrument(name));
  if (dut && receiver && samples) link(samples, node(receiver, receiver, 'firmware under test'), 'rf', 'samples');
  if (power && antennas[0]) link(instrument(power.instrument), antennas[0], 'power', `${power.voltage} V`);
  return wiring;
}
