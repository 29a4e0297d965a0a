import { truncateSync } from 'node:fs';
import { expect, it } from 'vitest';
import { rangeCapture } from '../bench/processing/range-capture.js';
import { InputError } from '../src/errors.js';
import { SigmfWriter } from '../src/formats/sigmf/write.js';
import { Random } from '../src/numerics/random.js';
import { addTone, digitise, RECEIVER, receive, withNoise } from './support/air.js';
import { cli } from './support/cli.js';
import { scratch } from './support/scratch.js';

const files = scratch();
const SIGNAL = receive(RECEIVER, [
  {
    transmitter: 2,
    paths: [
      [100, 1],
      [140, 2],
    ],
  },
  { transmitter: 5, paths: [[1000, 1]] },
]);

function writeCapture(name, epochs, samplesOf) {
  const writer = new SigmfWriter(files.path(name), RECEIVER, { datatype: 'i16' });
  for (let epoch = 0; epoch < epochs; epoch++) writer.append(samplesOf(epoch), epoch * 0.05);
  writer.close();
  return writer.metaPath;
}

function epochWithTone(amplitude, seed) {
  const samples = withNoise(SIGNAL, 30, new Random(seed));
  addTone(samples, RECEIVER, 448.58e6, amplitude);
  return digitise(samples, 500, 16);
}

const short = writeCapture('short', 2, (epoch) => epochWithTone(0, epoch));
const variety = [0, 0, 100, 0, 600, 0, 0].map(epochWithTone);
const long = writeCapture('long', 350, (epoch) => variety[epoch % 7]);

async function collect(path, options) {
  const epochs = [];
  for await (const epoch of rangeCapture(path, options)) epochs.push(epoch);
  return epochs;
}

it('prints a wrapped range for each transmitter heard, and nothing else', async () => {
  const { code, stdout, stderr } = await cli(['ranges', short]);
  expect([code, stderr]).toEqual([0, '']);
  const [header, ...rows] = stdout.trim().split('\n');
  expect(header).toBe('time,transmitter,range,sigma,snr');
  expect(rows.map((row) => row.split(',').slice(0, 3).map(Number))).toEqual(
    [0, 0.05].flatMap((time) => [
      [time, 2, expect.closeTo(100, 1)],
      [time, 5, expect.closeTo(1000 - 1534.937, 1)],
    ]),
  );
});

it('passes its settings to the classic profile', async () => {
  const { stdout } = await cli(['ranges', short, '--profile', 'classic', '--max-paths', '1', '--format', 'json']);
  expect(JSON.parse(stdout).find(({ transmitter }) => transmitter === 2).range).toBeCloseTo(140, -0.5);
});

it('says once how many epochs were jammed or clipped', async () => {
  const { stderr } = await cli(['ranges', long, '--threads', '2']);
  expect(stderr).toMatch(/clipping in 50 of 350 epochs/);
  expect(stderr).toMatch(/a jammer in 100 of 350 epochs, strongest at 448\.580 MHz/);
});

it('says when nothing was heard', async () => {
  const { code, stderr } = await cli(['ranges', writeCapture('silent', 1, () => new Int16Array(16384))]);
  expect(code).toBe(0);
  expect(stderr).toMatch(/no transmitter was heard/);
});

it.each([
  [['--frequency', '430M'], /short.sigmf-meta: the samples do not cover the ILT band/],
  [['--sensitivity', '0.1'], /settings of --profile classic/],
  [['--threads', '0'], /--threads/],
  [['--replica', 'absent.csv'], /absent\.csv/],
])('refuses %j with exit code 2', async (flags, cause) => {
  expect(await cli(['ranges', short, ...flags])).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(cause) });
});

it('gives the same epochs, paths and jammers on any number of threads', async () => {
  const progress = [];
  const threaded = await collect(long, { threads: 3, onProgress: (...report) => progress.push(report) });
  expect(threaded).toHaveLength(350);
  expect(threaded).toEqual(await collect(long, { threads: 1 }));
  expect(progress.at(-1)).toEqual([350, 350]);
});

it("passes on a worker's input error as one", async () => {
  const path = writeCapture('vanishing', 64, () => variety[0]);
  const ranging = collect(path, { threads: 2 });
  truncateSync(files.path('vanishing.sigmf-data'));
  await expect(ranging).rejects.toBeInstanceOf(InputError);
});
