// A finding as a scenario file that stands alone.
import { inspect } from 'node:util';
import type { Site } from '../../src/positioning/site.js';
import type { RigFacts } from '../rigs/facts.js';
import { atMost } from '../scenario/checks.js';
import { NOMINAL_LEVEL } from '../scenario/tracks/scene.js';
import { type Case, turned } from './case.js';
import { comparisons } from './comparisons.js';
import { wordsOf } from './knobs.js';
import { type Air, epochsOf, ownSiteOf, type Script, type Step, scriptOf } from './script.js';
import type { Finding } from './search.js';
import { waitsIn } from './trial.js';

const kebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** A value as source text, on one line and without what is undefined. */
function literal(value: unknown): string {
  const text = inspect(JSON.parse(JSON.stringify(value)), { depth: null, breakLength: Infinity, compact: true });
  return typeof value === 'string'
    ? text
    : text
        .replace(/\[ /g, '[')
        .replace(/ \]/g, ']')
        .replace(/'(\d)':/g, '$1:');
}

const importOf = (entry: string, names: string[]): string => `import { ${names.join(', ')} } from ${literal(entry)};`;

export function conditionsOf(one: Case): string {
  return (
    turned(one)
      .reverse()
      .map((name) => wordsOf(one, name))
      .join('; ') || 'the plainest case'
  );
}

export function nameOf({ number, one, result }: Finding): string {
  const words = [Object.keys(result.symptoms)[0], ...turned(one).reverse().slice(0, 2)];
  return [String(number).padStart(2, '0'), ...words.map(kebab)].join('-');
}

/** What a finding may use of `ilt-bench`, besides the comparisons. */
const IMPORTS = ['allowingLatency', 'along', 'atLeast', 'atMost', 'monitors', 'scenario', 'sceneAt', 'travel'];

const HEARD = `/** What arrives at a place, in dBm by transmitter. The others are silent. */
function heard(site: Site, place: Point, levels: Record<number, number>): Scene {
  const scene = sceneAt(site, place);
  const signals = scene.signals.filter(({ transmitter }) => transmitter in levels);
  return { ...scene, signals: signals.map((signal) => ({ ...signal, level: levels[signal.transmitter] })) };
}`;

const WITH_ECHOES = `/** An echo's delay is in m, its gain an amplitude, and its phase in rad. */
function withEchoes(scene: Scene, echoes: { id: number; delay: number; gain: number; phase: number }[]): Scene {
  for (const { id, delay, gain, phase } of echoes)
    for (const signal of scene.signals.filter(({ transmitter }) => transmitter === id))
      signal.paths = [...(signal.paths ?? [{ range: signal.range, gain: 1, phase: 0 }]), { range: signal.range + delay, gain, phase }];
  return scene;
}`;

function siteText(name: string, { transmitters, barometerHeight }: Site): string {
  const barometer = barometerHeight === undefined ? [] : [`  barometerHeight: ${barometerHeight},`];
  const rows = transmitters.map(({ id, x, y, z, chain }) => `    ${literal({ id, x, y, z, chain })},`);
  return [`const ${name}: Site = {`, ...barometer, '  transmitters: [', ...rows, '  ],', '};'].join('\n');
}

function sceneText(siteName: string, { transmitters }: Site, { levels, echoes, tone }: Air, at: string): string {
  const [level, ...others] = Object.values(levels);
  const isEven = others.length + 1 === transmitters.length && others.every((other) => other === level);
  const options = level === NOMINAL_LEVEL ? '' : `, { level: ${level} }`;
  const direct = isEven ? `sceneAt(${siteName}, ${at}${options})` : `heard(${siteName}, ${at}, ${literal(levels)})`;
  const scene = echoes.length > 0 ? `withEchoes(${direct}, ${literal(echoes)})` : direct;
  return tone ? `{ ...${scene}, tone: ${literal(tone)} }` : scene;
}

function callOf(step: Step, wait: boolean, script: Script): string {
  const siteName = 'site' in step && step.site !== script.site ? 'earlierSite' : 'site';
  switch (step.kind) {
    case 'configure': {
      const aids = (['start', 'height'] as const).flatMap((key) =>
        step[key] === undefined ? [] : `${key}: ${literal(step[key])}`,
      );
      return `rig.receiver.configure({ ${[siteName === 'site' ? 'site' : `site: ${siteName}`, ...aids].join(', ')} })`;
    }
    case 'pressures':
      return `rig.receiver.setPressures(${literal(step.pressures)})`;
    case 'emit': {
      const options = step.detune ? `, ${literal({ detune: step.detune })}` : '';
      const at = step.air.place === script.place ? 'place' : literal(step.air.place);
      return `rig.transmitters.emit(${sceneText(siteName, step.site, step.air, at)}${options})`;
    }
    case 'travel': {
      const way = `travel([place, ${literal(step.to)}], { speed: ${step.speed} })`;
      const scene = sceneText(siteName, step.site, step.air, 'at');
      return `rig.routes.play(along(${way}, (at) => ${step.air.tone ? `(${scene})` : scene}))`;
    }
    case 'off':
      return 'rig.transmitters.off()';
    case 'wait':
      return `rig.clock.wait(${step.seconds})`;
    case 'capture':
      return `rig.receiver.capture(${step.epochs}${wait ? '' : ', { wait: false }'})`;
  }
}

/** A monitor's pass counts only beside a check of the scenario's own. This one is fair in any case. */
const ALIVE = {
  check: "answers: atLeast(1, { description: 'Epochs with a range or a fix' })",
  record: 'record.answers(firmware.epochs.filter(({ ranges, fix }) => ranges.length > 0 || fix?.position).length);',
};

export function findingText(finding: Finding, facts: RigFacts, seed: number): string {
  const { one, result } = finding;
  const script = scriptOf(one, facts) as Script;
  const waits = waitsIn(one, script);
  const calls = script.steps.map((step, i) => `await ${callOf(step, waits[i], script)};`);
  const judged = one.motion ? 'allowingLatency(firmware)' : 'firmware';
  const own = comparisons
    .filter(([name]) => name in result.symptoms)
    .map(([name, { limit, description, measure }]) => {
      const [kind, bound] = limit(epochsOf(one));
      return {
        check: `${name}: ${kind === atMost ? 'atMost' : 'atLeast'}(${literal(bound)}, ${literal({ description })})`,
        record: `record.${name}(${name}(${[judged, ...measure.slice(1)].join(', ')}));`,
      };
    });
  const checks = own.length > 0 ? own : [ALIVE];
  const isOwnSite = ownSiteOf(facts) !== undefined;
  const steps = [
    ...(isOwnSite ? ['const site: Site = rig.receiver.ownSite ?? rig.site?.layout ?? { transmitters: [] };'] : []),
    ...calls.slice(0, -1),
    `const { firmware } = ${calls.at(-1)}`,
    ...checks.map(({ record }) => record),
  ];
  const needs = [
    'transmitters',
    ...(one.secondChain.length > 0 || one.tone ? ['references'] : []),
    ...(one.motion ? ['routes'] : []),
    'receiver',
  ];
  const main = `export default scenario({
  name: ${literal(nameOf(finding))},
  purpose: ${literal(`The receiver must do well in this case: ${conditionsOf(one)}.`)},
  needs: ${literal(needs)},
  checks: {
${checks.map(({ check }) => `    ${check},`).join('\n')}
    ...monitors(),
  },
  async run({ rig, record }) {
${steps.map((line) => `    ${line}`).join('\n')}
  },
});`;
  const earlier = script.steps.flatMap((step) =>
    step.kind === 'configure' && step.site !== script.site ? [siteText('earlierSite', step.site)] : [],
  );
  const data = [
    ...(isOwnSite ? [] : [siteText('site', script.site)]),
    ...earlier,
    `const place: Point = ${literal(script.place)};`,
  ];
  const helpers = [...(main.includes('heard(') ? [HEARD] : []), ...(main.includes('withEchoes(') ? [WITH_ECHOES] : [])];
  const body = [data.join('\n'), main, ...helpers].join('\n\n');
  const used = [...IMPORTS, ...comparisons.map(([name]) => name)].filter((name) => body.includes(`${name}(`));
  return `// Found by \`ilt-bench hunt --seed ${seed}\`. It broke ${Object.keys(result.symptoms).join(', ')}.
${importOf('ilt-bench', [...used.sort(), ...(helpers.length > 0 ? ['type Scene'] : [])])}
${importOf('ilt-bench/estimator', ['type Point', 'type Site'])}

${body}
`;
}
