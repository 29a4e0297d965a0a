// What the schema alone cannot see: that the parts of a rig file fit together.

import type { Role } from '../../instruments/roles/index.js';
import { parseResource } from '../../instruments/visa/resource.js';
import { messageOf } from '../../src/errors.js';
import type { CableEntry, RigFile } from '../rigs/schema.js';
import { nearestName } from '../support/nearest-name.js';
import { BUILT_IN_DRIVERS, CAPTURE_COMMAND, isDriverFile } from './drivers.js';

export interface Problem {
  path: (string | number)[];
  message: string;
}

interface Use {
  path: Problem['path'];
  name: string | undefined;
  roles: Role[];
}

const EXAMPLE_RESOURCE = 'TCPIP::instrument.example::5025::SOCKET';

export function inconsistencies(rig: RigFile): Problem[] {
  return [
    ...instrumentProblems(rig),
    ...uses(rig).flatMap((use) => useProblems(rig, use)),
    ...wiringProblems(rig),
    ...receiverProblems(rig),
  ];
}

function* instrumentProblems(rig: RigFile): Generator<Problem> {
  for (const [name, { driver, resource, options }] of Object.entries(rig.instruments)) {
    const at = (key: string): Problem['path'] => ['instruments', name, key];
    if (isDriverFile(driver)) continue;
    if (!Object.hasOwn(BUILT_IN_DRIVERS, driver)) {
      const nearest = nearestName(driver, Object.keys(BUILT_IN_DRIVERS));
      yield { path: at('driver'), message: `unknown driver '${driver}'; did you mean '${nearest}'?` };
    } else if (resource === undefined && !rig.virtual && driver !== CAPTURE_COMMAND) {
      yield { path: at('driver'), message: `${name} needs a resource, such as ${EXAMPLE_RESOURCE}` };
    } else {
      yield* refusals(at('resource'), () => parseResource(resource ?? EXAMPLE_RESOURCE));
      // Opening a built-in driver checks its options and connects to nothing.
      yield* refusals(at('options'), () =>
        BUILT_IN_DRIVERS[driver].open({ name, resource: EXAMPLE_RESOURCE }, options),
      );
    }
  }
}

function refusals(path: Problem['path'], attempt: () => unknown): Problem[] {
  try {
    attempt();
    return [];
  } catch (error) {
    return [{ path, message: messageOf(error) }];
  }
}

function uses({ chains, patch, scope, counter, attenuator, receiver }: RigFile): Use[] {
  const switches = (path: Problem['path'], names: string[] = []): Use[] =>
    names.map((name, i) => ({ path: [...path, i], name: name.split(':')[0], roles: ['switch'] }));
  return [
    ...chains.flatMap(({ generator, reference }, i): Use[] => [
      { path: ['chains', i, 'generator'], name: generator, roles: ['generator'] },
      { path: ['chains', i, 'reference', 'instrument'], name: reference.instrument, roles: ['reference'] },
    ]),
    ...(patch?.drums ?? []).flatMap((drum, i) => switches(['patch', 'drums', i, 'switches'], drum.switches)),
    ...switches(['patch', 'referenceSwitches'], patch?.referenceSwitches),
    { path: ['scope', 'instrument'], name: scope?.instrument, roles: ['scope'] },
    { path: ['counter', 'instrument'], name: counter?.instrument, roles: ['counter'] },
    { path: ['attenuator', 'instrument'], name: attenuator?.instrument, roles: ['attenuator'] },
    { path: ['receiver', 'instrument'], name: receiver.instrument, roles: ['receiver'] },
    { path: ['receiver', 'samples'], name: receiver.samples, roles: ['scope', 'receiver'] },
    { path: ['receiver', 'power', 'instrument'], name: receiver.power?.instrument, roles: ['supply'] },
  ];
}

function useProblems(rig: RigFile, { path, name, roles }: Use): Problem[] {
  if (name === undefined) return [];
  if (!Object.hasOwn(rig.instruments, name)) {
    const nearest = nearestName(name, Object.keys(rig.instruments));
    return [{ path, message: `no instrument is named '${name}'${nearest ? `; did you mean '${nearest}'?` : ''}` }];
  }
  const role = BUILT_IN_DRIVERS[rig.instruments[name].driver]?.role;
  if (role === undefined || roles.includes(role)) return [];
  return [{ path, message: `${name} has the role ${role}, but this place needs ${roles.join(' or ')}` }];
}

function* wiringProblems(rig: RigFile): Generator<Problem> {
  const { chains, patch, receiver } = rig;
  for (const [i, chain] of chains.entries()) {
    yield* cableProblems(['chains', i, 'cable'], chain.cable);
    for (const key of ['name', 'generator'] as const) {
      if (chains.findIndex((other) => other[key] === chain[key]) === i) continue;
      yield { path: ['chains', i, key], message: `two chains have the ${key} '${chain[key]}'` };
    }
  }
  for (const [i, drum] of (patch?.drums ?? []).entries()) yield* cableProblems(['patch', 'drums', i], drum);
  for (const key of ['patch', 'counter'] as const) {
    if (rig[key] && chains.length < 2) yield { path: [key], message: `a ${key} needs two chains` };
  }
  if (!receiver.instrument && !receiver.samples) {
    yield { path: ['receiver'], message: 'the receiver needs `instrument`, `samples` or both' };
  }
  const sampler = receiver.samples && BUILT_IN_DRIVERS[rig.instruments[receiver.samples]?.driver];
  if (sampler && sampler.role === 'scope' && rig.scope?.instrument !== receiver.samples) {
    yield {
      path: ['receiver', 'samples'],
      message: `add a \`scope\` entry that says where ${receiver.samples} is wired`,
    };
  }
  if (receiver.flash && !receiver.flash.command.some((word) => word.includes('{image}'))) {
    yield { path: ['receiver', 'flash', 'command'], message: 'one argument must hold {image}' };
  }
  if (rig.virtual && rig.simulator) yield { path: ['simulator'], message: 'give `virtual` or `simulator`, not both' };
}

function* receiverProblems({ receiver: { loadSite, console, dut } }: RigFile): Generator<Problem> {
  if (loadSite && !loadSite.command.some((word) => word.includes('{site}')))
    yield { path: ['receiver', 'loadSite', 'command'], message: 'one argument must hold {site}' };
  if (dut && !dut.command === !dut.resource)
    yield { path: ['receiver', 'dut'], message: 'give either `command` or `resource`' };
  for (const [key, resource] of Object.entries({ console: console?.resource, dut: dut?.resource }))
    if (resource) yield* refusals(['receiver', key, 'resource'], () => parseResource(resource));
}

function* cableProblems(path: Problem['path'], cable: CableEntry): Generator<Problem> {
  const stated = [cable.length, cable.velocityFactor, cable.loss].filter((value) => value !== undefined).length;
  if (stated !== (cable.touchstone ? 0 : 3)) {
    yield { path, message: 'a cable needs either length, velocityFactor and loss, or a touchstone file' };
  }
}
