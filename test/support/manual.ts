import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';

export const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const blocks = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```/gm)]
    .filter(([, tag]) => tag === language)
    .map(([, , code]) => code);

export function commandsOn(page) {
  const lines = blocks(page, 'sh').flatMap((code) => code.replaceAll('\\\n', ' ').split('\n'));
  return lines.flatMap((line) => {
    const match = /^(?:npx )?ilt-bench (.*?)(?: > (\S+))?(?: +(?:#|&&|\|).*)?$/.exec(line);
    return match
      ? [{ line, args: match[1].match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')), output: match[2] }]
      : [];
  });
}

export const programs = PAGES.flatMap((page) =>
  blocks(page, 'ts').map((code, i) => ({
    code,
    file: /^\/\/ (\S+\.ts)$/m.exec(code)?.[1] ?? `${basename(page, '.md')}-${i + 1}.ts`,
  })),
);
