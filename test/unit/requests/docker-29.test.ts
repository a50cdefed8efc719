import { expect, onTestFinished, test, vi } from 'vitest';
import { fakeEngine, refusal } from '../../support/fake-engine.ts';
import { runInProcess } from '../../support/in-process.ts';
import { temporaryFolder } from '../../support/shell.ts';

const routes = {
  'GET /containers/json': [{ Id: 'c1', Names: ['/db', '/web/store'], State: 'exited' }],
  'GET /images/json': [{ RepoTags: ['app:1', 'app:2'] }, { RepoTags: ['db:1'] }],
  'GET /plugins': [
    { Name: 'on:1', Enabled: true },
    { Name: 'off:1', Enabled: false },
  ],
  'GET /services': [{ Spec: { Name: 'shop' } }],
  'GET /tasks': [{ ID: 't1' }],
  'POST /containers/create': { Id: 'c1' },
  'PUT /containers/c1/archive': refusal(500, 'read-only'),
};

async function run(line, { env, headers } = {}) {
  const { calls, port } = await fakeEngine(routes, { headers, listenOn: { host: '127.0.0.1', port: 0 } });
  const settings = { DOCKER_HOST: `tcp://127.0.0.1:${port}`, DOCKER_CONFIG: temporaryFolder(), ...env };
  return {
    ...(await runInProcess(line.split(' '), settings)),
    posts: calls.filter(({ route }) => /^POST/.test(route)),
  };
}

test.each([
  ['plugin rm ', ['on:1', 'off:1']],
  ['plugin enable ', ['off:1']],
  ['plugin disable ', ['on:1']],
  ['inspect ', ['db']],
  ['inspect --type plugin ', ['on:1', 'off:1']],
  ['inspect --type=task ', ['t1']],
  ['rm --link ', ['web/store']],
  ['images ', ['app:1', 'app:2', 'db:1', 'app']],
  ['service ls --filter name=', ['name=shop']],
])('completion of "%s" offers the matching names', async (line, words) => {
  // Completion has a short timeout. In this process it would also count the time that vitest takes to load modules.
  const timeout = vi.spyOn(AbortSignal, 'timeout').mockReturnValue(new AbortController().signal);
  onTestFinished(() => timeout.mockRestore());
  expect((await run(`__completeNoDesc ${line}`)).stdout).toBe(`${words.join('\n')}\n:4\n`);
});

test.each([
  ['run --detach-keys ctrl-é busybox', 'invalid detach keys'],
  ['login -u me --password-stdin registry.test', 'password is empty'],
  ['create --env-file missing busybox', 'given with --env-file'],
  ['create --label-file missing busybox', 'given with --label-file'],
])('%s is refused before any change is sent to the engine', async (line, reason) => {
  expect(await run(line)).toMatchObject({ stderr: expect.stringContaining(reason), posts: [] });
});

test('--use-api-socket mounts the default socket path on a remote engine', async () => {
  const { posts } = await run('create --use-api-socket busybox');
  expect(JSON.parse(posts[0].body).HostConfig.Mounts).toMatchObject([{ Source: '/var/run/docker.sock' }]);
});

test('--use-api-socket is refused on a Windows engine', async () => {
  const { stderr } = await run('create --use-api-socket busybox', { headers: { ostype: 'windows' } });
  expect(stderr).toContain("can't be used with a Windows Docker Engine");
});

test('--use-api-socket warns and continues when the logins cannot be copied into the container', async () => {
  const DOCKER_AUTH_CONFIG = JSON.stringify({ auths: { 'registry.test': { auth: btoa('me:secret') } } });
  expect(await run('create --use-api-socket busybox', { env: { DOCKER_AUTH_CONFIG } })).toMatchObject({
    exitCode: 0,
    stdout: 'c1\n',
    stderr: expect.stringMatching(/^WARNING: injecting .*read-only/),
  });
});
