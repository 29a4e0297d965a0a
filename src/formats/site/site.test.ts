import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.js';
import { readSite, siteToYaml } from './site.js';

const folder = scratch();
const yaml = (...lines) => readSite(folder.write('site.yaml', lines.join('\n')));
const table = (...lines) => readSite(folder.write('site.csv', lines.join('\n')));
const ONE = 'transmitters: [{id: 1, x: 0, y: 0, z: 4, chain: A}]';

// One degree at 48° N on WGS84, from the radii of curvature.
const NORTH = 111_190.3;
const EAST = 74_625.4;

describe('a site table', () => {
  it('has one chain unless it names them, in any letter case', () => {
    expect(table('ID;X (mm);Y (mm);Z (mm)', 'TM1;1500;0;4000').transmitters).toEqual([
      { id: 'TM1', x: 1.5, y: 0, z: 4, chain: 'A' },
    ]);
    const { transmitters } = table('id,x,y,z,chain', '1,0,0,0,b', '2,0,0,0,B', '3,0,0,0,1');
    expect(transmitters.map(({ chain }) => chain)).toEqual(['b', 'b', '1']);
  });

  it('puts geodetic positions around the first one and keeps their height as z', () => {
    const { origin, transmitters } = table('id,lat,lon,height', '1,48,11,2', `2,48°0'3.6"N,11.001 E,5`);
    expect(origin).toEqual({ lat: 48, lon: 11, height: 0 });
    expect(transmitters[1].x).toBeCloseTo(EAST / 1000, 2);
    expect(transmitters[1].y).toBeCloseTo(NORTH / 1000, 2);
    expect(transmitters[1].z).toBeCloseTo(5, 2);
  });

  it.each(['Point,Northing,Easting,Elevation', 'Pt,N,E,H', 'Station,Y (m),X (m),Height (m)'])(
    'is a survey under %s',
    (head) => {
      expect(table(head, '7,5325000.5,697000,3').transmitters).toMatchObject([
        { id: '7', x: 697000, y: 5325000.5, z: 3 },
      ]);
    },
  );

  it('keeps to latitude and longitude where a grid has no z of its own', () => {
    expect(table('id,x,y,lat,lon,height', '1,5,6,48,11,2').origin).toMatchObject({ lat: 48 });
  });

  it.each(['48 30 36 S', 'S48 30.6', '-48:30:36.0', '48-30-36S', '−48d30m36s', '48º 30’ 36,0” S', "-48°30'36''"])(
    'takes the angle %s, as YAML does',
    (text) => {
      expect(table('id;lat;lon;height', `1;${text};11;0`).origin.lat).toBeCloseTo(-48.51, 12);
      expect(yaml('transmitters:', '- id: 1', `  lat: ${text}`, '  lon: 11', '  height: 0').origin.lat).toBeCloseTo(
        -48.51,
        12,
      );
    },
  );

  it('may be large if it names its unit', () => {
    expect(table('id,x (m),y (m),z (m)', '1,0,0,3', '2,30000,0,3').transmitters[1].x).toBe(30000);
  });

  it.each([
    [['id,x,y,z', '1,11,48,1', '2,11.0001,48,4', '3,11,48.0001,2'], /spans 0.1 mm, so x and y look like degrees/],
    [['id,x,y,z', '1,0,0,3000', '2,30000,0,3000'], /spans 30 km, so its numbers look like millimetres/],
    [['id,lat,lon,height', '1,48,11,0', '2,48,-11,0'], /look for a wrong digit, sign or unit/],
    [['id,lat,lon,height', '1,48 61 00 N,11,0'], /:2: lat is "48 61 00 N"/],
    [['id,x,y,z', '3,0,0,0', 'TM03,1,1,1'], /:3: transmitter "TM03" is listed twice/],
    [['id,x,y,z,chain', '1,0,0,0,A', '2,1,1,1,'], /:3: transmitter "2" has no chain/],
    [['id,lat,lon,height', '1,4807.038,11,0'], /:2: lat is 4807.038/],
    [['id,lat,lon,height', '1,48 E,11,0'], /:2: lat is "48 E"/],
    [['id,x,y,z', '1,1,1,1', 'Total,1,1,1'], /:3: "Total" is a spreadsheet's summary/],
  ])('refuses %j', (lines, message) => {
    expect(() => table(...lines)).toThrow(message);
  });
});

describe('a site in YAML', () => {
  it('reads back what siteToYaml wrote', () => {
    const metres = fc.double({ min: -1e4, max: 1e4, noNaN: true });
    const name = fc.stringMatching(/^\S(.{0,10}\S)?$/);
    const place = { x: metres, y: metres, z: metres };
    const line = fc.array(fc.tuple(metres, metres), { minLength: 3 });
    const site = fc.record(
      {
        name,
        origin: fc.constant({ lat: 48, lon: 11, height: 600 }),
        transmitters: fc
          .array(fc.record({ ...place, chain: fc.constantFrom('A', '1', 'no') }), { minLength: 1 })
          .map((list) => list.map((transmitter, i) => ({ id: `0${i}`, ...transmitter, x: transmitter.x / 1e5 + i }))),
        points: fc.array(fc.record({ name, ...place, uncertainty: fc.constant(0.02) }), { maxLength: 1 }),
        floors: fc.array(fc.record({ name, z: metres, outline: line, walls: fc.array(line) }), { maxLength: 2 }),
        area: fc.constant({ min: { x: 0, y: 0 }, max: { x: 1, y: 2 } }),
        barometerHeight: metres,
      },
      { requiredKeys: ['transmitters'] },
    );
    fc.assert(
      fc.property(site, (value) => {
        expect(yaml(siteToYaml(value))).toEqual(value);
      }),
      { numRuns: 30 },
    );
  });

  it('is told by its contents under another name', () => {
    expect(readSite(folder.write('site.txt', ONE)).transmitters).toEqual([{ id: '1', x: 0, y: 0, z: 4, chain: 'A' }]);
  });

  it('takes a floor from GeoJSON, in metres or in degrees', () => {
    const square = (x, y, size) =>
      [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
        [0, 0],
      ].map(([i, j]) => [x + i * size, y + j * size]);
    const plan = (...rings) => {
      const features = rings.map((ring) => ({ type: 'Feature', geometry: { type: 'Polygon', coordinates: [ring] } }));
      folder.write('plan.geojson', JSON.stringify({ type: 'FeatureCollection', features }));
      return yaml(ONE, 'origin: {lat: 48, lon: 11, height: 0}', 'floors: [{name: 0, z: 0, plan: plan.geojson}]')
        .floors[0];
    };
    expect(plan(square(1, 1, 2), square(0, 0, 9))).toEqual({
      name: '0',
      z: 0,
      outline: square(0, 0, 9).slice(0, 4),
      walls: [square(1, 1, 2)],
    });
    expect(plan(square(11, 48, 0.001)).outline[2]).toEqual([
      expect.closeTo(EAST / 1000, 2),
      expect.closeTo(NORTH / 1000, 2),
    ]);
    expect(() => plan(square(48, 11, 0.001))).toThrow(/longitude first/);
  });

  it.each([
    [['transmitters:', '- {id: 1, lat: 48 00 E, lon: 11, height: 0}'], /:2: .*lat.* an angle such as/],
    [['transmitters:', '- {id: 1, lat: 91, lon: 11, height: 0}'], /:2: .*lat.*90/],
    [['transmitters:', '- {id: 1, x: 0, y: 0}'], /:2: transmitters\[0\]: z is missing/],
    [[ONE, 'points:', '- {name: P, lat: 48, lon: 11, height: 0}'], /:3: .* needs an origin/],
    [[ONE, 'barometerHight: 4'], /:2: unknown key "barometerHight"; did you mean "barometerHeight"/],
  ])('refuses %j', (lines, message) => {
    expect(() => yaml(...lines)).toThrow(message);
  });
});
