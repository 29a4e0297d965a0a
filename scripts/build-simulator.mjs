// Joins the simulator's hundred modules into one file, since every virtual run starts a thread that loads them all.
import { build } from 'esbuild';
import { root } from './fingerprint.mjs';

await build({
  absWorkingDir: root,
  entryPoints: ['bench/virtual/worker.ts'],
  outfile: 'dist/bench/virtual/worker.js',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
});
