import { expect, test } from 'vitest';
import { fakeEngineInProcess, refusal } from '../../support/fake-engine.ts';

test('an error in the template of version names the template, and the output before it is still printed', async () => {
  const engine = await fakeEngineInProcess({ 'GET /version': { Version: '1' } });
  expect(await engine.shCli(`status docker version -f '{{.Server.Version}}{{.X}}'`)).toBe(
    `1\ntemplate: version:1:21: executing "version" at <.X>: can't evaluate field X in type system.versionInfo\n[exit 1]\n`,
  );
});

test('events refuses an unknown field before any event arrives', async () => {
  const engine = await fakeEngineInProcess({});
  expect(await engine.shCli(`status docker events --format '{{.X}}'`)).toBe(
    `Error parsing format: template: :1:2: executing "" at <.X>: can't evaluate field X in type *events.Message\n[exit 64]\n`,
  );
});

test('info does not call the engine if the template uses only client fields', async () => {
  const engine = await fakeEngineInProcess({});
  expect(await engine.shCli(`docker info -f '{{.ClientInfo.Context}}'`)).toBe('default\n');
  expect(engine.callsTo('GET /info')).toEqual([]);
});

test('info loads both engine and client fields when one is used inside a condition on the other', async () => {
  const engine = await fakeEngineInProcess({ 'GET /info': { Name: 'box' } });
  expect(await engine.shCli(`docker info -f '{{if .Name}}{{.Name}} {{.ClientInfo.Context}}{{end}}'`)).toBe(
    'box default\n',
  );
});

test("info passes the engine's error to a template as ServerErrors", async () => {
  const engine = await fakeEngineInProcess({ 'GET /info': refusal(500, 'unwell') });
  expect(await engine.shCli(`status docker info -f '{{json .ServerErrors}}' 2>/dev/null`)).toBe(
    '["Error response from daemon: unwell"]\n[exit 0]\n',
  );
});
