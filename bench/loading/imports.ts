import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';

export interface SourceFile {
  /** Its path from the scenario's folder, with forward slashes. */
  name: string;
  text: Uint8Array;
}

export interface Source extends SourceFile {
  file: string;
  /** The files that it imports by a path, directly or through others. */
  modules: SourceFile[];
}

const IMPORTED_PATH = /(?:\bfrom|\bimport\s*\(?|\brequire\s*\()\s*['"`]((?:\.{1,2})?\/[^'"`\n]*|\.{1,2})['"`]/g;
const ENDINGS = ['.ts', '.mts', '.cts', '.tsx', '.js', '.mjs', '.cjs', '.json'];

export function readSource(path: string): Source {
  const file = resolve(path);
  const texts = new Map([[file, readFileSync(file)]]);
  for (const [importer, text] of texts) {
    for (const [, specifier] of text.toString().matchAll(IMPORTED_PATH)) {
      const found = moduleAt(resolve(dirname(importer), specifier));
      if (found && !texts.has(found)) texts.set(found, readFileSync(found));
    }
  }
  const [{ text }, ...modules] = [...texts].map(([one, text]) => ({
    name: relative(dirname(file), one).replaceAll(sep, '/'),
    text,
  }));
  return { file, name: basename(file), text, modules };
}

/** As the loader looks: the path itself, with an ending, as a folder, and `.js` standing for `.ts`. */
function moduleAt(path: string): string | undefined {
  const withEndings = [path, resolve(path, 'index')].flatMap((stem) => ENDINGS.map((ending) => stem + ending));
  return [path, path.replace(/\.([cm]?)js$/, '.$1ts'), ...withEndings].find(isModule);
}

function isModule(path: string): boolean {
  try {
    return ENDINGS.some((ending) => path.endsWith(ending)) && statSync(path).isFile();
  } catch {
    return false;
  }
}
