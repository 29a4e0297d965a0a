// The manual's commands and links. `proofs/manual.proof.ts` runs its examples.

import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createProgram } from '../bench/cli/program.js';
import { DEFAULT_SHEET, PROMISE_NAMES } from '../reports/record/data-sheet.js';
import { REASONS } from '../reports/record/set-aside.js';
import { promiseText } from '../reports/record/wording.js';
import { commandsOn, PAGES } from './support/manual.js';

describe.each(PAGES)('%s', (page) => {
  it('shows only commands and flags that exist', async () => {
    for (const { line, args } of commandsOn(page)) {
      const program = createProgram();
      for (const command of program.commands) command.action(() => {});
      await expect(program.parseAsync(args, { from: 'user' }), line).resolves.toBeDefined();
    }
  });

  it('links only to files and headings that exist', () => {
    for (const [, path, heading] of readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      expect(existsSync(target), target).toBe(true);
      if (!heading) continue;
      const titles = readFileSync(target, 'utf8').match(/(?<=^#+ ).*/gm);
      expect(
        titles.map((title) =>
          title
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-'),
        ),
      ).toContain(heading);
    }
  });
});

it("states the judge's reasons and the data sheet's defaults as the code has them", () => {
  const page = readFileSync('docs/judge.md', 'utf8');
  for (const [reason, { when, owed }] of Object.entries(REASONS))
    expect(page).toContain(`| ${reason} | ${when} | ${owed} |`);
  for (const name of PROMISE_NAMES)
    expect(page.split('\n').find((line) => line.startsWith(`| \`${name}\``))).toContain(
      `| ${promiseText(DEFAULT_SHEET, name)} |`,
    );
});
