// Compiles each kernel into a TypeScript module, which loads alike from source, from dist/ and in workers.
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';
import { KERNELS, kernelFingerprint, root } from './fingerprint.mjs';

/** In WebAssembly instructions. The compiler's own limit would leave a call around each FFT butterfly. */
const LARGEST_INLINED = 400;

class InlineMore {
  afterCompile(module) {
    this.binaryen.setOptimizeLevel(3);
    this.binaryen.setShrinkLevel(0);
    this.binaryen.setFlexibleInlineMaxSize(LARGEST_INLINED);
    module.runPasses(['inlining-optimizing']);
  }
}

const options = [
  ['--baseDir', root, '--outFile', 'kernel.wasm'],
  ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--uncheckedBehavior', 'always', '--use', 'abort='],
  // That warning is about vectors passed to JavaScript, and none are.
  ['--disableWarning', '112'],
  // Keeps the functions' names, for a profiler.
  process.argv.includes('--names') ? ['--debug'] : [],
];

for (const folder of KERNELS) {
  let binary;
  const { error } = await asc.main([`${folder}/assembly/index.ts`, ...options.flat()], {
    stderr: process.stderr,
    transforms: [InlineMore],
    writeFile(_name, contents) {
      binary = Buffer.from(contents);
    },
  });
  if (error) throw error;

  const target = join(root, folder, 'kernel.generated.ts');
  const origin = process.argv.includes('--names') ? 'for a profiler' : `from ${kernelFingerprint()}`;
  const source = `// Written by scripts/build-wasm.mjs ${origin}.\nexport const KERNEL_BASE64: string = '${binary.toString('base64')}';\n`;
  writeFileSync(`${target}.partial`, source);
  renameSync(`${target}.partial`, target);
}
