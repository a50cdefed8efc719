import fc from 'fast-check';
import { expect, test } from 'vitest';
import { briefPorts } from '../../../src/features/containers/compact/ports.ts';
import { renderCompact } from '../../../src/features/containers/compact/table.ts';
import { displayWidth } from '../../../src/format/width.ts';
import { runOnFakeEngine } from '../../support/fake-state.ts';
import { holds } from '../../support/properties.ts';

const port = (IP, PublicPort, PrivatePort, Type = 'tcp') => ({ IP, PublicPort, PrivatePort, Type });
const twins = (...rest) => [port('0.0.0.0', ...rest), port('::', ...rest)];
const container = (name, Status, Ports = [], Image = 'busybox', State = 'running') => ({
  ...{ Id: '0123456789abcdef', Names: [`/${name}`], Image, ImageID: 'sha256:1', Command: 'serve' },
  ...{ Created: Date.now() / 1000 - 7200, State, Status, Ports },
});
const ROWS = [
  container(
    'shop-frontend-1',
    'Up 2 hours (healthy)',
    [...twins(8080, 80), ...twins(8443, 443)],
    'ghcr.io/example/frontend:12',
  ),
  container('job', 'Exited (1) About an hour ago', [], 'busybox', 'exited'),
];
const render = (width, rows = ROWS, color = false) => renderCompact(rows, { width, color, size: false });

test.for([
  [twins(8080, 80), ['8080->80']],
  [[port('127.0.0.1', 53, 53, 'udp'), port('::1', 53, 53, 'udp')], ['127.0.0.1:53->53/udp']],
  [
    [port('0.0.0.0', 32768, 80), port('::', 32769, 80)],
    ['32768->80', '[::]:32769->80'],
  ],
  [[...twins(7000, 8000), ...twins(7001, 8001), ...twins(7002, 8002)], ['7000-7002->8000-8002']],
  [
    [...twins(7005, 8000), ...twins(7001, 8001)],
    ['7001->8001', '7005->8000'],
  ],
  [
    [port(undefined, undefined, 22), port('', 9000, 9000), ...twins(53, 53, 'udp'), ...twins(54, 54)],
    ['53->53/udp', '54->54', '9000->9000', '22/tcp'],
  ],
])('the ports %# are described as %j', ([ports, described]) => {
  expect(briefPorts(ports)).toEqual(described);
});

test('COMMAND, CREATED, ID and IMAGE are dropped in that order', () => {
  const headers = Array.from({ length: 100 }, (_, less) =>
    render(140 - less)
      .split('\n')[0]
      .replace(/ +/g, ' '),
  );
  expect([...new Set(headers)]).toEqual([
    'NAME ID IMAGE COMMAND CREATED STATUS PORTS',
    'NAME ID IMAGE CREATED STATUS PORTS',
    'NAME ID IMAGE STATUS PORTS',
    'NAME IMAGE STATUS PORTS',
    'NAME STATUS PORTS',
    'NAME STATUS',
  ]);
});

test('at 60 columns, the image and the status are shortened and the ports are folded', () => {
  expect(render(60)).toBe(`NAME             IMAGE          STATUS             PORTS
shop-frontend-1  …/frontend:12  Up 2h (healthy)    8080->80
                                                   8443->443
job              busybox        Exited (1) 1h ago
`);
});

test('colour is added to the status, and changes nothing else', () => {
  const painted = render(80, ROWS, true);
  expect(painted).toContain('\x1b[32mUp 2h (healthy)\x1b[0m');
  expect(painted).toContain('\x1b[31mExited (1) 1h ago\x1b[0m');
  expect(['\x1b[32m', '\x1b[31m', '\x1b[0m'].reduce((text, code) => text.replaceAll(code, ''), painted)).toBe(
    render(80),
  );
});

test('every line fits, and every name and port is shown whole', () => {
  const number = fc.integer({ min: 1, max: 65535 });
  const anyPort = fc
    .tuple(fc.constantFrom('0.0.0.0', '::', '192.168.100.200'), number, number)
    .map((args) => port(...args));
  const anyRow = fc
    .tuple(
      fc.stringMatching(/^[a-z][a-z-]{1,38}$/),
      fc.constantFrom('Up 59 minutes (health: starting)', 'Restarting (137) Less than a second ago', 'Created'),
      fc.array(anyPort, { maxLength: 6 }),
      fc.stringMatching(/^([a-z]{1,20}\/){0,3}[a-z]{1,40}$/),
    )
    .map((args) => container(...args));
  holds(
    fc.property(fc.array(anyRow, { maxLength: 4 }), fc.integer({ min: 40, max: 200 }), (rows, width) => {
      const text = render(width, rows);
      expect(text.split('\n').filter((line) => displayWidth(line) > width)).toEqual([]);
      const wanted = rows.flatMap(({ Names, Ports }) => [Names[0].slice(1), ...briefPorts(Ports)]);
      expect(text.split(/[\s,]+/)).toEqual(expect.arrayContaining(wanted));
    }),
  );
});

test.for(['--quiet', '--no-trunc', '--format json'])('--compact conflicts with %s', async (flag) => {
  expect(await runOnFakeEngine(`ps --compact ${flag}`, {})).toMatchObject({
    stderr: `conflicting options: cannot specify both --compact and ${flag.split(' ')[0]}\n`,
    exitCode: 1,
  });
});
