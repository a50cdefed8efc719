import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fakeEngine } from '../../support/fake-engine.ts';
import { temporaryFolder } from '../../support/shell.ts';
import { BASE, IMAGE_ROUTE, kindOf, recordOf, TAG_ROUTE, TOP, twoEngines } from './engines.ts';

const HINT = 'Name a context, or an address such as ssh://user@server.';

test.each([
  ['', `--to is missing or empty. ${HINT}`],
  ['--to "$UNSET"', `--to is missing or empty. ${HINT}`],
  ['--to " "', `--to is missing or empty. ${HINT}`],
  ['--to $UNSET app:1', `--to "app:1" names an image, not an engine. ${HINT}`],
  ['--to unix://$UNSET', `--to "unix://" is incomplete. ${HINT}`],
  ['--to tcp://$UNSET', `--to "tcp://" is incomplete. ${HINT}`],
  ['--to tcp://$UNSET:1', `--to "tcp://:1" is incomplete. ${HINT}`],
  ['--to $UNSET:1', `--to ":1" is incomplete. ${HINT}`],
  ['--to ssh://$UNSET', 'invalid --to: ssh host connection is not valid: invalid SSH URL: hostname is empty'],
  ['--to user@server', `--to "user@server": there is no such context. ${HINT}`],
  [
    '--to default',
    'the source and the target are the same engine, <engine>. The source is chosen by: the DOCKER_HOST variable.',
  ],
])('send %s app is refused', async (flags, message) => {
  // The source is described first. It refuses, so that a broken check cannot lead to a call to a default address.
  const { sh } = await fakeEngine({ 'GET /images/app:1/json': recordOf([]) });
  expect(await sh(`status docker send ${flags} app`)).toBe(`${message}\n[exit 1]\n`);
});

test('the target may be a context, or the default one when -H names the source', async () => {
  const { sh, target } = await twoEngines();
  const output = await sh(`quiet docker context create prod --docker host=$TO; docker send --to prod app
    from=$DOCKER_HOST; DOCKER_HOST=$TO docker -H $from image send --to default app`);
  expect(output).toBe('app\napp\n');
  expect(target.callsTo(TAG_ROUTE)).toHaveLength(2);
});

test('the TLS flags belong to a source that uses them, and otherwise to the address of the target', async () => {
  const folder = temporaryFolder();
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=engine';
  execFileSync('openssl', `${request} -addext subjectAltName=IP:127.0.0.1`.split(' '), {
    cwd: folder,
    stdio: 'ignore',
  });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
  const image = recordOf([BASE, TOP]);
  const routes = { ...kindOf(), 'GET /images/app/json': image, [IMAGE_ROUTE]: image, [TAG_ROUTE]: {} };
  const listenOn = { host: '127.0.0.1', port: 0 };
  const secure = await fakeEngine(routes, { server: createServer({ key, cert }), listenOn });
  const plain = await fakeEngine(routes, { listenOn });
  const output = await (await fakeEngine(routes)).sh(`
    tls='--tlsverify --tlscacert ${folder}/cert'; secure=tcp://127.0.0.1:${secure.port}; plain=127.0.0.1:${plain.port}
    docker $tls send --to $secure app
    docker $tls -H $secure send --to $plain app
    quiet docker context create prod --docker host=$secure,ca=${folder}/cert; docker -H $plain send --to prod app`);
  expect(output).toBe('app\napp\napp\n');
  expect([secure, plain].map((engine) => engine.callsTo(TAG_ROUTE).length)).toEqual([2, 1]);
});

test('completion offers contexts for --to, and then images', async () => {
  const { sh } = await twoEngines({ source: { 'GET /images/json': [{ RepoTags: ['app:1'] }] } });
  const output = await sh(`quiet docker context create prod --docker host=$TO
    docker __complete send --to '' 2>/dev/null | grep -v ^:; docker __complete send --to prod '' 2>/dev/null | grep -v ^:`);
  expect(output).toBe('default\nprod\napp:1\n');
});

test('a plugin named send keeps the short form', async () => {
  const { sh } = await twoEngines();
  const output = await sh(`mkdir -p $DOCKER_CONFIG/cli-plugins; plugin=$DOCKER_CONFIG/cli-plugins/docker-send
cat >$plugin <<'END'
#!/bin/sh
case $1 in
  docker-cli-plugin-metadata) echo '{"SchemaVersion":"0.1.0","Vendor":"test","ShortDescription":"Theirs"}' ;;
  __complete) printf 'theirs\\n:4\\n' ;;
  *) echo "plugin: $*" ;;
esac
END
    chmod +x $plugin; docker send app; docker help send; docker --help | grep '^  send' | xargs
    docker __complete send '' 2>/dev/null | grep -v ^:; docker image send --to $TO app`);
  expect(output).toBe('plugin: send app\nplugin: help send\nsend* Theirs\ntheirs\napp\n');
});
