import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'vitest';
import { callEngine, engineRelay } from '../support/engine-relay.ts';
import { addition, useSandbox } from '../support/sandbox.ts';
import { berth, temporaryFolder } from '../support/shell.ts';

const { sh, get, env } = useSandbox();
const api = (method, path, json) => callEngine(env().DOCKER_HOST, method, path, json);

/** A read changes nothing, so dying after one is the same as dying after the call before it. */
const changesSomething = (call) => !/^GET |\/wait\?/.test(call);

/** Runs a command line, and kills it when the engine has carried out its `count`th change. Resolves to whether it got that far. */
async function killAfter(count, line) {
  let [seen, child] = [0, undefined];
  const relay = await engineRelay(env().DOCKER_HOST, (call) => {
    const isHeartbeat = call.endsWith('/update') && !call.includes(oldId);
    if (changesSomething(call) && !isHeartbeat && ++seen === count) child.kill('SIGKILL');
  });
  const variables = { PATH: process.env.PATH, DOCKER_HOST: relay, DOCKER_CONFIG: temporaryFolder() };
  child = spawn(berth, line.split(' '), { env: variables, stdio: 'ignore' });
  return (await once(child, 'exit'))[1] === 'SIGKILL';
}

let oldId = '';

async function startOld(HostConfig) {
  for (const { Id } of await get('/containers/json?all=1')) await api('DELETE', `/containers/${Id}?force=1`);
  const json = { Image: 'busybox', Cmd: ['sleep', '300'], StopSignal: 'KILL', Volumes: { '/data': {} }, HostConfig };
  oldId = JSON.parse(await api('POST', '/containers/create?name=app', json)).Id;
  await api('POST', `/containers/${oldId}/start`);
  return (await get('/containers/app/json')).Mounts[0].Name;
}

addition.for([
  [
    'a replacement that works',
    { RestartPolicy: { Name: 'always' } },
    'run -d --replace --name app --restart always --stop-signal KILL --volumes-from app busybox sleep 300',
  ],
  ['a recreation that is rolled back', { RestartPolicy: { Name: 'always' } }, 'recreate app --entrypoint nope'],
  [
    'the replacement of a --rm container that is rolled back',
    { AutoRemove: true },
    'run -d --replace --name app busybox nope',
  ],
])(
  'after SIGKILL at any step of %s, the next swap restores order',
  { timeout: 900_000 },
  async ([, settings, line]) => {
    let step = 1;
    for (
      let volume = await startOld(settings);
      await killAfter(step, line);
      volume = await startOld(settings), step++
    ) {
      const left = await get('/containers/json?all=1');
      expect(left.filter(({ State }) => State === 'running').length, `step ${step}`).toBeLessThanOrEqual(1);
      const said = await sh('docker doctor | grep interrupted; docker recreate app');
      const [app, ...others] = await get('/containers/json?all=1');
      const { HostConfig } = await get('/containers/app/json');
      expect(
        { others, name: app.Names[0], state: app.State, volume: app.Mounts[0].Name, HostConfig },
        `step ${step}: ${said}`,
      ).toMatchObject({ others: [], name: '/app', state: 'running', volume, HostConfig: settings });
      if (left.length === 1) continue;
      for (const { Names } of left) expect(said.split('\n')[0], `step ${step}`).toContain(Names[0].slice(1));
      expect(said).toContain('was interrupted. Repairing it');
    }
    expect(step).toBeGreaterThan(8);
  },
);
