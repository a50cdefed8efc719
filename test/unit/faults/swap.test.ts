import { expect, test } from 'vitest';
import { fakeEngine, refusal } from '../../support/fake-engine.ts';

const plan = { name: 'app', token: 'token1', oldId: 'old', wasRunning: true, restartPolicy: { Name: 'no' } };

/** No process has this ID, and the lock's retry count never changes, so it counts as abandoned. */
const label = JSON.stringify({ version: 1, plan, holder: { host: 'elsewhere', pid: 2 ** 30 }, held: [] });
const record = (Id, Name) => ({
  Id,
  Name,
  Config: { Labels: { 'berth.swap': label } },
  HostConfig: { RestartPolicy: { Name: 'no', MaximumRetryCount: 0 } },
  State: { Running: false },
  Mounts: [],
});

test('a replacement that removes itself just after it is listed leaves the name to the old container', async () => {
  const engine = await fakeEngine({
    'GET /containers/json': [
      { Id: 'lock', Names: ['/app.berth-lock'], Labels: { 'berth.swap': label } },
      { Id: 'old', Names: ['/app-old-token1new'] },
      { Id: 'new', Names: ['/app'] },
    ],
    'GET /containers/lock/json': record('lock', '/app.berth-lock'),
    'GET /containers/old/json': record('old', '/app-old-token1new'),
    'GET /containers/new/json': refusal(404, 'No such container: new'),
    'GET /containers/app/json': refusal(500, 'enough'),
    'POST /containers/create': { Id: 'lock' },
    '*': {},
  });
  expect(await engine.sh('docker recreate app')).toContain('The old app is back, and running.');
  expect(engine.callsTo('POST /containers/old/rename')).toMatchObject([{ query: { name: 'app' } }]);
});
