import { readdirSync } from 'node:fs';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { findChromium, QUIET_FLAGS } from '../reports/pdf/chromium.js';
import { readRun } from '../reports/record/read.js';
import { scratch } from './support/scratch.js';
import {
  EPOCHS_AT_PLACE,
  GUIDED_SCENARIO,
  HOSTILE,
  MOVE,
  PATIENCE,
  POSITION,
  type RunningStation,
  servers,
} from './support/station.js';

const executablePath = findChromium();
const folder = scratch();
const { station: startStation } = servers();

// The tests follow one visit to one station, in order.
describe.skipIf(!executablePath)('the station in Chromium', () => {
  let station: RunningStation;
  let browser: Browser;
  let page: Page;
  const troubles: string[] = [];

  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  const region = (name: string) => page.getByRole('region', { name, exact: true });
  const shows = (text: string | RegExp, within = page.locator('body')) => within.getByText(text).first().waitFor();
  const numbers = async (selector: string) =>
    (await page.locator(selector).allTextContents()).map((text) => Number(text.replace('−', '-')));
  const east = () => numbers('.fixes tbody tr:first-child td');
  const expectEast = (x: number) => expect.poll(east, PATIENCE).toEqual([expect.closeTo(x, 0), expect.closeTo(x, 0)]);
  /** The mean column of the plan's pixels that have the firmware's colour. */
  const markerColumn = () =>
    page.getByLabel('Plan').evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const columns = [];
      for (let i = 0; i < data.length; i += 4)
        if (data[i] === 0xff && data[i + 1] === 0xb3 && data[i + 3] === 0xff) columns.push((i / 4) % canvas.width);
      return columns.reduce((sum, column) => sum + column, 0) / columns.length;
    });
  const open = async (url: string) => {
    const opened = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    opened.setDefaultTimeout(PATIENCE.timeout);
    opened.on('pageerror', (error) => troubles.push(error.message));
    opened.on('request', (request) => request.url().startsWith(station.url.origin) || troubles.push(request.url()));
    await opened.goto(url);
    return opened;
  };

  beforeAll(async () => {
    [station, browser] = await Promise.all([
      startStation([folder.write('guided.ts', GUIDED_SCENARIO), '--runs', folder.path('runs')]),
      chromium.launch({ executablePath, args: [...QUIET_FLAGS, '--enable-unsafe-swiftshader'] }),
    ]);
    page = await open(station.url.href);
  });
  afterAll(() => browser?.close());

  it('opens on the site, with RF off, no lock claimed and the token out of sight', async () => {
    await shows('Example building');
    await shows('Read back at', region('RF state'));
    await shows('not read yet', region('Reference lock'));
    expect(await page.locator('.lamp.locked').count()).toBe(0);
    expect(page.url()).toBe(`${station.url.origin}/`);
  });

  it('runs a scenario and shows its track, signal and checks', async () => {
    await page.getByLabel('guided').check();
    await press('Run');
    await shows(`Confirm ${HOSTILE}`, page.getByRole('alertdialog'));
    await expectEast(POSITION.x);
    await shows('RF is on');
    await shows('pass', region('Run'));
    await shows('B − A', region('Clock difference'));
    // The scene's nominal level is some 30 dB above the noise.
    await expect.poll(() => numbers('.snr'), PATIENCE).toEqual(Array(8).fill(expect.closeTo(30, -1)));
    expect(await page.locator('.chart canvas').count()).toBe(3);
    expect(await page.locator('.lamp.locked').allTextContents()).toEqual(['generator-a', 'generator-b', 'rubidium']);
  });

  it("keeps users' text as text", async () => {
    expect(await page.locator('.position .name').textContent()).toBe(HOSTILE);
    expect(await page.locator('.check span').textContent()).toBe(`offset (${HOSTILE})`);
    expect(await page.locator('body :is(img, script)').count()).toBe(0);
  });

  it('finds the run, its track and its prompt again after a reload, and goes on when that is answered', async () => {
    await page.reload();
    await expectEast(POSITION.x);
    await expect.poll(markerColumn, PATIENCE).toBeGreaterThan(0);
    const before = await markerColumn();
    await press('Done');
    await shows('Confirm second');
    await expectEast(POSITION.x + MOVE);
    await expect.poll(markerColumn, PATIENCE).toBeGreaterThan(before + 10);
  });

  it('lets a page without the token watch, and says that it cannot command', async () => {
    const guest = await open(station.url.origin);
    await guest.getByText('View only').waitFor();
    expect(await guest.getByRole('button', { name: 'Done' }).isDisabled()).toBe(true);
    await guest.getByRole('button', { name: 'RF off' }).click();
    await guest.getByText('Not done: commands need the token').waitFor();
    await guest.close();
  });

  it('stops the run, and opens its report', async () => {
    await press('Stop');
    await shows('RF is off');
    const [report] = await Promise.all([
      page.context().waitForEvent('page'),
      page.getByRole('link', { name: 'Report' }).click(),
    ]);
    expect(await report.locator('.verdict strong').textContent()).toBe('aborted');
    await report.close();
    const { causes, scenarios } = readRun(folder.path('runs', readdirSync(folder.path('runs'))[0]));
    expect(causes).toEqual(['stopped at the station']);
    expect(scenarios[0].checks.map(({ verdict }) => verdict)).toEqual(['pass', 'pass']);
  });

  it('plays the stored run back with a slider', async () => {
    await press('History');
    await shows('aborted', region('Past runs'));
    await press('Play guided');
    await shows(`1 / ${2 * EPOCHS_AT_PLACE}`);
    await expectEast(POSITION.x);
    await page.getByRole('slider').fill(String(2 * EPOCHS_AT_PLACE - 1));
    await expectEast(POSITION.x + MOVE);
    await shows('Truth');
    await region('Delay profile').locator('canvas').waitFor();
    await press('Control');
  });

  it('walks through the building in the live view until RF off is pressed, and stores nothing', async () => {
    const north = async () => (await numbers('.fixes tbody tr:nth-child(2) td'))[0];
    await press('Live view');
    // From the entrance at y = −8 m towards the hall.
    await expect.poll(north, PATIENCE).toBeLessThan(-5);
    await expect.poll(north, PATIENCE).toBeGreaterThan(-5);
    await shows('Chain B');
    await press('RF off');
    await shows('Idle');
    await shows('Read back at', region('RF state'));
    expect(readdirSync(folder.path('runs'))).toHaveLength(1);
  });

  it('selects floors, and turns the site in 3D', async () => {
    await page.getByLabel('Floor').selectOption('Second floor');
    await expect.poll(() => page.locator('.floor').textContent(), PATIENCE).toBe('Second floor');
    await press('Site');
    await press('3D');
    const mark = page.locator('.mark', { hasText: 'TM1' });
    const before = await mark.boundingBox();
    await page.locator('.space').dragTo(page.locator('.space'), { targetPosition: { x: 250, y: 200 } });
    await expect.poll(async () => Math.abs((await mark.boundingBox()).x - before.x), PATIENCE).toBeGreaterThan(20);
  });

  it('says so where there is no WebGL', async () => {
    await press('2D');
    await page.evaluate(() => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (kind) {
        return kind === '2d' ? getContext.call(this, kind) : null;
      };
    });
    await press('3D');
    await shows('needs a browser with WebGL');
  });

  it('claims no RF state once the station is gone, and has thrown and fetched nothing foreign', async () => {
    station.child.kill('SIGTERM');
    await shows('The station does not answer');
    await shows('RF not read');
    expect(troubles).toEqual([]);
  });
});
