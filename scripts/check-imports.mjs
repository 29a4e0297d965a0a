// Fails if a source file imports against the layers, or if folders or files import in a circle. Tests may import anything.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, resolve, sep } from 'node:path';
import { root as checkout } from './fingerprint.mjs';

const MAY_IMPORT = {
  src: [],
  instruments: [],
  reports: ['src'],
  // The bench finds its built-in scenarios through their index, and through nothing else.
  bench: ['src', 'instruments', 'reports', 'scenarios/index.js'],
  scenarios: ['ilt-bench'],
  examples: ['ilt-bench'],
  templates: ['ilt-bench'],
};
const SPECIFIER = /(?:\bfrom|\bimport\s*\(?)\s*['"`]([^'"`]+)['"`]/g;

const root = resolve(process.argv[2] ?? checkout);
const layers = Object.keys(MAY_IMPORT).filter((layer) => readdirSync(root).includes(layer));
const sources = layers
  .flatMap((layer) => readdirSync(join(root, layer), { recursive: true }).map((file) => join(layer, file)))
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => /\.tsx?$/.test(file) && !file.endsWith('.test.ts'));
const imports = sources.flatMap((file) =>
  [...readFileSync(join(root, file), 'utf8').matchAll(SPECIFIER)].map(([, specifier]) => ({
    file,
    specifier,
    target: specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier) : undefined,
  })),
);

function isAgainstLayers({ file, specifier, target }) {
  const [layer] = file.split('/');
  if (/^ilt-bench(\/|$)/.test(specifier)) return !MAY_IMPORT[layer].includes('ilt-bench');
  return target && ![layer, ...MAY_IMPORT[layer]].some((allowed) => `${target}/`.startsWith(`${allowed}/`));
}

/** An import is an arrow between the two neighbours at which the paths part: files, or folders with all below them. */
function neighbourGraph() {
  const arrows = new Map();
  for (const { file, specifier, target } of imports.filter((one) => one.target && !isAgainstLayers(one))) {
    const [from, to] = [file, target].map((path) => path.replace(/\.[jt]sx?$/, '.ts').split('/'));
    const parting = from.findIndex((part, i) => part !== to[i]);
    const [tail, head] = [from, to].map((parts) => parts.slice(0, parting + 1).join('/'));
    if (tail !== head) arrows.set(tail, (arrows.get(tail) ?? new Map()).set(head, `${file} imports ${specifier}`));
  }
  return arrows;
}

function circlesIn(arrows) {
  const [circles, done] = [[], new Set()];
  const visit = (folder, way) => {
    if (way.includes(folder)) return void circles.push([...way.slice(way.indexOf(folder)), folder]);
    if (done.has(folder)) return;
    for (const next of arrows.get(folder)?.keys() ?? []) visit(next, [...way, folder]);
    done.add(folder);
  };
  for (const folder of arrows.keys()) visit(folder, []);
  return circles.map((circle) => {
    const examples = circle.slice(1).map((next, i) => `  ${arrows.get(circle[i]).get(next)}`);
    return [`a circle of imports: ${circle.join(' → ')}`, ...examples].join('\n');
  });
}

const violations = [
  ...imports.filter(isAgainstLayers).map(({ file, specifier }) => `${file} must not import ${specifier}`),
  ...circlesIn(neighbourGraph()),
];
console.log(violations.join('\n') || `Import directions hold in ${sources.length} files.`);
process.exitCode = violations.length > 0 ? 1 : 0;
