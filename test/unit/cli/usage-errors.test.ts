import { expect, test } from 'vitest';
import { fakeEngine } from '../../support/fake-engine.ts';

async function said(script, { headers } = {}) {
  const engine = await fakeEngine({}, { headers, inProcess: !script.includes('cli-plugins') });
  return engine.shCli(script);
}

const plugin = (name, metadata) => `
  mkdir -p $DOCKER_CONFIG/cli-plugins; file=$DOCKER_CONFIG/cli-plugins/docker-${name}
  printf '%s\\n' '#!/bin/sh' '[ $1 = docker-cli-plugin-metadata ] && exec cat $0.json' 'echo "plugin: $*"' >$file
  echo '${metadata}' >$file.json; chmod +x $file`;
const BUILDX = plugin('buildx', '{"SchemaVersion":"0.1.0","Vendor":"v"}');
const BROKEN_BUILDX = plugin('buildx', '{"SchemaVersion":"0.1.0"}');

test.each([
  [
    'exec one',
    "docker: 'docker exec' requires at least 2 arguments",
    'exec [OPTIONS] CONTAINER COMMAND [ARG...]',
    "See 'docker exec",
    1,
  ],
  [
    'images a b',
    "docker: 'docker images' requires at most 1 argument",
    'images [OPTIONS] [REPOSITORY[:TAG]]',
    "SRun 'docker images",
    1,
  ],
  ['logs', "docker: 'docker logs' requires 1 argument", 'logs [OPTIONS] CONTAINER', "Run 'docker logs", 1],
  ['network zzzzz', 'docker: unknown command: docker network zzzzz', 'network', "Run 'docker network", 1],
  ['zzzzz up -d', "unknown shorthand flag: 'd' in -d", '[OPTIONS] COMMAND [ARG...]', "Run 'docker", 125],
  ['help --zzzzz', 'unknown flag: --zzzzz', 'help [command]', "Run 'docker help", 125],
])('docker %s prints the same usage error as docker does', async (words, message, line, pointer, exitCode) => {
  expect(await said(`status docker ${words}`)).toBe(
    `${message}\n\nUsage:  docker ${line}\n\n${pointer} --help' for more information\n[exit ${exitCode}]\n`,
  );
});

test('the error for an unknown help topic starts at the first unknown word', async () => {
  expect(await said('status docker help container zzzzz')).toBe('unknown help topic: zzzzz\n[exit 1]\n');
});

test('--version takes priority over an unknown command', async () => {
  expect(await said('docker --version zzzzz')).toMatch(/^Docker version /);
});

test('a broken plugin is an unknown command', async () => {
  expect(await said(`${plugin('broken', '{oops')}; docker broken`)).toMatch(
    /^docker: unknown command: docker broken\n/,
  );
});

test('the error names every flag that the engine is too old for', async () => {
  const output = await said('docker create --mount type=tmpfs,dst=/t --annotation a=b --health-start-interval 1s i', {
    headers: { 'api-version': '1.41' },
  });
  expect(output.match(/^"--[\w-]+"/gm)).toEqual(['"--annotation"', '"--health-start-interval"']);
});

test('a builder alias cannot be a built-in command', async () => {
  const script = `mkdir $DOCKER_CONFIG; echo '{"aliases":{"builder":"ps"}}' >$DOCKER_CONFIG/config.json; docker build .`;
  expect(await said(script)).toBe('not allowed to alias with builtin "ps" as target\n');
});

test('bake is run by buildx even with DOCKER_BUILDKIT=0', async () => {
  expect(await said(`${BUILDX}; DOCKER_BUILDKIT=0 docker bake x`)).toBe('plugin: buildx bake x\n');
});

test("a broken buildx is reported before the legacy builder's warning", async () => {
  expect(await said(`${BROKEN_BUILDX}; docker build`)).toMatch(
    /^plugin metadata does not define a vendor\n\nDEPRECATED: The legacy builder is deprecated/,
  );
});

test('DOCKER_BUILDKIT=1 never falls back to the legacy builder', async () => {
  expect(await said(`${BROKEN_BUILDX}; DOCKER_BUILDKIT=1 docker build .`)).toContain(
    'ERROR: BuildKit is enabled but the buildx component is missing or broken.\n       Install',
  );
});

test('a Windows engine builds with the classic builder, and without a warning', async () => {
  expect(await said(`${BUILDX}; docker build`, { headers: { ostype: 'windows' } })).toMatch(
    /^docker: 'docker build' requires 1/,
  );
});

test.for([
  ['build --list-context context', '     13B  Dockerfile\n     13B  total in 1 file\n'],
  ['builder prune --dry-run', expect.stringMatching(/^Dry run: .*\n\nTotal reclaimed space: 0B\n$/)],
])("%s is run by berth instead of buildx, and without the legacy builder's warning", async ([line, output]) => {
  const { sh } = await fakeEngine({ 'GET /system/df': {} });
  expect(await sh(`${BUILDX}; mkdir context; echo FROM busybox >context/Dockerfile; docker ${line}`)).toEqual(output);
});
