import fc from 'fast-check';
import { encodeNmeaPacket } from 'nmea-simple';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { parseNmeaFix, readNmea } from './nmea.js';

const folder = scratch();

function read(...lines) {
  const warnings = [];
  return { fixes: readNmea(folder.write('gps.log', lines.join('\r\n')), (text) => warnings.push(text)), warnings };
}

const GGA = '$GPGGA,120000,4830.000,N,01115.000,W,1,08,0.9,545.4,M,46.9,M,,';
const RMC = '$GNRMC,120000,A,4830.000,N,01115.000,W,0,0,010120,,';
const FIX = { lat: 48.5, lon: -11.25, height: 592.3 };

const sentences = fc
  .record({
    talker: fc.constantFrom('GP', 'GN', 'GL', 'GA', 'GB', 'BD', 'IN'),
    latitude: fc.integer({ min: -89_000, max: 89_000 }).map((value) => value / 1000),
    longitude: fc.integer({ min: -179_000, max: 179_000 }).map((value) => value / 1000),
    altitudeMeters: fc.integer({ min: -400, max: 9000 }),
    geoidalSeperation: fc.integer({ min: -100, max: 100 }),
  })
  .map(({ talker, ...fix }) => ({
    fix,
    line: encodeNmeaPacket(
      { sentenceId: 'GGA', time: new Date(0), fixType: 'fix', satellitesInView: 8, ...fix },
      talker,
    ),
  }));

describe('parseNmeaFix', () => {
  it('decodes what another library encodes', () => {
    fc.assert(
      fc.property(sentences, ({ fix, line }) => {
        expect(parseNmeaFix(line)).toEqual({
          lat: expect.closeTo(fix.latitude, 6),
          lon: expect.closeTo(fix.longitude, 6),
          height: fix.altitudeMeters + fix.geoidalSeperation,
        });
      }),
    );
  });

  it('gives the right fix or none when a character changes or the line is cut', () => {
    fc.assert(
      fc.property(sentences, fc.nat(), fc.constantFrom(...'0189,.NS-'), ({ line }, place, character) => {
        const at = place % line.length;
        for (const damaged of [line.slice(0, at), line.slice(0, at) + character + line.slice(at + 1)]) {
          expect([undefined, parseNmeaFix(line)]).toContainEqual(parseNmeaFix(damaged));
        }
      }),
      { numRuns: 500 },
    );
  });

  it.each([GGA.replace(',1,08', ',0,08'), GGA.replace(',N,', ',,'), GGA.replace('4830', '4870'), RMC])(
    'has none for %s',
    (line) => {
      expect(parseNmeaFix(line)).toBeUndefined();
    },
  );
});

describe('readNmea', () => {
  it('counts a fix once, past comments, time stamps and broken lines', () => {
    const gns = '$GNGNS,120001,4830.000,N,01115.000,W,AN,08,0.9,545.4,46.9,,';
    const { fixes, warnings } = read(`# ${GGA}`, RMC, `12:00:00 ${GGA}`, `${GGA}*00`, GGA.slice(0, 30), gns);
    expect(fixes).toEqual([43_200, 43_201].map((time) => ({ ...FIX, time })));
    expect(warnings).toEqual([expect.stringMatching(/:4: left out 2 lines with a broken sentence/)]);
  });

  it('says when a height is not what it seems', () => {
    expect(read(GGA.replace('46.9', '')).warnings).toEqual([expect.stringMatching(/no geoid separation/)]);
    expect(read(RMC)).toMatchObject({
      fixes: [{ ...FIX, height: 0 }],
      warnings: [expect.stringMatching(/no heights/)],
    });
  });

  it('refuses a log without a fix', () => {
    expect(() => read('$GPGGA,,,,,,0,,,,,,,,')).toThrow(/has no fix/);
  });
});
