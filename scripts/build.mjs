// Builds dist/: the WebAssembly kernels, the TypeScript, the procedure that runs store, the simulator and the station's page.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildStamp, KERNELS, kernelFingerprint, root, sourceFingerprint } from './fingerprint.mjs';

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));

// The kernels take most of a build's time, and seldom change.
const isCurrent = (file) => existsSync(file) && readFileSync(file, 'utf8').includes(kernelFingerprint());
if (!KERNELS.every((folder) => isCurrent(join(root, folder, 'kernel.generated.ts')))) node('scripts/build-wasm.mjs');
node(join(typescript, 'bin', 'tsc'), '--project', 'tsconfig.build.json');
node('scripts/build-procedure.mjs');
node('scripts/build-simulator.mjs');
node('scripts/build-station.mjs');
chmodSync(join(root, 'dist/bench/cli/main.js'), 0o755);
writeFileSync(buildStamp, sourceFingerprint());
