import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { resolve } from 'node:path';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { HELPER_PRELUDE, useEveryEngine } from '../support/helper-tests.ts';
import { addition } from '../support/sandbox.ts';
import { berth, temporaryFolder } from '../support/shell.ts';

const engines = useEveryEngine();
const { classic } = engines;

const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });
const sh = (engine, script) => engine.sh(HELPER_PRELUDE + script);

/** Runs socket-server.pl with this machine's Perl, in a container named "db". */
async function startServer(engine, address = '127.0.0.1', flags = '--network none') {
  const output = await sh(
    engine,
    `quiet docker run -d --name db --stop-timeout 0 ${flags} $(for f in /usr /lib*; do echo -v $f:$f:ro; done) \
      -v ${resolve('test/support/socket-server.pl')}:/server.pl:ro busybox sh -c 'exec /usr/bin/perl /server.pl ${address} 7000'
    eventually 'docker logs db | grep listening'`,
  );
  expect(output).toBe('');
}

/** Starts the command, and resolves once it has printed `lines` lines. */
async function forward(engine, args, { lines = 1, env = {} } = {}) {
  const child = spawn(berth, ['port-forward', ...args], {
    env: {
      ...{ PATH: process.env.PATH, DOCKER_CONFIG: temporaryFolder(), ...engine.env() },
      ...{ BERTH_TOOLS_IMAGE: process.env.TOOLS_ARCHIVE ? 'tools' : 'busybox', ...env },
    },
  });
  const forwarder = { child, stdout: '', stderr: '', exited: once(child, 'close') };
  onTestFinished(() => {
    child.kill();
    return forwarder.exited;
  });
  for (const name of ['stdout', 'stderr'])
    child[name].on('data', (chunk) => {
      forwarder[name] += chunk;
    });
  await until(() => expect(forwarder.stdout.split('\n').length, forwarder.stderr).toBe(lines + 1));
  const ports = [...forwarder.stdout.matchAll(/:(\d+) /g)].map(([, port]) => Number(port));
  return Object.assign(forwarder, { ports, port: ports[0] });
}

function open(port, order, host = '127.0.0.1') {
  const socket = connect({ host, port, allowHalfOpen: true });
  onTestFinished(() => void socket.destroy());
  socket.write(`${order}\n`);
  return socket;
}

/** Reads until the other side has finished sending. Unlike iteration, it leaves the socket open for writing. */
async function readAll(socket) {
  const chunks = [];
  socket.on('data', (chunk) => chunks.push(chunk));
  await once(socket, 'end');
  return Buffer.concat(chunks);
}

async function greeting(port, host = undefined) {
  const socket = open(port, 'greet', host);
  return String(await readAll(socket).finally(() => socket.end()));
}

const echoes = async (port, data) => (await readAll(open(port, 'echo').end(data))).equals(data);
const logOf = (engine) => sh(engine, 'docker logs db');
/** An idle helper has two processes. */
const processesIn = (engine) => sh(engine, `docker exec $(helpers) ps -o comm | grep -cvE '^(COMMAND|ps)$'`);

describe.for(Object.keys(engines))('on the %s engine', (kind) => {
  const engine = engines[kind];

  addition('connections carry exact bytes at the same time, and either side may finish first', async () => {
    await startServer(engine);
    const forwarder = await forward(engine, ['db', ':7000']);
    const { port } = forwarder;
    expect(forwarder.stdout).toBe(`Forwarding from 127.0.0.1:${port} -> 7000\n`);
    const sizes = [20_000_000, 0, 1, 65_536, ...Array(8).fill(100_000)];
    expect(await Promise.all(sizes.map((size) => echoes(port, randomBytes(size))))).toEqual(sizes.map(() => true));

    expect(String(await readAll(open(port, 'count').end('12345')))).toBe('5');
    const socket = open(port, 'finish first');
    expect(String(await readAll(socket))).toBe('done');
    socket.end(Buffer.alloc(3_000_000));
    await until(async () => expect(await logOf(engine)).toContain('then got 3000000'));

    await until(async () => expect(await processesIn(engine)).toBe('2\n'));
    forwarder.child.kill();
    expect([await forwarder.exited, forwarder.stderr]).toEqual([[143, null], '']);
    expect(await sh(engine, 'helpers; docker port db')).toBe('');
  });

  addition('a reset on either side reaches the other, and other connections go on', async () => {
    await startServer(engine);
    const { port } = await forward(engine, ['db', ':7000']);
    const flooded = open(port, 'flood');
    await once(flooded, 'readable');
    const broken = open(port, 'reset');
    await once(broken, 'data');
    broken.write('!');
    await expect(readAll(broken)).rejects.toThrow('ECONNRESET');
    expect(await greeting(port)).toBe('hello');

    // The flood has not been read all this time, so only back-pressure can have kept it small.
    flooded.resetAndDestroy();
    await until(async () => expect(await logOf(engine)).toContain('flood ended'));
    expect(Number(/flood ended after (\d+)/.exec(await logOf(engine))[1])).toBeLessThan(100);
    expect(await greeting(port)).toBe('hello');
  });

  addition('forwarding goes on after the container is restarted, stopped or recreated', async () => {
    await startServer(engine);
    const forwarder = await forward(engine, ['db', ':7000']);
    const works = () => until(async () => expect(await greeting(forwarder.port)).toBe('hello'));
    await sh(engine, 'docker restart db');
    await works();
    expect(await sh(engine, 'docker recreate --all --force --min-uptime 0s')).toBe('db\n');
    await works();
    expect(await sh(engine, `docker stop db; eventually '[ -z "$(helpers)" ]'`)).toBe('db\n');
    await expect(greeting(forwarder.port)).rejects.toThrow('ECONNRESET');
    await until(() => expect(forwarder.stderr).toMatch(/^db has stopped\..*container db is not running\n/s));
    await sh(engine, 'docker start db');
    await works();

    forwarder.child.kill('SIGKILL');
    expect(await sh(engine, `eventually '[ -z "$(helpers --filter status=running)" ]'`)).toBe('');
  });
});

describe('on the classic engine', () => {
  addition('when nothing listens, it says so once and goes on', async () => {
    await startServer(classic);
    const forwarder = await forward(classic, ['db', ':7001', '0:7000'], { lines: 2 });
    const [closed, served] = forwarder.ports;
    await Promise.all([1, 2].map(() => expect(greeting(closed)).rejects.toThrow('ECONNRESET')));
    expect(await greeting(served)).toBe('hello');
    expect(forwarder.stderr).toBe('Nothing listens on port 7001 in db\n');
  });

  addition("a server is reached on the container's own address too", async () => {
    await startServer(classic, '$(hostname -i)', '');
    expect(await greeting((await forward(classic, ['db', ':7000'])).port)).toBe('hello');
  });

  addition('a server is reached on the IPv6 loopback too', async ({ skip }) => {
    const hasIpv6 = (await sh(classic, 'docker run --rm --network none busybox ip addr')).includes('::1');
    skip(!hasIpv6, 'this kernel gives containers no IPv6 loopback');
    await startServer(classic, '::1');
    expect(await greeting((await forward(classic, ['db', ':7000'])).port)).toBe('hello');
  });

  addition('it listens only on the addresses of --address, with the same port on each', async () => {
    await startServer(classic);
    const { stdout, port } = await forward(classic, ['--address', '127.0.0.2,127.0.0.3', 'db', ':7000'], { lines: 2 });
    expect(stdout).toBe(`Forwarding from 127.0.0.2:${port} -> 7000\nForwarding from 127.0.0.3:${port} -> 7000\n`);
    expect(await greeting(port, '127.0.0.3')).toBe('hello');
    await expect(greeting(port, '127.0.0.4')).rejects.toThrow('ECONNREFUSED');
  });

  addition('a reply that is still on its way when the container exits arrives whole', async () => {
    await sh(
      classic,
      `quiet docker run -d --name db --network none busybox nc -l -p 7000 -e sh -c 'read order; head -c 3000000 /dev/zero'
      eventually 'docker exec db netstat -tln | grep 7000'`,
    );
    const forwarder = await forward(classic, ['db', ':7000']);
    expect((await readAll(open(forwarder.port, 'send'))).length).toBe(3_000_000);
    await until(() => expect(forwarder.stderr).toContain('db has stopped'));
  });

  addition('a helper that was removed is replaced, and its connections are reset', async () => {
    await startServer(classic);
    const { port } = await forward(classic, ['db', ':7000']);
    const socket = open(port, 'echo');
    socket.write('x');
    await once(socket, 'data');
    const ending = expect(readAll(socket)).rejects.toThrow('ECONNRESET');
    await sh(classic, 'docker rm -f $(helpers)');
    await ending;
    await until(async () => expect(await greeting(port)).toBe('hello'));
  });

  addition('forwarding goes on after the engine has crashed', async () => {
    await startServer(classic, '127.0.0.1', '--network none --restart always');
    const forwarder = await forward(classic, ['db', ':7000']);
    await sh(classic, 'bash $SANDBOX_SCRIPT crash $SANDBOX');
    await until(async () => expect(await greeting(forwarder.port)).toBe('hello'));
    expect(forwarder.stderr).toContain('The connection to db was lost.');
    forwarder.child.kill();
    await forwarder.exited;
    expect(await sh(classic, `eventually '[ -z "$(helpers)" ]'`)).toBe('');
  });

  addition('over ssh, it carries more connections than one login allows', async () => {
    await startServer(classic);
    const output = await sh(
      classic,
      `export LOGIN_LOG=$PWD/logins
      quiet docker exec -d db sh -c 'echo hello >/tmp/small; head -c 5000000 /dev/urandom >/tmp/big; httpd -p 127.0.0.1:80 -h /tmp'
      PATH=$SANDBOX/ssh/bin:$PATH docker -H ssh://box port-forward db :80 >said & eventually 'test -s said'; at=$(cut -d' ' -f3 said)
      seq 14 | xargs -P 14 -I{} curl -s --noproxy '*' $at/small | grep -c hello
      curl -s --noproxy '*' $at/big | cmp - <(docker exec db cat /tmp/big) && echo equal
      kill $!; wait; helpers`,
    );
    expect(output).toBe('14\nequal\n');
  });

  addition('a taken port, a stopped container and unsuitable tools are errors that leave nothing behind', async () => {
    const taken = createServer();
    await once(taken.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void taken.close());
    const { port } = taken.address();
    const output = await sh(
      classic,
      `idle db --network none; quiet docker create --name job busybox
      fails_with '^cannot listen on 127.0.0.1:${port}: address already in use' docker port-forward db :80 ${port}:80
      fails_with '^container job is not running' docker port-forward job :80
      fails_with 'No such container: nothing' docker port-forward nothing :80
      mkdir -p root/bin; cp $SANDBOX/rootfs/bin/busybox root/bin/ls; tar -C root -c . | quiet docker import - poor
      BERTH_TOOLS_IMAGE=poor fails_with 'must name a static busybox' docker port-forward db :80; helpers`,
    );
    expect(output).toBe('[exit 1]\n'.repeat(4));
  });
});
