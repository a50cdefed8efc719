import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { singleFileArchive } from '../../src/archive/pack.ts';
import { fakeEngine, frame, plainContainer, refusal } from '../support/fake-engine.ts';
import { runInProcess } from '../support/in-process.ts';
import { temporaryFolder } from '../support/shell.ts';

const FINISHED = 1_700_000_100;
const exited = (ExitCode, more = {}) => ({
  Status: 'exited',
  ExitCode,
  StartedAt: new Date((FINISHED - 100) * 1000).toISOString(),
  FinishedAt: new Date(FINISHED * 1000).toISOString(),
  ...more,
});

/** Diagnoses a container whose command is /start. Without `files` or `events`, the engine refuses those calls. */
async function diagnosisOf(State, { log = '', files, events } = {}) {
  const archive = async (response, { query: { path } }) => {
    if (!files) return refusal(500, 'cannot mount')(response);
    if (!(path in files)) return refusal(404, 'no such file')(response);
    response.setHeader('x-docker-container-path-stat', btoa(JSON.stringify({ mode: 0o755, linkTarget: '' })));
    response.end(await buffer(singleFileArchive('file', Buffer.from(files[path], 'latin1'))));
  };
  const { port } = await fakeEngine(
    {
      'GET /containers/one/json': {
        ...plainContainer,
        Config: { Cmd: ['/start'], Env: ['PATH=/bin'] },
        HostConfig: { Memory: 8 << 20 },
        State,
      },
      'GET /containers/c1/logs': frame(2, `${log}\n`),
      'HEAD /containers/c1/archive': archive,
      'GET /containers/c1/archive': archive,
      'GET /events': events && Buffer.from(events.map((event) => `${JSON.stringify(event)}\n`).join('')),
    },
    { listenOn: { host: '127.0.0.1', port: 0 } },
  );
  const env = { DOCKER_HOST: `tcp://127.0.0.1:${port}`, DOCKER_CONFIG: temporaryFolder() };
  return JSON.parse((await runInProcess(['doctor', '--format', 'json', 'one'], env)).stdout);
}

const oom = (secondsBeforeExit) => ({ Action: 'oom', Actor: {}, time: FINISHED - secondsBeforeExit });
const kill = (signal) => ({ Action: 'kill', Actor: { Attributes: { signal } }, time: FINISHED });

test.for([
  ['right after it ran out of memory', [oom(0)]],
  ['while it was being stopped', [kill('15'), oom(0)]],
  ['when the engine no longer has its events', []],
  ['when the engine refuses to list events', undefined],
])('the out-of-memory killer is blamed for a container that died of SIGKILL %s', async ([, events]) => {
  expect(await diagnosisOf(exited(137, { OOMKilled: true }), { events })).toMatchObject({
    Code: 'out-of-memory',
    Cause: 'It ran out of memory, and the kernel killed it: its limit is 8MiB.',
  });
});

test.for([
  ['was stopped', exited(143), [], 'exited', /^Code 143/],
  ['was killed by a command', exited(137), [oom(1), kill('9')], 'exited', /^Code 137/],
  ['was killed much later', exited(137), [oom(60)], 'exited', /^Code 137/],
  ['failed', exited(1), [], 'exited', /^Earlier/],
  ['finished', exited(0), [], 'finished', /^Code 0/],
  ['is still running', { Status: 'running', Running: true }, [], 'running', /^Earlier/],
])(
  'a child process is said to have run out of memory in a container that %s',
  async ([, state, events, Code, beginning]) => {
    const diagnosis = await diagnosisOf({ ...state, OOMKilled: true }, { events });
    expect(diagnosis).toMatchObject({ Code, Cause: expect.stringMatching(beginning) });
    expect(diagnosis.Cause).toMatch(/a child process ran out of memory.*limit is 8MiB/);
    expect(diagnosis.Cause).not.toContain('kernel');
  },
);

const CRLF = '#!/bin/sh\r\ntrue\r\n';
const ARM = `\x7fELF${'\0'.repeat(14)}\xb7\0/lib/ld-linux-aarch64.so.1\0`;
const [MISSING, FORMAT] = ['exec /start: no such file or directory', 'exec /start: exec format error'];

test.for([
  [MISSING, 255, CRLF, '"/start" has Windows line ends (CRLF)'],
  ['standard_init_linux.go:211: exec user process caused "no such file or directory"', 1, CRLF, 'has Windows line'],
  ['[FATAL tini (7)] exec /start failed: No such file or directory', 127, CRLF, 'has Windows line ends'],
  [
    '"msg": "exec container process (missing dynamic library?) `\\/start`: No such file or directory",',
    1,
    CRLF,
    'has W',
  ],
  ['sh: exec: line 0: /start: not found', 127, CRLF, 'has Windows line ends'],
  ["env: can't execute 'sh\r': No such file or directory", 127, '#!/bin/env sh\r\n', 'has Windows line ends'],
  ['/start: set: line 1: illegal option -\r', 2, 'set -e\r\n', 'the shell reads as part of each command'],
  ["/other: line 2: $'\\r': command not found", 127, '', 'A script has Windows line ends'],
  [MISSING, 1, '#!/bin/bash\n', 'names the interpreter "/bin/bash"'],
  [MISSING, 1, ARM, 'needs the dynamic loader "/lib/ld-linux-aarch64.so.1"'],
  [FORMAT, 1, ARM, 'is a program for arm64'],
  [FORMAT, 1, 'echo\n', 'does not begin with a #! line that names'],
  [FORMAT, 1, '\xef\xbb\xbf#!/bin/sh\n', 'byte-order mark'],
  [FORMAT, 1, '', '"/start" is empty'],
  ['sh: /absent: not found', 127, '#!/bin/sh\n', 'The container has no "/absent".'],
  ['/start: line 3: curl: not found', 127, '#!/bin/sh\n', 'could not find or start "curl"'],
  ['/usr/bin/env: ‘node’: No such file or directory', 127, '#!/bin/sh\n', '"env" did not find "node"'],
  ['sh: /start: Permission denied', 126, '#!/bin/sh\n', 'not allowed to execute "/start"'],
  ['app: error while loading shared libraries: libz.so.1: cannot open', 127, ARM, 'shared library "libz.so.1"'],
])('the log line %j with exit code %i is explained', async ([log, code, content, cause]) => {
  const files = { '/start': content, '/bin/sh': '' };
  expect((await diagnosisOf(exited(code), { log, files })).Cause).toContain(cause);
});

test('the likely causes are listed when the file cannot be read', async () => {
  expect((await diagnosisOf(exited(1), { log: MISSING })).Cause).toMatch(/usual causes are Windows line ends/);
});

test.for([
  ['open /etc/app.conf: no such file or directory', 1, undefined],
  ['error: user: not found', 1, undefined],
  ['/start: line 2: syntax error: unexpected end of file', 2, undefined],
  [MISSING, 143, 'Code 143 means that it was ended by SIGTERM, which is what stop sends.'],
])('the log line %j with exit code %i is not mistaken for a failure to start', async ([log, code, cause]) => {
  const files = { '/start': '#!/bin/sh\n', '/bin/sh': '' };
  expect((await diagnosisOf(exited(code), { log, files })).Cause).toBe(cause);
});

test.for([
  ['exec: "echo hi": executable file not found in $PATH', 'given as one word'],
  ['exec: "-d": executable file not found in $PATH', 'The command is a flag'],
  ['exec: "/start": permission denied', 'chmod +x'],
  ['Bind for 0.0.0.0:80 failed: port is already allocated', 'uses that port'],
  ['something new', 'Correct what the engine names'],
])("doctor suggests a next step for the engine's error %j", async ([error, step]) => {
  expect((await diagnosisOf({ Status: 'created', ExitCode: 127, Error: error })).NextStep).toContain(step);
});
