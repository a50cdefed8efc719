import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tree } from '../../../commands/index.ts';
import { BerthError } from '../../../src/base/errors.ts';
import { withHooks } from '../../../src/cli/plugins/with-hooks.ts';
import { berth, shell, temporaryFolder } from '../../support/shell.ts';

const pluginScript = (metadata, body) =>
  `#!/bin/sh\n[ "$1" = docker-cli-plugin-metadata ] && echo '${JSON.stringify({ SchemaVersion: '0.1.0', Vendor: 't', ...metadata })}' && exit\n${body}\n`;

/**
 * Runs a command on a terminal, with a plugin installed that has these hook settings and replies with `Template`.
 * `outcome` replaces the command's own work.
 */
async function hooked(
  line,
  settings,
  { outcome = async () => 0, Template = 'a tip', isPlugin, env, isTerminal = true } = {},
) {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'cli-plugins'));
  writeFileSync(join(folder, 'answer'), JSON.stringify({ Type: 0, Template }));
  writeFileSync(join(folder, 'told'), 'null');
  const script = pluginScript({}, `printf %s "$3" >${folder}/told; /bin/cat ${folder}/answer`);
  writeFileSync(join(folder, 'cli-plugins/docker-tips'), script, { mode: 0o755 });
  const printed = [];
  const io = {
    env: { ...env },
    config: { features: { hooks: 'true' }, plugins: { tips: settings } },
    configDirectory: folder,
    commandNames: [],
    signal: new AbortController().signal,
    stdout: { isTerminal },
    stderr: { line: (text) => printed.push(text) },
    spinner: { track: () => () => {} },
    debug: () => {},
  };
  const ending = await withHooks(io, { words: line.split(' '), tree: isPlugin ? undefined : tree }, outcome).catch(
    String,
  );
  return { ending, printed, told: JSON.parse(readFileSync(join(folder, 'told'), 'utf8')) };
}

const failing = () => Promise.reject(new BerthError('no good'));

test('a hook receives the names of all flags, but the values only of boolean flags', async () => {
  const { told } = await hooked('container run -d -e SECRET=1 busybox ls -l', { hooks: 'image,container' });
  expect(told).toEqual({ RootCmd: 'container', Flags: { detach: 'true', env: '' }, CommandError: '' });
});

test("a hook's message may name the command, its flags and its arguments", async () => {
  const Template = '{{.Name}} {{flag . "name"}} {{arg . 0}}\n{{command}} {{flagValue "rm"}} {{argValue 1}}';
  const { printed } = await hooked('run --name web busybox ls', { hooks: 'run' }, { Template });
  expect(printed).toEqual(["\nWhat's next:", '    run web busybox', '    run false ls']);
});

test.each([
  ["a hook that matches only the start of the command's name", { hooks: 'volum' }, {}],
  ['a hook when stdout is not a terminal', { hooks: 'volume' }, { isTerminal: false }],
  ['a hook with DOCKER_CLI_HINTS=false', { hooks: 'volume' }, { env: { DOCKER_CLI_HINTS: 'false' } }],
  ['an error hook after success', { 'error-hooks': 'volume' }, {}],
  ['a hook after a plugin that failed', { hooks: 'volume' }, { isPlugin: true, outcome: async () => 3 }],
])('%s is not run', async (_, settings, options) => {
  expect(await hooked('volume ls', settings, options)).toMatchObject({ told: null, printed: [] });
});

test('a hook receives the error of a failed command, and the command still fails', async () => {
  expect(await hooked('volume list', { hooks: 'volume ls' }, { outcome: failing })).toMatchObject({
    ending: 'Error: no good',
    told: { CommandError: 'no good' },
  });
});

test('an error hook is run after a plugin that failed', async () => {
  const options = { isPlugin: true, outcome: async () => 3 };
  expect(await hooked('buildx build --push', { 'error-hooks': 'buildx build' }, options)).toMatchObject({
    ending: 3,
    told: { RootCmd: 'buildx build', Flags: { push: '' }, CommandError: 'exited with code 3' },
  });
});

test.each([' \n', '{{flag . "nope"}}', '{{'])('the message %j prints nothing', async (Template) => {
  expect(await hooked('ps', { hooks: 'ps' }, { Template })).toMatchObject({ ending: 0, printed: [] });
});

const install = (name, metadata) => `mkdir -p $DOCKER_CONFIG/cli-plugins; cd $DOCKER_CONFIG/cli-plugins
cat >docker-${name} <<'END'\n${pluginScript(metadata, 'echo "ran $*"')}END\nchmod +x docker-${name}`;

test('a plugin may have a schema version below 2', async () => {
  const plugins = `${install('one', { SchemaVersion: '1.0.0' })}\n${install('two', { SchemaVersion: '2.0.0' })}`;
  expect(await shell(`${plugins}\ndocker one; fails_with 'unknown command: docker two' docker two`, {}, berth)).toBe(
    'ran one\n[exit 1]\n',
  );
});

test('a hidden plugin runs, and is left out of the help', async () => {
  const script = `${install('shy', { Hidden: true })}\ndocker shy; docker --help | grep -c shy`;
  expect(await shell(script, {}, berth)).toBe('ran shy\n0\n');
});

test('the trust command is run by its plugin', async () => {
  expect(await shell(`${install('trust')}\ndocker trust sign web`, {}, berth)).toBe('ran trust sign web\n');
});

test('the trust command names its plugin when that is missing', async () => {
  expect(await shell('status docker trust sign web', {}, berth)).toMatch(/docker-trust plugin.*\n\[exit 1]/);
});
