import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { utils, write } from '@e965/xlsx';
import { Random } from '../src/numerics/random.js';
import { SNAPSHOT_LENGTH, SNAPSHOT_RATE } from '../src/signal/plan.js';

const FORMATS = new URL('../dist/src/formats/', import.meta.url);
const random = new Random(1);

interface Reader {
  name: string;
  file: string;
  /** Rows, epochs or points of a usual file. */
  usual: number;
  write(path: string, count: number): void;
  module: string;
  /** An expression that reads `path` with the module, which is `reader`. */
  call: string;
}

function rows(header: string, row: (index: number) => string): Reader['write'] {
  return (path, count) => {
    writeFileSync(path, header);
    for (let done = 0; done < count; done += 10_000) {
      const block = Array.from({ length: Math.min(10_000, count - done) }, (_, i) => `${row(done + i)}\n`);
      appendFileSync(path, block.join(''));
    }
  };
}

function writeSigmf(path: string, epochs: number): void {
  const captures = Array.from({ length: epochs }, (_, epoch) => ({
    'core:sample_start': epoch * SNAPSHOT_LENGTH,
    'core:global_index': epoch * 1e7,
    'core:frequency': 420e6,
  }));
  writeFileSync(
    path,
    JSON.stringify({ global: { 'core:datatype': 'ri16_le', 'core:sample_rate': SNAPSHOT_RATE }, captures }),
  );
  const data = path.replace(/meta$/, 'data');
  writeFileSync(data, '');
  truncateSync(data, 2 * SNAPSHOT_LENGTH * epochs);
}

function writeWorkbook(path: string, count: number): void {
  const cells = Array.from({ length: count }, (_, i) => [(i >> 3) / 20, (i % 8) + 1, random.normal(0, 300)]);
  const book = utils.book_new(utils.aoa_to_sheet([['time', 'transmitter', 'range'], ...cells]), 'Ranges');
  writeFileSync(path, write(book, { type: 'buffer', compression: true }));
}

const RANGES: Reader = {
  name: 'ranges',
  file: 'ranges.csv',
  usual: 100_000,
  write: rows(
    'time,transmitter,range,snr\n',
    (i) => `${(i >> 3) / 20},${(i % 8) + 1},${random.normal(0, 300).toFixed(3)},25.1`,
  ),
  module: 'tracks/ranges.js',
  call: 'reader.readRanges(path)',
};

const READERS: Reader[] = [
  {
    name: 'SigMF, every epoch',
    file: 'capture.sigmf-meta',
    usual: 2000,
    write: writeSigmf,
    module: 'capture/capture.js',
    call: `{ const capture = reader.openCapture(path), values = new Float32Array(capture.epochLength);
      for (let epoch = 0; epoch < capture.epochCount; epoch++) capture.read(epoch, values); }`,
  },
  {
    name: 'scope CSV',
    file: 'scope.csv',
    usual: 140_000,
    write: rows('Second,Volt\n', (i) => `${(i * 8e-10).toExponential(6)},${random.normal(0, 1).toFixed(5)}`),
    module: 'capture/capture.js',
    call: 'reader.openCapture(path)',
  },
  RANGES,
  { ...RANGES, name: 'ranges in .xlsx', file: 'ranges.xlsx', usual: 10_000, write: writeWorkbook },
  {
    name: 'clock record',
    file: 'phase.txt',
    usual: 250_000,
    write: rows('', () => random.normal(0, 1e-8).toExponential(14)),
    module: 'clocks/clock-record.js',
    call: 'reader.readClockRecord(path)',
  },
  {
    name: 'NMEA',
    file: 'gps.log',
    usual: 20_000,
    write: rows('', () => '$GPGGA,120000,4830.000,N,01115.000,W,1,08,0.9,545.4,M,46.9,M,,'),
    module: 'tracks/nmea.js',
    call: 'reader.readNmea(path)',
  },
  {
    name: 'Touchstone',
    file: 'cable.s2p',
    usual: 10_000,
    write: rows('# kHz S MA R 50\n', (i) => `${i} 0.01 12.5 0.98 ${-(i % 360)} 0.98 ${-(i % 360)} 0.01 7.5`),
    module: 'networks/touchstone.js',
    call: 'reader.readTouchstone(path)',
  },
  {
    name: 'site in YAML',
    file: 'site.yaml',
    usual: 1000,
    write: rows('transmitters:\n', (i) => `  - {id: ${i}, x: ${i}, y: 2, z: 4}`),
    module: 'site/site.js',
    call: 'reader.readSite(path)',
  },
];

/** CPU seconds of the call and peak memory (MB) of a fresh process that makes it. */
function measure(module: string, call: string, path: string): { seconds: number; megabytes: number } {
  const program = `import * as reader from '${module}';
    import { readFileSync } from 'node:fs';
    const path = process.argv[1], before = process.cpuUsage();
    ${call};
    const { user, system } = process.cpuUsage(before);
    console.log(JSON.stringify({ seconds: (user + system) / 1e6, megabytes: process.resourceUsage().maxRSS / 1024 }));`;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', program, path], { encoding: 'utf8' }));
}

function report(reader: Reader, path: string, count: number): number {
  reader.write(path, count);
  const { seconds, megabytes } = measure(new URL(reader.module, FORMATS).href, reader.call, path);
  const size = `${count} (${(statSync(path.replace(/meta$/, 'data')).size / 1e6).toFixed(1)} MB)`;
  console.log(`  ${reader.name.padEnd(20)}${size.padEnd(20)}${seconds.toFixed(2)} s  ${megabytes.toFixed(0)} MB`);
  return seconds;
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'ilt-perf-'));
  try {
    console.log('Readers at a usual size and ten times that: CPU time, peak memory of the process');
    for (const reader of READERS) {
      const path = join(folder, reader.file);
      const [, seconds] = [1, 10].map((factor) => report(reader, path, factor * reader.usual));
      if (reader !== RANGES) continue;
      const peer = measure(import.meta.resolve('csv-parse/sync'), 'reader.parse(readFileSync(path))', path);
      console.log(
        `  ${''.padEnd(20)}${(seconds / peer.seconds).toFixed(2)} × the time csv-parse takes to split that file`,
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
