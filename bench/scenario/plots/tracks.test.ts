import { expect, it } from 'vitest';
import { fixesPlot } from './tracks.js';

it("says in the firmware's own words why fixes are missing from their plot", () => {
  const position = { x: 0, y: 0, z: 0 };
  const fixes = [{ status: 'ok', position }, { status: 'diverged' }, { status: 'diverged' }, undefined];
  const epochs = fixes.map((fix, time) => ({ time, fix, ranges: [], truth: { position, signals: [] } }));
  expect(fixesPlot([{ label: 'Firmware', epochs, lacks: {} }]).caption).toBe(
    "Firmware: No fix in 3 of 4 epochs; the status was 'diverged' in 2, 'no answer' in 1.",
  );
});
