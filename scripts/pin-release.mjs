// Writes what a built checkout offers its users into a fixture folder: node scripts/pin-release.mjs CHECKOUT FOLDER
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { commandSurface } from './command-surface.mjs';

const [checkout, folder] = process.argv.slice(2).map((path) => resolve(path));
const dist = (file) => join(checkout, 'dist', file);
const RELATIVE = /(from |import\()['"](\.[^'"]+)\.js['"]/g;

/** Each declaration file that the entries reach, as an ambient module. Private members are no part of the offer. */
function declarations(entries) {
  const modules = new Set(entries);
  let text = '';
  for (const name of modules) {
    const body = readFileSync(dist(`${name}.d.ts`), 'utf8')
      .replace(/\/\*\*[\s\S]*?\*\/|^\s*(private|protected) .*;$|\bdeclare /gm, '')
      .replace(RELATIVE, (_, lead, path) => {
        const target = posix.join(posix.dirname(name), path);
        modules.add(target);
        return `${lead}'released/${target}'`;
      });
    text += `declare module 'released/${name}' {\n${body.replace(/\s*\n/g, '\n').trim()}\n}\n`;
  }
  return text;
}

const { exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const entries = Object.values(exports).flatMap(({ types }) => types?.replace(/^\.\/dist\/|\.d\.ts$/g, '') ?? []);
const { createProgram } = await import(pathToFileURL(dist('bench/cli/program.js')));

mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, 'declarations.d.ts'), declarations(entries));
writeFileSync(join(folder, 'commands.txt'), `${commandSurface(createProgram()).join('\n')}\n`);
