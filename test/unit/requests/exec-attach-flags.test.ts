import { expect, test } from 'vitest';
import { fakeEngineInProcess, plainContainer } from '../../support/fake-engine.ts';
import { flagTable, own } from '../../support/flag-table.ts';

const UPGRADE = 'HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n';

/** Receives a socket when the call is hijacked, and a response when it is detached. */
const endAtOnce = (connection) => connection.end(connection.writeHead ? '' : UPGRADE);

const execRoutes = {
  'GET /containers/one/json': plainContainer,
  'POST /containers/one/exec': { Id: 'e' },
  'POST /exec/e/start': endAtOnce,
  'GET /exec/e/json': { Running: false, ExitCode: 0 },
};

flagTable({
  command: 'exec',
  args: 'one true',
  before: `echo 'A="1"' >vars`,
  routes: execRoutes,
  request: 'POST /containers/one/exec',
  rows: [
    ['--detach', { body: { AttachStdout: false, AttachStderr: false } }],
    ['--detach-keys ctrl-a,d', { body: { DetachKeys: 'ctrl-a,d' } }],
    ['--env A=1 -e B= -e TERM', { body: { Env: ['A=1', 'B=', 'TERM=xterm'] } }],
    ['--env-file vars -e B=2', { body: { Env: ['A="1"', 'B=2'] } }],
    own(['--dotenv-file vars', { body: { Env: ['A=1'] } }]),
    ['--interactive', { body: { AttachStdin: true } }],
    ['--privileged', { body: { Privileged: true } }],
    ['--tty', { body: { Tty: true } }],
    ['--user 0', { body: { User: '0' } }],
    ['--workdir /w', { body: { WorkingDir: '/w' } }],
  ],
});

test('exec with empty and false flags sends the same request as it does without them', async () => {
  const engine = await fakeEngineInProcess(execRoutes);
  const flags = "-u '' -w '' --detach-keys '' -d=false -i=false -t=false --privileged=false";
  await engine.shCli(`docker exec one true; docker exec ${flags} one true`);
  const [plain, emptied] = engine.callsTo('POST /containers/one/exec').map(({ body }) => JSON.parse(body));
  expect(emptied).toEqual({ User: '', WorkingDir: '', ...plain });
});

flagTable({
  command: 'attach',
  args: 'c1',
  routes: {
    'GET /containers/c1/json': { ...plainContainer, Config: { OpenStdin: true } },
    'POST /containers/c1/attach': endAtOnce,
    'POST /containers/c1/wait': { StatusCode: 0 },
  },
  request: 'POST /containers/c1/attach',
  rows: [
    ['--detach-keys ctrl-a,d', { query: { detachKeys: 'ctrl-a,d' } }],
    ['--no-stdin', { query: expect.not.objectContaining({ stdin: '1' }) }],
  ],
  noRequest: { '--sig-proxy': 'test/engines/process.test.ts' },
});
