import { expect, test } from 'vitest';
import { fakeEngineInProcess, refusal } from '../../support/fake-engine.ts';
import { filters, flagTable, prints } from '../../support/flag-table.ts';

const shelf = {
  Id: 'p'.repeat(64),
  Name: 'shelf:1',
  Enabled: false,
  PluginReference: 'docker.io/acme/shelf:1',
  Config: { Description: `Keeps\n things${'!'.repeat(50)}` },
};
const privileges = [{ Name: 'capabilities', Description: '', Value: ['CAP_CHOWN', 'CAP_KILL'] }];
const contentTrust = { '--disable-content-trust': 'unit/requests/signed-images.test.ts' };
const routes = {
  'GET /plugins': [shelf],
  'GET /plugins/shelf/json': shelf,
  'GET /plugins/privileges': privileges,
  'POST /plugins/pull': (response) => response.writeHead(200, { 'docker-plugin-name': 'given:1' }).end(),
  '*': (response) => response.end(),
};
const table = (settings) => flagTable({ routes, args: 'shelf', ...settings });

table({
  command: 'plugin ls',
  args: '',
  request: 'GET /plugins',
  rows: [
    ['--filter enabled=true', filters({ enabled: 'true' })],
    ['--quiet', { output: 'pppppppppppp\n' }],
    ['--no-trunc', prints(`Keeps things${'!'.repeat(50)}`)],
    ['--format raw', prints('plugin_id: pppppppppppp\nname: shelf:1\n')],
    ["--format 'table {{.PluginReference}}'", { output: 'IMAGE\ndocker.io/acme/shelf:1\n' }],
    ['--format json', prints('"Enabled":false')],
  ],
});

table({
  command: 'plugin inspect',
  request: 'GET /plugins/shelf/json',
  rows: [["--format '{{.Name}}'", { output: 'shelf:1\n' }]],
});

table({
  command: 'plugin create',
  before: 'mkdir rootfs; echo {} >config.json',
  args: 'shelf .',
  request: 'POST /plugins/create',
  rows: [['--compress', { body: expect.toSatisfy((body) => body?.[0] === 0x1f) }]],
});

table({
  command: 'plugin enable',
  request: 'POST /plugins/shelf/enable',
  rows: [['--timeout 0', { query: { timeout: '0' } }]],
});

table({
  command: 'plugin disable',
  request: 'POST /plugins/shelf/disable',
  rows: [['--force', { query: { force: '1' } }]],
});

table({ command: 'plugin rm', request: 'DELETE /plugins/shelf', rows: [['--force', { query: { force: '1' } }]] });

table({ command: 'plugin push', rows: [], noRequest: contentTrust });

table({
  command: 'plugin install',
  request: 'POST /plugins/pull',
  rows: [['--grant-all-permissions', { query: { remote: 'docker.io/library/shelf' }, body: privileges }]],
  variants: [
    { args: '--grant-all-permissions shelf', rows: [['--alias mine', { query: { name: 'mine:latest' } }]] },
    {
      args: '--grant-all-permissions shelf',
      routes: { ...routes, 'POST /plugins/given:1/enable': refusal(500, 'it does not start') },
      rows: [['--disable', { output: 'Installed plugin shelf\n' }]],
    },
  ],
  noRequest: contentTrust,
});

table({
  command: 'plugin upgrade',
  request: 'POST /plugins/shelf:1/upgrade',
  rows: [['--grant-all-permissions', { query: { remote: 'docker.io/acme/shelf:1' }, body: privileges }]],
  variants: [
    {
      args: '--grant-all-permissions shelf acme/shelf:2',
      rows: [['--skip-remote-check', { query: { remote: 'docker.io/acme/shelf:2' } }]],
    },
  ],
  noRequest: contentTrust,
});

test('pluginsFormat is the default format of plugin ls, except with --quiet', async () => {
  const { shCli } = await fakeEngineInProcess(routes);
  const output = await shCli(`mkdir $DOCKER_CONFIG; echo '{"pluginsFormat":"{{.Name}}"}' >$DOCKER_CONFIG/config.json
    docker plugin ls; docker plugin ls -q`);
  expect(output).toBe('shelf:1\npppppppppppp\n');
});

test('install stops before the download if the privileges are not granted', async () => {
  const { shCli, callsTo } = await fakeEngineInProcess(routes);
  expect(await shCli('echo n | status docker plugin install shelf')).toBe(
    'Plugin "shelf" is requesting the following privileges:\n - capabilities: [CAP_CHOWN CAP_KILL]\n' +
      'Do you grant the above permissions? [y/N] permission denied while installing plugin docker.io/library/shelf\n[exit 1]\n',
  );
  expect(callsTo('POST /plugins/pull')).toEqual([]);
});

test('install configures and then enables the plugin, under the name that the engine gave it', async () => {
  const { shCli, calls } = await fakeEngineInProcess(routes);
  await shCli('echo y | docker plugin install shelf A=1');
  expect(calls.slice(-2).map(({ route, body }) => `${route} ${body}`.trim())).toEqual([
    'POST /plugins/given:1/set ["A=1"]',
    'POST /plugins/given:1/enable',
  ]);
});

test('upgrade reads one line of input for each of its two prompts', async () => {
  const { sh } = await fakeEngineInProcess(routes);
  expect(await sh("printf 'y\\ny\\n' | docker plugin upgrade shelf other")).toContain(
    'Upgraded plugin shelf:1 to other',
  );
});

test('create sends nothing when config.json is not JSON', async () => {
  const { shCli, callsTo } = await fakeEngineInProcess(routes);
  expect(await shCli('echo x >config.json; status docker plugin create shelf .')).toMatch(
    /invalid character 'x' looking for beginning of value\n\[exit 1]/,
  );
  expect(callsTo('POST /plugins/create')).toEqual([]);
});
