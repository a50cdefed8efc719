// Each test checks a workaround that relies on undocumented behaviour of Node or V8. docs/architecture.md lists all of
// the workarounds, including those that other test files cover.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { memoryEntry, packEntries } from '../../src/archive/pack.ts';
import { connect } from '../../src/engine/connect.ts';
import { parseHost } from '../../src/engine/endpoint.ts';
import { gatherLog } from '../../src/engine/gather.ts';
import { watchForReset } from '../../src/engine/reset.ts';
import { fakeEngine } from '../support/fake-engine.ts';
import { berth, launcher, shell, temporaryFolder } from '../support/shell.ts';

const ON_TCP = { listenOn: { host: '127.0.0.1', port: 0 } };
const PATIENT = { timeout: 30_000 };

const onLinux = test.runIf(process.platform === 'linux');

/** Opens a connection with berth's own code, and resolves to both of its ends. */
async function connectedPair(kind) {
  const server = createServer();
  const path = join(temporaryFolder(), 'engine.sock');
  await once(server.listen(kind === 'tcp' ? ON_TCP.listenOn : path), 'listening');
  const endpoint = parseHost(kind === 'tcp' ? `tcp://127.0.0.1:${server.address().port}` : `unix://${path}`);
  const [[engine], client] = await Promise.all([
    once(server, 'connection'),
    connect(endpoint, 'raw', new AbortController().signal),
  ]);
  onTestFinished(() => {
    client.destroy();
    server.close();
  });
  return { endpoint, engine, client };
}

/** Starts berth without a shell, so that death by a signal can be told from an exit code. */
function start(port, args) {
  const env = { PATH: process.env.PATH, DOCKER_CONFIG: temporaryFolder(), DOCKER_HOST: `tcp://127.0.0.1:${port}` };
  const child = spawn(berth, args, { env });
  onTestFinished(() => child.kill('SIGKILL'));
  return { child, ending: once(child, 'exit').then(([code, signal]) => code ?? signal) };
}

test('a long stream makes V8 collect its young generation on request', async () => {
  const archive = packEntries([memoryEntry('large', Buffer.alloc(24 * 2 ** 20))]);
  const chunks = [];
  for await (const chunk of archive) chunks.push(chunk);
  const { sh } = await fakeEngine({ 'GET /containers/one/export': Buffer.concat(chunks) });
  // V8 gives "testing" as the reason for a collection that gc() asked for. It reports an unknown flag on stderr.
  const script = `node --trace-gc -- ${launcher} export -o out.tar one >trace && grep -q 'Scavenge.*testing' trace`;
  expect(await sh(`${script}; echo $?`)).toBe('0\n');
});

test('Atomics.wait can pause the main thread between the lines of a busy log', async () => {
  const wait = vi.spyOn(Atomics, 'wait');
  vi.spyOn(Date, 'now').mockReturnValue(1000);
  onTestFinished(() => vi.restoreAllMocks());
  const lines = [];
  for await (const line of gatherLog([Buffer.from('a'), Buffer.from('b')])) lines.push(String(line));
  expect(lines).toEqual(['a', 'b']);
  expect(wait.mock.results).toEqual([{ type: 'return', value: 'timed-out' }]);
});

test.for([
  ['_write', 1],
  ['_writev', 2],
])("a failure in the socket's %s does not discard the engine's unread reply", async ([, writes]) => {
  const { engine, client } = await connectedPair('socket');
  // Both calls take effect at once, so the reply is still unread when the write below fails.
  engine.write('refused');
  engine.destroy();
  client.cork();
  for (let count = 0; count < writes; count++) client.write('upload');
  client.uncork();
  expect(String(Buffer.concat(await client.toArray()))).toBe('refused');
});

onLinux("the socket's _handle.fd reveals a TCP reset that Node has not reported", async () => {
  const { endpoint, engine, client } = await connectedPair('tcp');
  const faultOf = watchForReset(client, endpoint);
  // Node must not read, because the kernel reports a reset only once.
  client._handle.readStop();
  engine.resetAndDestroy();
  await expect.poll(() => faultOf()?.code).toBe('ECONNRESET');
});

onLinux('_handle.setBlocking keeps a socket on stdin blocking', async () => {
  let received = '';
  const upgrade = 'HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n';
  const routes = {
    'POST /containers/one/exec': { Id: 'e' },
    'POST /exec/e/start': (socket) => {
      socket.on('data', (data) => {
        received += data;
      });
      socket.write(upgrade);
    },
  };
  const { port } = await fakeEngine(routes, ON_TCP);
  // Node connects a child's stdin through a socket.
  const { child } = start(port, ['exec', '-i', 'one', 'cat']);
  child.stdin.write('typed');
  await expect.poll(() => received, PATIENT).toContain('typed');
  const [, flags] = /^flags:\s*(\d+)/m.exec(readFileSync(`/proc/${child.pid}/fdinfo/0`, 'utf8'));
  expect(Number.parseInt(flags, 8) & constants.O_NONBLOCK).toBe(0);
});

onLinux("a plugin inherits none of Node's own file descriptors", async () => {
  const script = `
    mkdir -p $DOCKER_CONFIG/cli-plugins; cat >$DOCKER_CONFIG/cli-plugins/docker-mine <<'END'
#!/bin/bash
[ "$1" = docker-cli-plugin-metadata ] && { echo '{"SchemaVersion":"0.1.0","Vendor":"t"}'; exit; }
for number in {3..64}; do [ ! -e /proc/$$/fd/$number ] || echo $number; done
END
    chmod +x $DOCKER_CONFIG/cli-plugins/docker-mine; echo text >file; docker mine 7<file`;
  expect(await shell(script, {}, berth)).toBe('7\n');
});

onLinux("SIGUSR1 does not start Node's debugger", async () => {
  let respond: (() => void) | undefined;
  const hold = (response) => {
    respond = () => response.end('[]');
  };
  const { port } = await fakeEngine({ 'GET /containers/json': hold }, ON_TCP);
  const { child, ending } = start(port, ['ps']);
  const stderr = child.stderr.toArray();
  await expect.poll(() => respond, PATIENT).toBeDefined();
  child.kill('SIGUSR1');
  respond();
  expect({ stderr: (await stderr).join(''), ending: await ending }).toEqual({ stderr: '', ending: 0 });
});

onLinux('exiting does not wait for a thread that is stuck in a read', async () => {
  const { port } = await fakeEngine({}, ON_TCP);
  // Opening /dev/ptmx creates a new terminal, to which nothing ever writes.
  const { child, ending } = start(port, ['load', '-i', '/dev/ptmx']);
  const threads = `/proc/${child.pid}/task`;
  const isReading = (thread) => {
    // The second field is the first argument of the system call that the thread is blocked in.
    const descriptor = Number(readFileSync(`${threads}/${thread}/syscall`, 'utf8').split(' ')[1]);
    const link = `/proc/${child.pid}/fd/${descriptor}`;
    return existsSync(link) && readlinkSync(link).endsWith('/ptmx');
  };
  await expect.poll(() => readdirSync(threads).some(isReading), PATIENT).toBe(true);
  child.kill('SIGTERM');
  // The binary always has execve. Without it, berth can leave the thread behind only by dying of the signal.
  expect(await ending).toBe(berth !== launcher || 'execve' in process ? 143 : 'SIGTERM');
});

test("Node does not read a container's --env-file as its own", async () => {
  const { sh, callsTo } = await fakeEngine({ 'POST /containers/one/exec': { Id: 'e' }, 'POST /exec/e/start': {} });
  // If Node read the file, it would fail to load this module.
  expect(await sh('echo NODE_OPTIONS=--require=/none >vars; docker exec -d --env-file vars one x')).toBe('');
  expect(JSON.parse(callsTo('POST /containers/one/exec')[0].body).Env).toEqual(['NODE_OPTIONS=--require=/none']);
});
