import { describe, expect, test } from 'vitest';
import {
  cutAfter,
  fakeEngine,
  fakeEngineInProcess,
  frame,
  never,
  plainContainer,
  refusal,
} from '../../support/fake-engine.ts';

const page = (status) => (response) =>
  response.writeHead(status, { 'content-type': 'text/html' }).end('<h1>Bad Gateway</h1>');
const PATH_STAT = btoa('{"mode":420,"linkTarget":""}');

const FAULTS = {
  'is truncated': [cutAfter('\x01\0'), /unexpected EOF/],
  'is not HTTP': [(response) => response.socket.end('nonsense\r\n\r\n'), /malformed reply/],
  'is malformed': [(response) => response.end('{"half'), /malformed reply|Unrecognized input|unexpected EOF/],
  'is an error page': [page(502), /Bad Gateway/],
  'is an error page with status 200': [page(200), /Bad Gateway/],
};

const COMMANDS = [
  'ps',
  'logs one',
  'logs one one2',
  'wait one',
  'events',
  'stats one',
  'pull x',
  'push x',
  'load -i /dev/null',
  'import /dev/null',
  'build .',
  'save -o out x',
  'export -o out one',
  'cp one:/f out',
  'service logs app',
];

describe.each(Object.entries(FAULTS))('when the reply %s', (_, [fault, message]) => {
  test('every streaming command reports it, fails, and leaves no file', async () => {
    const engine = await fakeEngineInProcess({
      'GET /containers/one/json': plainContainer,
      'GET /containers/one2/json': { ...plainContainer, Id: 'c2' },
      'GET /services/app': { Spec: { TaskTemplate: {}, Mode: {} } },
      '*': (response) => fault(response.setHeader('x-docker-container-path-stat', PATH_STAT)),
    });
    const output = await engine.sh(
      `touch Dockerfile; ${COMMANDS.map((command) => `status docker ${command}`).join('; ')}; ls -A . $TMPDIR`,
    );
    const reports = output.split('[exit 1]\n');
    expect(reports.pop()).toBe('.:\nDockerfile\n\n<root>/tmp:\n');
    expect(reports).toEqual(COMMANDS.map(() => expect.stringMatching(message)));
    expect(output).not.toMatch(/^ +at |unexpected failure/m);
  });
});

test('output that arrived before a failure is still printed', async () => {
  const engine = await fakeEngineInProcess({
    'GET /containers/one/json': plainContainer,
    'GET /containers/c1/logs': cutAfter(frame(1, 'one\n')),
    'POST /images/create': Buffer.from('{"status":"begun"}\n{"errorDetail":{"message":"no room"}}\n'),
  });
  expect(await engine.sh("fails_with 'unexpected EOF' docker logs one; status docker pull x:1")).toBe(
    'one\n[exit 1]\nbegun\nno room\n[exit 1]\n',
  );
});

test('a hijacked call reports the reason for a refusal, and keeps the bytes that arrive with the upgrade response', async () => {
  const upgrade = Buffer.from('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n');
  const answers = [
    'HTTP/1.1 409 Conflict\r\nContent-Length: 18\r\n\r\n{"message":"busy"}',
    Buffer.concat([upgrade, frame(1, 'first\n'), frame(1, 'cut').subarray(0, 3)]),
  ];
  const engine = await fakeEngineInProcess({
    'POST /containers/one/exec': { Id: 'e' },
    'POST /exec/e/start': (socket) => socket.end(answers.shift()),
  });
  expect(await engine.sh("status docker exec one x; fails_with 'unexpected EOF' docker exec one x")).toBe(
    'Error response from daemon: busy\n[exit 1]\nfirst\n[exit 1]\n',
  );
});

test('an endless progress line is refused', async () => {
  const engine = await fakeEngineInProcess({
    'POST /images/create': (response) => response.write(Buffer.alloc(17 * 1024 * 1024, 'x')),
  });
  expect(await engine.sh('docker pull -q x')).toContain('longer than the limit of 16 MiB');
});

test('a request that times out is not sent again, and the error names the call, the endpoint and the timeout', async () => {
  const engine = await fakeEngineInProcess({ 'POST /containers/one/stop': never, 'POST /containers/two/stop': {} });
  expect(await engine.sh('status docker --request-timeout 1s stop -t 1 one two')).toBe(
    'two\ntimed out after 2s waiting for one to stop (POST /containers/one/stop) at <engine>; the request is not sent again, and may still complete\n[exit 1]\n',
  );
  expect(engine.callsTo('POST /containers/one/stop')).toHaveLength(1);
});

describe('doctor', () => {
  const codes = `--request-timeout 1s doctor --format '{{range .Findings}}{{.Code}} {{end}}'`;

  test('distinguishes a missing socket, a refused connection, an unresponsive engine and a permission error', async () => {
    const engine = await fakeEngine({ 'GET /_ping': never });
    const output = await engine.sh(`
      for host in unix:///none.sock unix://$PWD $DOCKER_HOST ftp://x; do status docker -H $host ${codes}; done
      mkdir -m 0 shut; $([ $(id -u) = 0 ] && echo setpriv --bounding-set -dac_override,-dac_read_search) docker -H unix://$PWD/shut/s ${codes}`);
    expect(output.replaceAll('\n[exit 1]', '')).toBe(
      'socket-missing\nconnection-refused\nengine-silent\nendpoint\npermission-denied\n',
    );
  });

  test('finds a leaking daemon and an unresponsive container, using only GET requests', async () => {
    const engine = await fakeEngineInProcess({
      'GET /version': { Version: '28', ApiVersion: '1.50' },
      'GET /info': { Containers: 2, ContainersRunning: 2, ContainersPaused: 0, NFd: 9000, NGoroutines: 1_500_000 },
      'GET /containers/json': [
        { Id: 'locked', Names: ['/locked'] },
        { Id: 'gone', Names: ['/gone'] },
      ],
      'GET /containers/locked/json': never,
      '*': refusal(404, 'gone'),
    });
    expect(await engine.sh(`status docker ${codes}`)).toBe(
      'descriptor-leak goroutine-leak container-silent\n[exit 1]\n',
    );
    expect(engine.calls.filter(({ route }) => !route.startsWith('GET'))).toEqual([]);
  });
});
