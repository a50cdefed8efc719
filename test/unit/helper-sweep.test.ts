import { expect, test } from 'vitest';
import { thisProcess } from '../../src/base/holder.ts';
import { decodeLabel, encodeLabel } from '../../src/features/helpers/label.ts';
import { runOnFakeEngine } from '../support/fake-state.ts';

const ELSEWHERE = { host: 'elsewhere', pid: 1 };
const DEAD = { ...thisProcess(), startTime: '0' };
const secondsAgo = (seconds) => Math.floor(Date.now() / 1000) - seconds;

const helper = (name, State, age, holder, labelledName = name) => ({
  ...{ Id: name, Names: [`/${name}`], State, Created: secondsAgo(age) },
  Labels: { 'berth.helper': encodeLabel(labelledName, holder) },
});
const snapshot = (Id, age, holder, RepoTags = []) => ({
  ...{ Id, RepoTags, Created: secondsAgo(age) },
  Labels: { 'berth.snapshot': encodeLabel('job', holder) },
});

/** The command fails after its sweep, because the container is not running. */
async function swept(containers, images) {
  const web = { Id: 'web', Name: '/web', State: {} };
  const { changes, stderr } = await runOnFakeEngine('port-forward web :80', {
    ...{ 'GET /containers/json': containers, 'GET /images/json': images, 'GET /containers/web/json': web },
    '*': {},
  });
  expect(stderr).toBe('container web is not running\n');
  return changes.map((route) => route.split('/')[2]);
}

test("another machine's helpers are swept only when they have ended or were never started", async () => {
  const containers = [
    helper('exited', 'exited', 1, ELSEWHERE),
    helper('running', 'running', 9999, ELSEWHERE),
    helper('starting', 'created', 5, ELSEWHERE),
    helper('never-started', 'created', 9999, ELSEWHERE),
    helper('inherited', 'exited', 9999, ELSEWHERE, 'another'),
  ];
  const images = [
    snapshot('new', 5, ELSEWHERE),
    snapshot('old', 9999, ELSEWHERE),
    snapshot('tagged', 9999, ELSEWHERE, ['saved:1']),
  ];
  expect(await swept(containers, images)).toEqual(['exited', 'never-started', 'old']);
});

test.runIf(process.platform === 'linux')("this machine's helpers are swept when their process is gone", async () => {
  const containers = [helper('alive', 'created', 9999, thisProcess()), helper('orphan', 'running', 1, DEAD)];
  const images = [snapshot('in-use', 9999, thisProcess()), snapshot('left', 1, DEAD)];
  expect(await swept(containers, images)).toEqual(['orphan', 'left']);
});

test('version 1 of the label is read, a later one only in part, and a damaged one not at all', () => {
  const decode = (text) => decodeLabel(Buffer.from(text).toString('base64url'));
  const holder = '"holder":{"host":"elsewhere","pid":1}';
  expect(decode(`{"version":1,"name":"a",${holder}}`)).toEqual({ version: 1, name: 'a', holder: ELSEWHERE });
  expect(decode(`{"version":2,"name":"a",${holder}}`)).toEqual({ version: 2, name: 'a' });
  expect(['', '{', 'null', '{"name":"a"}', '{"version":1}'].map(decode)).toEqual(Array(5).fill(undefined));
});
