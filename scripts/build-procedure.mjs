// Bundles all the code that turns a run's readings into its verdicts. Every run keeps a copy, for replay years later.
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';
import { root } from './fingerprint.mjs';

/** The two functions behind which the estimator lies. A replay may hand in later ones as `estimator`. */
const EXCHANGEABLE = { 'src/ranging/ranger.js': 'createRanger', 'src/positioning/solver.js': 'createSolver' };
/** File readers decide nothing, so they come from the bench that replays, through its released entry. */
const READERS = ['src/formats/index.js', 'src/formats/capture/capture.js'];

const seams = {
  name: 'seams',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\./, namespace: 'file' }, ({ path, resolveDir }) => {
      const target = relative(root, join(resolveDir, path)).replaceAll(sep, '/');
      if (READERS.includes(target)) return { path: 'ilt-bench/estimator', external: true };
      return target in EXCHANGEABLE ? { path: target, namespace: 'exchangeable' } : undefined;
    });
    onLoad({ filter: /./, namespace: 'exchangeable' }, ({ path }) => {
      const name = EXCHANGEABLE[path];
      const contents = `import { ${name} as own } from './${path}';
        export * from './${path}';
        export const ${name} = (...given) => (estimator?.${name} ?? own)(...given);`;
      return { contents, resolveDir: root };
    });
  },
};

await build({
  absWorkingDir: root,
  entryPoints: ['bench/replay/recompute.ts'],
  outfile: 'dist/procedure.cjs',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  alias: { 'ilt-bench': './bench/index.ts', 'ilt-bench/estimator': './src/index.ts' },
  define: { 'import.meta.url': 'benchUrl' },
  plugins: [seams],
  logLevel: 'warning',
});
