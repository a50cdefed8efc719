import { expect, test } from 'vitest';
import { parseAddresses, parsePortPairs } from '../../../src/features/forward/ports.ts';
import { runOnFakeEngine } from '../../support/fake-state.ts';

test.for([
  ['80', 80, 80],
  ['8080:80', 8080, 80],
  [':80', 0, 80],
  ['0:80', 0, 80],
  ['65535:80/tcp', 65535, 80],
])('%s forwards local port %i to port %i', ([text, local, remote]) => {
  expect(parsePortPairs([text])).toEqual([{ local, remote }]);
});

test.for([
  ['', 'expected PORT, LOCAL:REMOTE or :REMOTE'],
  ['8080:', 'expected PORT'],
  ['http', 'expected PORT'],
  ['8000-8010:80', 'expected PORT'],
  ['0', 'ports go from 1 to 65535'],
  ['65536:80', 'ports go from 1 to 65535'],
  [':65536', 'ports go from 1 to 65535'],
  ['53/udp', 'only TCP can be forwarded'],
  ['0.0.0.0:8080:80', 'give the address to listen on with --address'],
  ['[::1]:8080:80', 'give the address to listen on with --address'],
])('the port %j is refused: %s', ([text, reason]) => {
  expect(() => parsePortPairs([text])).toThrow(`invalid port "${text}": ${reason}`);
});

test('a local port may not be given twice, but a free one may be asked for twice', () => {
  expect(() => parsePortPairs(['80', '80:81'])).toThrow('the local port 80 is given twice');
  expect(parsePortPairs([':80', ':80'])).toHaveLength(2);
});

test.for([
  [[], ['127.0.0.1']],
  [['localhost'], ['127.0.0.1', '::1']],
  [
    ['10.0.0.1,[0:0::1]', '::1', '10.0.0.1'],
    ['10.0.0.1', '::1'],
  ],
])('--address %j listens on %j', ([values, ips]) => {
  expect(parseAddresses(values).map(({ ip }) => ip)).toEqual(ips);
});

test.for([
  ['', 'is a shell variable unset?'],
  ['127.0.0.1,', 'is a shell variable unset?'],
  ['example.com', 'expected an IP address or localhost'],
])('--address %j is refused', ([value, reason]) => {
  expect(() => parseAddresses([value])).toThrow(reason);
});

test.for(['debug web', 'port-forward web :80'])('%s refuses an engine with Windows containers', async (line) => {
  const routes = { 'GET /containers/web/json': { Id: 'id', Name: '/web' }, 'GET /version': { Os: 'windows' } };
  expect(await runOnFakeEngine(line, routes)).toEqual({
    stdout: '',
    stderr: `${line.split(' ')[0]} works only with Linux containers\n`,
    exitCode: 1,
    changes: [],
  });
});
