// Turns a release's declarations into a program that compiles only while today's entries still offer all of them.

const ENTRIES = {
  'bench/index': 'ilt-bench',
  'src/index': 'ilt-bench/estimator',
  'instruments/index': 'ilt-bench/instruments',
  'bench/vitest': 'ilt-bench/vitest',
};
/** Unions of words that may gain members, as the manual says. */
const GROWING = ['FixStatus', 'Need'];

interface Export {
  entry: string;
  name: string;
  kind: string;
}

/** The kind of each name that a module exports: `function`, `interface` and so on. */
function exportsOf(modules: Map<string, string>, module: string): Map<string, string> {
  const body = modules.get(module);
  const own = [...body.matchAll(/^export (?:abstract )?(function|const|class|interface|type) (\w+)(<)?/gm)];
  const found = new Map(
    own.map(([, kind, name, generic]) => [name, generic && kind !== 'function' ? 'generic' : kind]),
  );
  for (const [, list, from] of body.matchAll(/^export (?:type )?(\*|\{[^}]*\})(?: from '([^']+)')?/gm)) {
    const names = list === '*' ? [...exportsOf(modules, from).keys()] : list.match(/\w+( as \w+)?(?=\s*[,}])/g);
    for (const [name, alias = name] of (names ?? []).map((pair) => pair.split(' as '))) {
      const source = from ?? new RegExp(`^import .*\\b${name}\\b.* from '([^']+)'`, 'm').exec(body)[1];
      found.set(alias, exportsOf(modules, source).get(name));
    }
  }
  return found;
}

/**
 * A program never builds a class by its shape, and must expect new words in a growing union. So wherever the
 * release mentions one it gets today's, and its own is kept beside that as `ReleasedX`.
 */
function withTodays(declarations: string, shared: Export[]): string {
  return shared.reduce(
    (text, { entry, name, kind }) =>
      text.replace(
        new RegExp(`^export ${kind} ${name}\\b`, 'm'),
        `import { ${name} } from '${entry}';\nexport { ${name} };\nexport ${kind} Released${name}`,
      ),
    declarations,
  );
}

export function compatibilityProgram(declarations: string): { declarations: string; program: string; count: number } {
  const blocks = declarations.split(/^declare module '([^']+)' \{$/m).slice(1);
  const modules = new Map(blocks.flatMap((name, i) => (i % 2 === 0 ? [[name, blocks[i + 1]]] : [])));
  const all = Object.entries(ENTRIES).flatMap(([module, entry]) =>
    [...exportsOf(modules, `released/${module}`)].map(([name, kind]) => ({ module, entry, name, kind })),
  );
  const isShared = ({ name, kind }: Export) => kind === 'class' || GROWING.includes(name);
  const homeOf = ({ name, kind }: Export) =>
    [...modules].find(([, body]) => new RegExp(`^export ${kind} ${name}\\b`, 'm').test(body))[0];

  const lines = all.map((one, i) => {
    const now = `import('${one.entry}').${one.name}`;
    const then = isShared(one)
      ? `import('${homeOf(one)}').Released${one.name}`
      : `import('released/${one.module}').${one.name}`;
    const holds = (wide: string, narrow: string) => `type ${one.name}_${i} = Holds<${wide}, ${narrow}>;`;
    if (GROWING.includes(one.name)) return holds(now, then);
    if (one.kind === 'generic') return `import type { ${one.name} as ${one.name}_${i} } from '${one.entry}';`;
    if (one.kind === 'interface') return holds(`[${then}, keyof ${now}]`, `[${now}, keyof ${then}]`);
    return one.kind === 'type' ? holds(then, now) : holds(`typeof ${then}`, `typeof ${now}`);
  });
  return {
    declarations: withTodays(declarations, all.filter(isShared)),
    program: ['export type Holds<Wide, Narrow extends Wide> = Narrow;', ...lines].join('\n'),
    count: all.length,
  };
}
