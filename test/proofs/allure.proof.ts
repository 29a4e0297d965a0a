import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { hasJava } from '../../reports/allure/render.js';
import { verifyRun } from '../../reports/folder/verify.js';
import { cli } from '../support/cli.js';
import { AWKWARD_TEXT, checkRecord, failingScenario, runRecord, scenarioRecord, sealedRun } from '../support/runs.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
const tonight = folder.path('tonight');

beforeAll(async () => {
  for (const day of [1, 2])
    await sealedRun(folder.path(`night ${day}`), runRecord({ started: `2026-02-0${day}T02:00:00Z` }));
  await sealedRun(folder.path('another rig'), runRecord({ started: '2026-02-03T02:00:00Z', simulated: false }));
  const scenarios = [
    { ...failingScenario('ranging'), purpose: AWKWARD_TEXT },
    scenarioRecord('good'),
    scenarioRecord('rig', { verdict: 'error', causes: ['timed out'] }),
    scenarioRecord('near', { checks: [checkRecord({ verdict: 'inconclusive', reason: 'too uncertain' })] }),
  ];
  await sealedRun(tonight, runRecord({ scenarios }));
});

/** The data files that Allure packs into its one page. */
function packedFiles(page: string) {
  const entries = [...readFileSync(page, 'utf8').matchAll(/d\(["']([^"']+\.json)["'],\s*["']([^"']*)["']\)/g)];
  return new Map(entries.map(([, name, data]) => [name, JSON.parse(Buffer.from(data, 'base64').toString())]));
}

it.skipIf(!hasJava())(
  'is rendered by Allure with steps, attachments, categories and the history of earlier runs',
  async () => {
    const { code, stdout, stderr } = await cli(['report', tonight, '--allure']);
    expect(code, stderr).toBe(0);
    const files = packedFiles(stdout.trim().split('\n').at(-1));
    expect(files.get('widgets/summary.json').statistic).toMatchObject({
      passed: 1,
      failed: 1,
      broken: 1,
      unknown: 1,
      total: 4,
    });
    expect(files.get('widgets/environment.json')).toContainEqual({ name: 'simulated', values: ['true'] });
    expect(files.get('widgets/history-trend.json').map(({ data }) => data.total)).toEqual([4, 1, 1]);
    const categories = files.get('data/categories.json').children.map(({ name }) => name);
    expect(categories.sort()).toEqual(['Device failures', 'Rig errors', 'Too near the limit to decide']);

    const ranging = [...files].find(
      ([name, data]) => name.startsWith('data/test-cases/') && data.name === 'ranging',
    )[1];
    expect(ranging.extra.history.items.map(({ status }) => status)).toEqual(['passed', 'passed']);
    expect(ranging.parameters).toEqual([{ name: 'epochs', value: '200' }]);
    expect(ranging.testStage.steps.map(({ name, status }) => `${name} ${status}`)).toEqual([
      'capture passed',
      'Check rangeError: 3 m failed',
    ]);
    expect(ranging.testStage.attachments.map(({ type }) => type)).toEqual(['text/csv', 'image/svg+xml']);
    expect(ranging.descriptionHtml).not.toContain('<script');
    expect((await verifyRun(tonight)).problems).toEqual([]);
  },
);

it('says what to install when Java is missing', async () => {
  const env = { ...process.env, JAVA_HOME: folder.path('no java') };
  expect(await cli(['report', tonight, '--allure'], { env })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('install Java'),
  });
});
