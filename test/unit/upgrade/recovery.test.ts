import { expect, test } from 'vitest';
import { thisProcess } from '../../../src/base/holder.ts';
import { fakeEngine, refusal } from '../../support/fake-engine.ts';

const LOCK_ID = 'a'.repeat(64);
const plan = { name: 'app', token: 'token1', oldId: 'old', wasRunning: false, restartPolicy: { Name: 'no' } };

/** This process began at another time than the holder with its ID, so the lock counts as abandoned. */
const label = JSON.stringify({ version: 1, plan, holder: { ...thisProcess(), startTime: '0' }, held: [] });
const record = (Id, Name) => ({
  Id,
  Name,
  Config: { Labels: { 'berth.swap': label } },
  HostConfig: { RestartPolicy: { Name: 'no', MaximumRetryCount: 0 } },
  State: { Running: false },
  Mounts: [],
});

test('a replacement that removes itself just after it is listed leaves the name to the old container', async () => {
  const listed = [
    { Id: LOCK_ID, Names: ['/app.berth-lock'], Labels: { 'berth.swap': label } },
    { Id: 'old', Names: ['/app-old-token1new'] },
    { Id: 'new', Names: ['/app'] },
  ];
  const engine = await fakeEngine({
    'GET /containers/json': listed,
    [`GET /containers/${LOCK_ID}/json`]: record(LOCK_ID, '/app.berth-lock'),
    'GET /containers/old/json': record('old', '/app-old-token1new'),
    'GET /containers/new/json': refusal(404, 'No such container: new'),
    'POST /containers/create': (response, { query, body }) => {
      listed.unshift({ Id: 'taken', Names: [`/${query.name}`], Labels: JSON.parse(body).Labels });
      response.end('{"Id":"taken"}');
    },
    '*': {},
  });
  expect(await engine.sh('docker recreate --recover app')).toContain('The old app is back.');
  expect(engine.callsTo('POST /containers/old/rename')).toMatchObject([{ query: { name: 'app' } }]);
});

test('a version 1 lock that outlived a finished create --replace is removed, and nothing is started', async () => {
  const listed = [
    { Id: LOCK_ID, Names: ['/app.berth-lock'], Labels: { 'berth.swap': label } },
    { Id: 'new', Names: ['/app'] },
  ];
  const engine = await fakeEngine({
    'GET /containers/json': listed,
    [`GET /containers/${LOCK_ID}/json`]: record(LOCK_ID, '/app.berth-lock'),
    'GET /containers/new/json': record('new', '/app'),
    'GET /containers/old/json': refusal(404, 'No such container: old'),
    'POST /containers/create': (response, { query, body }) => {
      listed.unshift({ Id: 'taken', Names: [`/${query.name}`], Labels: JSON.parse(body).Labels });
      response.end('{"Id":"taken"}');
    },
    '*': {},
  });
  expect(await engine.sh('docker recreate --recover app')).toContain('Only its lock was left.');
  expect(engine.callsTo('POST /containers/new/start')).toEqual([]);
  expect(engine.callsTo(`DELETE /containers/${LOCK_ID}`)).toHaveLength(1);
});
