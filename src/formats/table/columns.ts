import type { Point } from '../../geodesy/types.js';
import type { Column, TableLayout } from './header.js';
import type { TextRecord } from './records.js';
import type { Table } from './table.js';

const layout = <Key extends string>(table: TableLayout<Key>): TableLayout<Key> => table;

const time: Column = {
  quantity: 'time',
  aliases: ['t', 'timestamp', 'zeit'],
  standIns:
    'datetime timeutc utctime timestamputc utc unixtime timestampunix localtime elapsedtime elapsed uhrzeit date'.split(
      ' ',
    ),
};
const date: Column = { standIns: ['datum', 'day'] };
const HEIGHT_NAMES = 'elevation elev el height h altitude alt orthoheight orthometricheight rl level höhe'.split(' ');
const POINT_NAMES = 'point pointid pointname pointno pointnumber pt ptid station punkt punktnummer no nr p'.split(' ');
const TRANSMITTER_NAMES = ['id', 'transmitter', 'transmitterid', 'tx', 'txid', 'tm', 'anchor', 'anchorid', 'sender'];
const transmitter: Column = { aliases: TRANSMITTER_NAMES, standIns: ['beacon', 'beaconid'] };
const x: Column = {
  quantity: 'length',
  aliases: ['east', 'easting'],
  standIns: ['e', 'eastings', 'rechtswert', 'ost'],
};
const y: Column = {
  quantity: 'length',
  aliases: ['north', 'northing'],
  standIns: ['n', 'northings', 'hochwert', 'nord'],
};
const z: Column = { quantity: 'length', aliases: ['up'], standIns: HEIGHT_NAMES };

export const RANGES_LAYOUT = layout({
  subject: 'ranges',
  columns: {
    time,
    date,
    transmitter,
    range: {
      quantity: 'length',
      aliases: ['pseudorange', 'distance'],
      standIns: ['dist', 'measuredrange', 'rawrange', 'rangeraw'],
    },
    sigma: { quantity: 'length', aliases: ['std', 'stddev'] },
    snr: { quantity: 'level' },
    pressure: { quantity: 'pressure', aliases: ['receiverpressure'] },
    reference_pressure: { quantity: 'pressure', aliases: ['refpressure', 'pressureref', 'pressurereference'] },
    temperature: { quantity: 'temperature', aliases: ['temp'] },
  },
  required: [['time', 'transmitter', 'range']],
});

export const TRUTH_LAYOUT = layout({
  subject: 'positions',
  columns: { time, date, x, y, z, status: {} },
  required: [['time', 'x', 'y', 'z']],
});

export const REPLICA_LAYOUT = layout({
  subject: 'a replica',
  columns: { transmitter, carrier: { quantity: 'count', aliases: ['k'] }, phase: { quantity: 'phase' } },
  required: [['transmitter', 'carrier', 'phase']],
});

export const SITE_LAYOUT = layout({
  subject: 'transmitters',
  columns: {
    id: { aliases: [...TRANSMITTER_NAMES, 'name'], standIns: POINT_NAMES },
    x,
    y,
    z,
    lat: { quantity: 'bearing', aliases: ['latitude'] },
    lon: { quantity: 'bearing', aliases: ['longitude', 'long', 'lng'] },
    height: {
      quantity: 'length',
      aliases: ['h', 'ellipsoidalheight', 'alt', 'altitude'],
      standIns: [...HEIGHT_NAMES, 'ellipsoidheight', 'z'],
    },
    chain: { aliases: ['chainid'] },
  },
  required: [
    ['id', 'x', 'y', 'z'],
    ['id', 'lat', 'lon', 'height'],
  ],
});

export function pointIn<Key extends string>(table: Table<Key | keyof Point>, row: TextRecord): Point {
  return { x: table.number(row, 'x'), y: table.number(row, 'y'), z: table.number(row, 'z') };
}
