import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { openCapture } from '../capture/capture.js';
import { inspectFile } from '../inspect/inspect.js';
import { detectKind, holdsSamples } from './detect.js';

const folder = scratch();
const inspect = (name, content) => inspectFile(folder.write(name, content), {}, () => undefined);
const rows = (count, row) => Array.from({ length: count }, (_, i) => `${row(i)}\n`).join('');
const RANGES = rows(12, (i) => `${i >> 2},${(i % 4) + 1},${5.5 + i}`);

describe("a file's kind", () => {
  it.each([
    ['site.yaml', 'id,x,y,z\n1,0,0,3\n', 'site'],
    ['cable.s2p', 'Second,Volt\n0,1\n1e-9,2\n', 'waveform'],
    ['scope.isf', 'Second,Volt\n0,1\n1e-9,2\n', 'waveform'],
    ['gps.nmea', `time,transmitter,range\n${RANGES}`, 'ranges'],
    ['notes.csv', `${rows(210, (i) => `note ${i}: words`)}time,transmitter,range\n${RANGES}`, 'ranges'],
    ['wide.txt', 'time,TM1,TM2\n0,1,2\n', 'ranges'],
    ['scope.csv', 'time,TIE ns\n0,1\n1,2\n', 'clock'],
    ['phase.txt', 'LECROY\t1\tWaveform\nSegments\t1\tSegmentSize\t2\nTime\tAmpl\n0\t1\n1e-9\t2\n', 'waveform'],
    ['pasted.txt', 'transmitters:\u00a0\n\u00a0 - {id:\u00a01,\u00a0x: 0, y: 0, z: 3\u00a0}', 'site'],
  ])('comes from the contents of %s', async (name, content, kind) => {
    expect((await inspect(name, content)).kind).toBe(kind);
  });

  it('is ranges without their header, which is then the cause', async () => {
    await expect(inspect('bare.csv', RANGES)).rejects.toThrow(/:1: no header/);
  });

  it('is a capture only if the rows are close enough for samples', () => {
    const isCapture = (head, step) => {
      const path = folder.write('sheet.csv', head + rows(9, (i) => `${i * step},1,2,3`));
      return holdsSamples(path, detectKind(path), {});
    };
    expect([isCapture('', 1e-9), isCapture('time ns,A,B,C\n', 1), isCapture('XInc:,1e-9\n', 1)]).not.toContain(false);
    expect([isCapture('', 0.05), isCapture('time ms,A,B,C\n', 50)]).not.toContain(true);
  });

  function siglent(...version) {
    const scale = Buffer.from(Float64Array.of(500).buffer);
    return Buffer.concat([Buffer.from(Int32Array.of(...version, 1, 0, 0, 1).buffer), scale, Buffer.of(7)]);
  }

  it.each([
    ['Tektronix .wfm', Buffer.from('\x0f\x0f:WFM#003')],
    ['LeCroy .trc', Buffer.from('#9000001346WAVEDESC')],
    ['Siglent .bin', siglent()],
    ['Siglent .bin', siglent(2)],
    ['Siglent .bin', siglent(4, 4096)],
  ])('is named for a %s, with the way to export it', async (format, start) => {
    const bytes = Buffer.concat([start, Buffer.alloc(400)]);
    const message = new RegExp(`^(?!.*--datatype).*this is a ${format} waveform.*export it from the scope as CSV`);
    await expect(inspect('saved', bytes)).rejects.toThrow(message);
    expect(() => openCapture(folder.path('saved'))).toThrow(message);
  });
});
