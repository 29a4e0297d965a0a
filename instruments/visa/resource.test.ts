import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ResourceError } from '../errors.js';
import { parseResource } from './resource.js';

const host = 'a.example';

test.each([
  ['TCPIP::a.example::5025::SOCKET', { transport: 'socket', host, port: 5025 }],
  [' tcpip0::a.example::23::socket ', { transport: 'socket', host, port: 23 }],
  ['TCPIP::[::1]::5025::SOCKET', { transport: 'socket', host: '::1', port: 5025 }],
  ['TCPIP::a.example', { transport: 'vxi11', host, device: 'inst0' }],
  ['TCPIP::a.example::INSTR', { transport: 'vxi11', host, device: 'inst0' }],
  ['TCPIP1::a.example,1024::inst1::INSTR', { transport: 'vxi11', host, port: 1024, device: 'inst1' }],
  ['TCPIP::a.example::gpib0,5::INSTR', { transport: 'vxi11', host, device: 'gpib0,5' }],
  ['TCPIP::a.example::usb0[12::34::SN::0]::INSTR', { transport: 'vxi11', host, device: 'usb0[12::34::SN::0]' }],
  ['TCPIP::a.example::HiSLIP0', { transport: 'hislip', host, port: 4880, device: 'hislip0' }],
  ['TCPIP::A.example::INST0::INSTR', { transport: 'vxi11', host: 'A.example', device: 'inst0' }],
  ['TCPIP::a.example::GPIB0,5::INSTR', { transport: 'vxi11', host, device: 'gpib0,5' }],
  ['TCPIP::127.000.000.010::5025::SOCKET', { transport: 'socket', host: '127.0.0.10', port: 5025 }],
  ['TCPIP::127.008.019.099', { transport: 'vxi11', host: '127.8.19.99', device: 'inst0' }],
  ['TCPIP::127.000.000.010::hislip0', { transport: 'hislip', host: '127.0.0.10', port: 4880, device: 'hislip0' }],
  ['TCPIP::a.example::hislip1,4881::INSTR', { transport: 'hislip', host, port: 4881, device: 'hislip1' }],
  ['ASRL/dev/serial/by-path/pci-0:1 a::INSTR', { transport: 'serial', path: '/dev/serial/by-path/pci-0:1 a' }],
  ['ASRLCOM12::INSTR', { transport: 'serial', path: 'COM12' }],
])('reads %s', (text, resource) => {
  expect(parseResource(text)).toEqual(resource);
});

test('serial port numbers start at 1 on every platform', () => {
  expect(parseResource('ASRL3::INSTR', 'win32')).toMatchObject({ path: 'COM3' });
  expect(parseResource('ASRL3::INSTR', 'linux')).toMatchObject({ path: '/dev/ttyS2' });
});

test.each([
  ['USB0::0x0957::0x1F01::MY1::INSTR', 'LAN port'],
  ['GPIB0::19::INSTR', 'TCPIP::gateway::gpib0,ADDRESS::INSTR'],
  ['TCPIP::a.example::5025', 'TCPIP::a.example::PORT::SOCKET'],
  ['TCPIP::a.example::SOCKET', 'TCPIP::a.example::PORT::SOCKET'],
  ['TCPIP::a.example::70000::SOCKET', 'from 1 to 65535'],
  ['TCPIP::a.example::hislip0,x', 'from 1 to 65535'],
  ['TCPIP::127.0.010::INSTR', 'four numbers'],
  ['TCPIP::127.0.0.256::INSTR', 'four numbers'],
  ['ASRL0::INSTR', 'numbered from 1'],
  ['ASRL::INSTR', 'not a VISA resource string'],
  ['a.example:5025', 'not a VISA resource string'],
  ['', 'not a VISA resource string'],
])('refuses "%s" with advice', (text, advice) => {
  expect(() => parseResource(text)).toThrow(ResourceError);
  expect(() => parseResource(text)).toThrow(advice);
});

test('any string gives a usable address or a ResourceError', () => {
  const token = fc.constantFrom('::', ',', '[', ']', host, '0', '5025', '99999', 'SOCKET', 'INSTR', 'hislip0', ' ');
  const text = fc.tuple(fc.constantFrom('TCPIP::', `TCPIP::${host}`, 'ASRL', ''), fc.array(token, { maxLength: 6 }));
  fc.assert(
    fc.property(text, ([head, tokens]) => {
      try {
        const { port = 1 } = parseResource(head + tokens.join('')) as { port?: number };
        return Number.isInteger(port) && port >= 1 && port <= 65535;
      } catch (error) {
        return error instanceof ResourceError;
      }
    }),
    { numRuns: 2000 },
  );
});
