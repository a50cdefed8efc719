import { expect, test } from 'vitest';
import { fakeEngineInProcess, frame, never, plainContainer, refusal } from '../support/fake-engine.ts';

const STUCK = {
  Processes: [
    ['41', 'D', 'rpc_wait_bit_killable', 'postgres'],
    ['42', 'S', 'do_wait', 'sh'],
  ],
};
const running = { Status: 'running', Running: true, StartedAt: '2020-01-01T00:00:00Z' };

test('a stop that fails names the processes in state D', async () => {
  const engine = await fakeEngineInProcess({
    'POST /containers/one/stop': refusal(500, 'tried to kill container, but did not receive an exit event'),
    'GET /containers/one/top': STUCK,
    'GET /containers/one/json': plainContainer,
  });
  expect(await engine.sh('status docker stop one')).toMatchInlineSnapshot(`
    "Error response from daemon: tried to kill container, but did not receive an exit event
    one is still running, with processes in uninterruptible sleep (state D):
      PID     WAIT CHANNEL            COMMAND
      41      rpc_wait_bit_killable   postgres
    No signal can end a process in this state, not even SIGKILL, and retrying will not help: each try only ties up
    more of the daemon. The usual causes are a network file system (NFS, CIFS) or a FUSE mount that no longer answers,
    a failing disk, a hung GPU or other driver, or a frozen cgroup. On the engine's host, "dmesg" and /proc/PID/stack
    show what it waits for. Bring that back, or reboot the host.
    [exit 1]
    "
  `);
});

test('doctor finds a process that stays in state D', async () => {
  const engine = await fakeEngineInProcess({
    'GET /version': {},
    'GET /info': { ContainersRunning: 1, ContainersPaused: 0, NFd: 1, NGoroutines: 1 },
    'GET /containers/json': [{ Id: 'c1', Names: ['/one'], State: 'running' }],
    'GET /containers/c1/json': plainContainer,
    'GET /containers/c1/top': STUCK,
  });
  expect(await engine.sh(`status docker doctor --format '{{range .Findings}}{{.Code}} {{.Containers}}{{end}}'`)).toBe(
    'stuck-process [one]\n[exit 1]\n',
  );
});

test.for([
  [
    { State: { Status: 'exited', ExitCode: 137, OOMKilled: true }, HostConfig: { Memory: 8 << 20 } },
    1,
    /ran out of memory.*limit is 8MiB/,
  ],
  [{ State: { Status: 'exited', ExitCode: 139 } }, 1, /SIGSEGV/],
  [
    { State: { Status: 'created', ExitCode: 128, Error: 'port is already allocated' } },
    1,
    /could not be started.*port is already allocated/s,
  ],
  [
    { State: { ...running, Restarting: true, ExitCode: 127 }, RestartCount: 4 },
    1,
    /keeps restarting \(4 restarts.*not found/s,
  ],
  [
    { State: { ...running, Health: { Status: 'unhealthy', Log: [{ ExitCode: 1, Output: 'db is down' }] } } },
    1,
    /unhealthy.*\| db is down/s,
  ],
  [{ State: { Status: 'exited', ExitCode: 0 } }, 0, /without an error/],
  [{ State: running, RestartCount: 4 }, 0, /^one is running\.\n/],
])('doctor NAME explains %j', async ([record, code, explanation]) => {
  const engine = await fakeEngineInProcess({
    'GET /containers/one/json': { ...plainContainer, ...record },
    'GET /containers/c1/logs': frame(2, '\x1b[31mlast words\x1b[0m\n'),
  });
  const output = await engine.sh('status docker doctor one');
  expect(output).toMatch(explanation);
  expect(output).toMatch(code ? /\| last words\n {2}Next: .*\n\[exit 1\]/ : /\[exit 0\]/);
});

test.for([
  ['wait --condition healthy', 1],
  ['start --wait', 1],
  ['run -d --init --wait', 125],
])('--wait-timeout ends %s when the engine does not respond', async ([command, code]) => {
  const engine = await fakeEngineInProcess({ 'GET /_ping': never });
  expect(await engine.sh(`status docker ${command} --wait-timeout 200ms one`)).toMatch(
    new RegExp(`timed out after 200ms.*\\[exit ${code}\\]`, 's'),
  );
});
