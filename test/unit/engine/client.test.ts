import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { expect, test } from 'vitest';
import { fakeEngineInProcess, frame, plainContainer, refusal } from '../../support/fake-engine.ts';
import { temporaryFolder } from '../../support/shell.ts';

const LOOPBACK = { host: '127.0.0.1', port: 0 };

test.each([
  ['1.41', '', '1.41'],
  ['1.99', '', '1.50'],
  ['1.50', '1.30', '1.30'],
])('with an engine of API %s and DOCKER_API_VERSION="%s", requests use API %s', async (offered, pinned, used) => {
  const engine = await fakeEngineInProcess({ 'GET /containers/json': [] }, { headers: { 'api-version': offered } });
  await engine.sh('docker ps', { DOCKER_API_VERSION: pinned });
  expect(engine.callsTo('GET /containers/json')).toMatchObject([{ version: used }]);
});

test('special characters in names and flags are escaped in URLs', async () => {
  const engine = await fakeEngineInProcess({ '*': {} });
  const output = await engine.sh(`docker kill -s 'a&b=c' 'x?y#z %' ../images/busybox ''`);
  expect(engine.calls.slice(1)).toMatchObject([
    { route: 'POST /containers/x%3Fy%23z%20%25/kill', query: { signal: 'a&b=c' } },
  ]);
  expect(output).toBe(
    'x?y#z %\nError response from daemon: No such container: ../images/busybox\ninvalid container name or ID: value is empty\n',
  );
});

test('create pulls and retries once, but only if the image is what is missing', async () => {
  for (const [reason, pulls] of [
    ['No such image: busybox:latest', 1],
    ['network none not found', 0],
  ]) {
    const engine = await fakeEngineInProcess({
      'POST /containers/create': refusal(404, reason),
      'POST /images/create': { status: 'done' },
    });
    await engine.sh('docker create busybox');
    expect([engine.callsTo('POST /images/create').length, engine.callsTo('POST /containers/create').length]).toEqual([
      pulls,
      pulls + 1,
    ]);
  }
});

test('TLS verifies the engine and sends the client certificate, with settings from flags, variables and contexts', async () => {
  const folder = temporaryFolder();
  const selfSigned = (name) =>
    execFileSync(
      'openssl',
      [
        'req',
        '-x509',
        '-newkey',
        'ec',
        '-pkeyopt',
        'ec_paramgen_curve:P-256',
        '-nodes',
        '-subj',
        `/CN=${name}`,
        '-addext',
        'subjectAltName=IP:127.0.0.1',
        '-keyout',
        `${name}.key`,
        '-out',
        `${name}.pem`,
      ],
      { cwd: folder, stdio: 'pipe' },
    );
  for (const name of ['ca', 'cert']) selfSigned(name);
  const read = (name) => readFileSync(`${folder}/${name}`);
  const server = createServer({ key: read('ca.key'), cert: read('ca.pem'), ca: read('cert.pem'), requestCert: true });
  const relay = (socket) => {
    socket.allowHalfOpen = true;
    socket.write('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n');
    const parts = [];
    socket.on('data', (part) => parts.push(part)).on('end', () => socket.end(frame(1, Buffer.concat(parts))));
  };
  const routes = {
    'GET /containers/json': [{ Id: 'listed' }],
    'GET /containers/one/json': { ...plainContainer, Config: { OpenStdin: true } },
    'POST /containers/c1/attach': relay,
    'POST /containers/c1/wait': { StatusCode: 0 },
  };
  const engine = await fakeEngineInProcess(routes, { server, listenOn: LOOPBACK });
  const output = await engine.sh(`
    cd ${folder}; mv cert.key key.pem; export DOCKER_HOST=tcp://127.0.0.1:${engine.port}
    docker --tlsverify --tlscacert ca.pem --tlscert cert.pem --tlskey key.pem ps -q
    echo hijacked | DOCKER_TLS_VERIFY=1 DOCKER_CERT_PATH=. docker attach one
    quiet docker context create safe --docker host=$DOCKER_HOST,ca=ca.pem,cert=cert.pem,key=key.pem; docker -c safe ps -q
    DOCKER_CERT_PATH=. docker --tls --tlscacert cert.pem ps -q
    DOCKER_CERT_PATH=. docker --tlsverify --tlscacert cert.pem doctor --format '{{(index .Findings 0).Code}}'
    fails_with 'certificate|unexpected EOF' docker --tlsverify --tlscacert ca.pem ps`);
  expect(output).toBe('listed\nhijacked\nlisted\nlisted\ntls\n[exit 1]\n');
});

test('search sends the login as padded base64, and prints a table', async () => {
  const engine = await fakeEngineInProcess({
    'GET /images/search': [{ name: 'busybox', description: 'Small\ntools', star_count: 7, is_official: true }],
  });
  const output = await engine.sh(`
    mkdir $DOCKER_CONFIG; echo '{"auths":{"https://index.docker.io/v1/":{"auth":"YTo/Pz8+Pg=="}}}' >$DOCKER_CONFIG/config.json
    docker search --limit 3 -f stars=5 busy`);
  expect(output).toBe('NAME      DESCRIPTION   STARS     OFFICIAL\nbusybox   Small tools   7         [OK]\n');
  const [{ query, headers }] = engine.callsTo('GET /images/search');
  expect(query).toEqual({ term: 'busy', limit: '3', filters: '{"stars":{"5":true}}' });
  expect(headers['x-registry-auth']).toMatch(/^([\w-]{4})*[\w-]{2}[\w=-]{2}$/);
  expect(JSON.parse(Buffer.from(headers['x-registry-auth'], 'base64url'))).toMatchObject({
    username: 'a',
    password: '???>>',
  });
});

test('login stores an identity token instead of the password', async () => {
  const engine = await fakeEngineInProcess({ 'POST /auth': { IdentityToken: 'token' } });
  const output = await engine.sh(
    'echo secret | quiet docker login -u me --password-stdin r.test; cat $DOCKER_CONFIG/config.json',
  );
  expect(JSON.parse(output)).toEqual({ auths: { 'r.test': { auth: btoa('me:'), identitytoken: 'token' } } });
});

test('checkpoints are created, listed, resumed and removed on an experimental engine', async () => {
  const engine = await fakeEngineInProcess(
    { 'GET /containers/one/checkpoints': [{ Name: 'cp' }], '*': {} },
    { headers: { 'docker-experimental': 'true' } },
  );
  const output = await engine.sh(
    'docker checkpoint create --leave-running one cp; docker checkpoint ls one; docker start --checkpoint cp one; docker checkpoint rm --checkpoint-dir /d one cp',
  );
  expect(output).toBe('cp\nCHECKPOINT NAME\ncp\n');
  expect(JSON.parse(engine.callsTo('POST /containers/one/checkpoints')[0].body)).toEqual({
    CheckpointID: 'cp',
    Exit: false,
  });
  expect(engine.callsTo('POST /containers/one/start')).toMatchObject([{ query: { checkpoint: 'cp' } }]);
  expect(engine.callsTo('DELETE /containers/one/checkpoints/cp')).toMatchObject([{ query: { dir: '/d' } }]);
});

test('cluster volumes are created and updated', async () => {
  const volume = {
    Name: 'v',
    ClusterVolume: { ID: 'id', Version: { Index: 4 }, Spec: { Group: 'g', Availability: 'active' } },
  };
  const engine = await fakeEngineInProcess({ 'GET /volumes/v': volume, '*': { Name: 'v' } });
  await engine.sh(
    'docker volume create --type mount --limit-bytes 1k --topology-required a=b,c=d v; docker volume update --availability drain v',
  );
  expect(JSON.parse(engine.callsTo('POST /volumes/create')[0].body).ClusterVolumeSpec).toMatchObject({
    AccessMode: { Scope: 'single', Sharing: 'none', MountVolume: {} },
    CapacityRange: { LimitBytes: 1024 },
    AccessibilityRequirements: { Requisite: [{ Segments: { a: 'b', c: 'd' } }] },
  });
  const [{ query, body }] = engine.callsTo('PUT /volumes/id');
  expect([query.version, JSON.parse(body)]).toEqual(['4', { Spec: { Group: 'g', Availability: 'drain' } }]);
});

test('service update sends back the fields that it does not know', async () => {
  const spec =
    '{"Name":"app","Future":{"Big":9223372036854775807},"TaskTemplate":{"ContainerSpec":{"Image":"x:1","Env":["Z=1"],"New":[1]}},"Mode":{}}';
  const engine = await fakeEngineInProcess({
    'GET /services/app': Buffer.from(`{"ID":"s","Version":{"Index":1},"Spec":${spec}}`),
    '*': {},
  });
  await engine.sh('docker service update -d --env-add A=2 app');
  expect(String(engine.callsTo('POST /services/s/update')[0].body)).toBe(spec.replace('"Z=1"', '"Z=1","A=2"'));
});

test('stats does not count the page cache as memory usage under cgroup v2', async () => {
  const sample = {
    cpu_stats: { cpu_usage: { total_usage: 30 }, system_cpu_usage: 200, online_cpus: 2 },
    precpu_stats: { cpu_usage: { total_usage: 5 }, system_cpu_usage: 100 },
    memory_stats: { usage: 3072, limit: 8192, stats: { inactive_file: 1024 } },
    blkio_stats: { io_service_bytes_recursive: [{ op: 'write', value: 1500 }] },
  };
  const engine = await fakeEngineInProcess({ 'GET /containers/one/stats': sample });
  expect(
    await engine.sh(`docker stats --no-stream --format '{{.CPUPerc}} {{.MemUsage}} {{.MemPerc}} {{.BlockIO}}' one`),
  ).toBe('50.00% 2KiB / 8KiB 25.00% 0B / 1.5kB\n');
});
