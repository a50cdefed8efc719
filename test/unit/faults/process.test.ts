import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, test } from 'vitest';
import { describeUnexpected, messageOf } from '../../../src/base/errors.ts';
import { fakeEngine, frame, never, refusal } from '../../support/fake-engine.ts';
import { berth, launcher, shell, temporaryFolder } from '../../support/shell.ts';

const UPGRADE = 'HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n';
const ON_TCP = { listenOn: { host: '127.0.0.1', port: 0 } };

const execRoutes = (onStart) => ({
  'POST /containers/one/exec': { Id: 'e' },
  'POST /exec/e/start': onStart,
  'GET /exec/e/json': { Running: false, ExitCode: 0 },
});

const installPlugin = (body) => `
  mkdir -p $DOCKER_CONFIG/cli-plugins; cat >$DOCKER_CONFIG/cli-plugins/docker-mine <<'END'
#!/bin/bash
[ "$1" = docker-cli-plugin-metadata ] && { echo '{"SchemaVersion":"0.1.0","Vendor":"t"}'; exit; }
${body}
END
  chmod +x $DOCKER_CONFIG/cli-plugins/docker-mine`;

/** Starts berth without a shell, so that death by a signal can be distinguished from an exit code. */
function start(engine, args) {
  const env = {
    PATH: process.env.PATH,
    DOCKER_CONFIG: temporaryFolder(),
    DOCKER_HOST: `tcp://127.0.0.1:${engine.port}`,
  };
  const child = spawn(berth, args, { env });
  return { child, ending: once(child, 'exit').then(([code, signal]) => code ?? signal) };
}

describe('signals', () => {
  test.each([
    [['SIGTERM'], 143],
    [['SIGQUIT'], 2],
    [['SIGHUP'], 'SIGHUP'],
    [['SIGUSR1', 'SIGUSR2', 'SIGALRM', 'SIGINT'], 130],
  ])('%s ends a command with %s', async (signals, expected) => {
    const engine = await fakeEngine({ 'GET /containers/json': never }, ON_TCP);
    const { child, ending } = start(engine, ['ps']);
    await expect.poll(() => engine.callsTo('GET /containers/json'), { timeout: 20_000 }).toHaveLength(1);
    for (const signal of signals) child.kill(signal);
    expect(await ending).toBe(expected);
  });

  test('a command dies of SIGPIPE when its stdout is closed', async () => {
    const { child, ending } = start(await fakeEngine({ 'GET /containers/json': [] }, ON_TCP), ['ps']);
    child.stdout.destroy();
    expect(await ending).toBe('SIGPIPE');
  });

  test('SIGINT at a confirmation prompt counts as answering no', async () => {
    const engine = await fakeEngine({}, ON_TCP);
    const { child, ending } = start(engine, ['container', 'prune']);
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect(await ending).toBe(0);
    expect(engine.callsTo('POST /containers/prune')).toEqual([]);
  });

  test('SIGTERM ends a command that is blocked reading a FIFO given as --env-file', async () => {
    const engine = await fakeEngine({});
    const script =
      'mkfifo pipe; docker exec --env-file pipe one true & exec 9>pipe; kill $!; status wait $! 2>/dev/null';
    expect(await engine.sh(script)).toBe('[exit 143]\n');
  });
});

test('a failed command exits without waiting for a thread that is blocked reading a FIFO', async () => {
  const server = createServer().on('request', (request, response) => {
    if (request.method === 'POST') request.once('data', () => setTimeout(() => response.destroy(), 200));
  });
  const engine = await fakeEngine({}, { server });
  const output = await engine.sh('mkfifo pipe; exec 9<>pipe; echo some >&9; status docker load -i pipe');
  // Before version 22.15, Node can abandon such a thread only by dying of a signal.
  expect(output).toMatch(/^unexpected EOF.*\[exit (1|143)]\n$/s);
});

describe('stdin', () => {
  test.each([1, 65_536])('a socket that stays open after %i bytes does not delay the exit', async (size) => {
    const answerOnInput = (socket) => socket.once('data', () => socket.end()).write(UPGRADE);
    const { child, ending } = start(await fakeEngine(execRoutes(answerOnInput), ON_TCP), ['exec', '-i', 'one', 'x']);
    child.stdin.write(Buffer.alloc(size));
    expect(await ending).toBe(0);
  });

  test('a directory is an error', async () => {
    const engine = await fakeEngine(execRoutes((socket) => socket.write(UPGRADE)));
    expect(await engine.sh('status docker exec -i one x <.')).toBe('read /dev/stdin: is a directory\n[exit 1]\n');
  });
});

describe('a TCP reset in attached output', () => {
  const resetAfter = (delay) => (socket) => {
    socket.write(UPGRADE);
    setTimeout(() => socket.write(frame(1, 'half\n'), () => setTimeout(() => socket.resetAndDestroy(), delay)), 200);
  };
  const exec = async (script, delay) => {
    const engine = await fakeEngine(execRoutes(resetAfter(delay)), ON_TCP);
    return engine.sh(script, { DOCKER_HOST: `tcp://127.0.0.1:${engine.port}` });
  };

  test.each([0, 200])('is a failure when it comes %i ms after the last bytes', async (delay) => {
    expect(await exec('status docker exec one x', delay)).toMatch(/^half\nunexpected EOF: .*reset.*\n\[exit 1]\n$/);
  });

  test('is not a failure while stdin is still being sent, because that is how the engine closes the connection', async () => {
    expect(await exec('status docker exec -i one x </dev/zero', 200)).toBe('half\n[exit 0]\n');
  });
});

describe('a plugin', () => {
  const run = (body, script) => shell(`${installPlugin(body)}\n${script}`, {}, berth);

  test('inherits open descriptors', async () => {
    const script = 'echo a >a; echo c >c; docker mine 3<a 7< <(echo b) 11<c';
    expect(await run('cat <&3; cat <&7; cat <&11', script)).toBe('a\nb\nc\n');
  });

  test('still ignores SIGHUP under nohup', async () => {
    expect(await run('kill -HUP $PPID $$; sleep 0.2; echo alive', 'nohup docker mine')).toBe('alive\n');
  });

  test('that is killed by a signal makes berth exit 255', async () => {
    expect(await run('kill -KILL $$', 'status docker mine')).toBe('[exit 255]\n');
  });

  test('is ended by the third signal', async () => {
    const body = "trap '' TERM; while kill $PPID; do sleep 0.2; done";
    expect(await run(body, 'status docker mine')).toBe('got 3 SIGTERM/SIGINTs, forcefully exiting\n[exit 1]\n');
  });

  test("receives Node's environment variables, but not the launcher's", async () => {
    const variables = ['NODE_OPTIONS=--require=/none', 'NODE_UNIQUE_ID=', 'UV_THREADPOOL_SIZE=1'];
    const output = await run(
      "env | grep -E '^(NODE|UV|BERTH)_' | grep -v COVERAGE | sort",
      `${variables.join(' ')} docker mine`,
    );
    expect(output).toBe(`${variables.join('\n')}\n`);
  });
});

test("Node's environment variables do not affect berth, and -e passes them on, as well as names that a shell would drop", async () => {
  const engine = await fakeEngine({ ...execRoutes(never), 'POST /exec/e/start': {} });
  const variables = {
    NODE_OPTIONS: '--require=/none',
    NODE_DEBUG: 'net',
    NODE_TLS_REJECT_UNAUTHORIZED: '0',
    NODE_USE_ENV_PROXY: '1',
    OPENSSL_CONF: 'broken.cnf',
    'INPUT_MY-KEY': 'two\nlines',
  };
  const flags = Object.keys(variables).map((name) => `-e ${name}`);
  expect(await engine.sh(`echo 'a[' >broken.cnf; docker exec -d ${flags.join(' ')} one x`, variables)).toBe('');
  expect(JSON.parse(engine.callsTo('POST /containers/one/exec')[0].body).Env).toEqual(
    Object.entries(variables).map(([name, value]) => `${name}=${value}`),
  );
});

test('calls wait for a free file descriptor when the limit is low', async () => {
  const engine = await fakeEngine({ '*': refusal(404, 'No such container') });
  expect(await engine.sh("ulimit -n 32; docker rm $(seq 100) 2>&1 | grep -c 'No such container'")).toBe('100\n');
});

test('berth still exits when it cannot write an error message', async () => {
  const sabotage = `require('fs').fstatSync = () => { throw new Error('broken'); }`;
  const script = `echo "${sabotage}" >broken.cjs; status node --require ./broken.cjs -- ${launcher} rename`;
  expect(await shell(script)).toBe('[exit 1]\n');
});

describe('an unexpected error', () => {
  test('is reported as a bug in berth', () => {
    expect(describeUnexpected('docker', new TypeError('x'))).toMatch(
      /^docker: unexpected failure: x\nThis is a bug in berth/,
    );
  });

  test('is not reported as a bug if it is a system error', () => {
    const error = Object.assign(new Error('ENOENT'), { errno: -2, syscall: 'open', path: 'a' });
    expect(describeUnexpected('docker', error)).toBe('open a: no such file or directory');
  });
});

test('a system error is worded as in Go', () => {
  expect(messageOf(Object.assign(new Error('EEXIST'), { errno: -17 }))).toBe('file exists');
});
