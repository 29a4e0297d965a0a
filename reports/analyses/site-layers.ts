import type { Outline, Site } from '../../src/positioning/site.js';
import type { Layer } from '../record/figures.js';

/** The walls of every floor, and the transmitters by chain. */
export function planLayers({ transmitters, floors = [] }: Site): Layer[] {
  const lines = floors.flatMap(({ outline, walls = [] }): Outline[] =>
    outline ? [[...outline, ...outline.slice(0, 1)], ...walls] : walls,
  );
  const chains = [...new Set(transmitters.map(({ chain }) => chain))];
  const markers = chains.map(
    (chain): Layer => ({
      kind: 'markers',
      label: chains.length > 1 ? `Chain ${chain}` : 'Transmitters',
      items: transmitters
        .filter((transmitter) => transmitter.chain === chain)
        .map(({ id, x, y }) => ({ x, y, text: id })),
    }),
  );
  return [{ kind: 'outlines', lines }, ...markers];
}
