import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  DOCKER_IMAGE,
  DOCKER_LIST,
  digestOf,
  fakeRegistry,
  fault,
  loggedIn,
  OCI_IMAGE,
  OCI_INDEX,
  offlineCli,
} from '../../support/fake-registry.ts';

const AMD = { architecture: 'amd64', os: 'linux' };
const ARM = { architecture: 'arm', os: 'linux', variant: 'v7' };

/**
 * Starts a registry that requires tokens and has app:amd and app:arm. In command lines and in their output, "R/" stands
 * for the registry's address.
 */
async function setUp() {
  const registry = await fakeRegistry({ tokens: true });
  const docker = offlineCli(loggedIn(registry.host));
  const manifest = async (line) => {
    const flagged = line.replace(/^(create|inspect)/, '$1 --insecure').replaceAll('R/', `${registry.host}/`);
    const { stdout, stderr, exitCode } = await docker(`manifest ${flagged}`);
    return `${stdout}${stderr}${exitCode ? `[exit ${exitCode}]` : ''}`.replaceAll(`${registry.host}/`, 'R/');
  };
  const fileOf = (list, image) =>
    join(docker.folder, 'manifests', ...[list, image].map((name) => `127.0.0.1-${registry.port}_${name}`));
  const platforms = async (name) =>
    JSON.parse(await manifest(`inspect ${name}`)).manifests.map(({ platform }) => platform);
  const [amd, arm] = [registry.addImage('app:amd', AMD), registry.addImage('app:arm', ARM)];
  return { registry, docker, manifest, fileOf, platforms, amd, arm };
}

describe('create', () => {
  test("makes a list that is sorted by image name, with each image's platform", async () => {
    const { manifest, amd, arm } = await setUp();
    expect(await manifest('create R/app R/app:arm R/app:amd')).toBe('Created manifest list R/app:latest\n');
    const manifests = [
      { ...amd, platform: AMD },
      { ...arm, platform: ARM },
    ];
    expect(await manifest('inspect R/app')).toBe(
      `${JSON.stringify({ schemaVersion: 2, mediaType: DOCKER_LIST, manifests }, null, 3)}\n`,
    );
  });

  test('writes the same file as docker', async () => {
    const { registry, manifest, fileOf, amd } = await setUp();
    await manifest('create R/app R/app:amd');
    const { content } = registry.stored.get('app/manifests/amd');
    expect(readFileSync(fileOf('app-latest', 'app-amd'), 'utf8')).toBe(
      JSON.stringify({
        Ref: `${registry.host}/app:amd`,
        Descriptor: { mediaType: DOCKER_IMAGE, digest: amd.digest, size: amd.size, platform: AMD },
        Raw: btoa(content),
        SchemaV2Manifest: JSON.parse(content),
      }),
    );
  });

  test('makes an index of OCI images', async () => {
    const { registry, manifest } = await setUp();
    registry.addImage('app:oci', AMD, OCI_IMAGE);
    await manifest('create R/app R/app:oci');
    expect(JSON.parse(await manifest('inspect R/app')).mediaType).toBe(OCI_INDEX);
  });

  test('adds to a list only with --amend, and keeps its annotations', async () => {
    const { manifest, platforms } = await setUp();
    await manifest('create R/app R/app:amd');
    await manifest('annotate --variant v3 R/app R/app:amd');
    expect(await manifest('create R/app R/app:arm')).toBe(
      'refusing to amend an existing manifest list with no --amend flag\n[exit 1]',
    );
    await manifest('create --amend R/app R/app:amd R/app:arm');
    expect(await platforms('R/app')).toEqual([{ ...AMD, variant: 'v3' }, ARM]);
  });

  test('stores nothing when an image is missing', async () => {
    const { manifest, docker } = await setUp();
    expect(await manifest('create R/app R/app:amd R/app:none')).toBe('no such manifest: R/app:none\n[exit 1]');
    expect(readdirSync(docker.folder)).toEqual(['config.json']);
  });

  test('leaves no partial list when a file cannot be written', async () => {
    const { registry, manifest, docker } = await setUp();
    const long = `${'a'.repeat(250)}:1`;
    registry.addImage(long);
    expect(await manifest(`create R/app R/app:amd R/${long}`)).toMatch(/file name too long\n\[exit 1\]$/);
    expect(readdirSync(docker.folder, { recursive: true }).filter((name) => name.includes('app'))).toEqual([]);
  });
});

describe('annotate', () => {
  test.each([
    ['--arch arm64', { ...AMD, architecture: 'arm64' }],
    ['--os windows', { ...AMD, os: 'windows' }],
    ['--os-version 10.0', { ...AMD, 'os.version': '10.0' }],
    ['--os-features a,b --os-features a', { ...AMD, 'os.features': ['a', 'b'] }],
    ['--variant v2', { ...AMD, variant: 'v2' }],
  ])('%s changes the platform', async (flags, platform) => {
    const { manifest, platforms } = await setUp();
    await manifest('create R/app R/app:amd');
    expect(await manifest(`annotate ${flags} R/app R/app:amd`)).toBe('');
    expect(await platforms('R/app')).toEqual([platform]);
  });

  test('keeps keys that it does not know', async () => {
    const { manifest, fileOf } = await setUp();
    await manifest('create R/app R/app:amd');
    const file = fileOf('app-latest', 'app-amd');
    writeFileSync(file, readFileSync(file, 'utf8').replace('"Descriptor":{', '"Later":1,"Descriptor":{"urls":["u"],'));
    await manifest('annotate --variant v2 R/app R/app:amd');
    expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({ Later: 1, Descriptor: { urls: ['u'] } });
  });
});

describe('inspect', () => {
  test("indents an image's manifest without changing its keys or its trailing newline", async () => {
    const { registry, manifest } = await setUp();
    const { config } = JSON.parse(registry.stored.get('app/manifests/amd').content);
    registry.put('app', 'odd', OCI_IMAGE, `{"config":{"digest":"${config.digest}"},"1":"<"}\n`);
    expect(await manifest('inspect R/app:odd')).toBe(
      `{\n\t"config": {\n\t\t"digest": "${config.digest}"\n\t},\n\t"1": "<"\n}\n\n`,
    );
  });

  test("--verbose shows each image of a registry's list, with the platform that the list gives it", async () => {
    const { registry, manifest, amd } = await setUp();
    registry.put('app', 'all', OCI_INDEX, JSON.stringify({ manifests: [{ ...amd, platform: ARM }] }));
    expect(JSON.parse(await manifest('inspect --verbose R/app:all'))).toMatchObject([
      { Ref: `R/app:all@${amd.digest}`, Descriptor: { ...amd, platform: ARM }, SchemaV2Manifest: { schemaVersion: 2 } },
    ]);
  });

  test('shows one image of a local list when it is given two names', async () => {
    const { manifest } = await setUp();
    await manifest('create R/app R/app:amd R/app:arm');
    expect(JSON.parse(await manifest('inspect -v R/app R/app:arm')).Descriptor.platform).toEqual(ARM);
  });

  test.each([
    ['JSON with no list of errors', '{"message":"not found"}', {}],
    ['an error with no detail', '{"errors":[{"code":"MANIFEST_UNKNOWN"}]}', {}],
    ['an error with an unusual code', '{"errors":[{"code":"NOT_FOUND","message":"gone"}]}', {}],
    ['a web page', '<html>', {}],
    ['empty', '', {}],
    ['larger than any limit', Buffer.alloc(17 * 2 ** 20, 'x'), {}],
    ['wrongly marked as gzip', 'not found', { 'content-encoding': 'gzip' }],
  ])('treats a 404 whose body is %s as a missing manifest', async (_, body, headers) => {
    const { registry, manifest } = await setUp();
    registry.routes['GET /v2/app/manifests/1'] = (response) => response.writeHead(404, headers).end(body);
    expect(await manifest('inspect R/app:1')).toMatch(/^no such manifest: R\/app:1\n.*\[exit 1]$/s);
  });

  test('does not treat a 404 from the token service as a missing manifest', async () => {
    const { registry, manifest } = await setUp();
    registry.routes['GET /token'] = fault(404, 'NOT_FOUND', 'no tokens here');
    expect(await manifest('inspect R/app:amd')).toMatch(/^Get ".*": not found: no tokens here\n/);
  });

  test('reads nothing over plain HTTP without --insecure', async () => {
    const { registry, docker } = await setUp();
    const { stderr } = await docker(`manifest inspect ${registry.host}/app:amd`);
    expect([stderr, registry.calls]).toEqual([`no such manifest: ${registry.host}/app:amd\n`, []]);
  });

  test('refuses a manifest that does not match its digest', async () => {
    const { registry, manifest, amd } = await setUp();
    registry.stored.set(`app/manifests/${amd.digest}`, registry.stored.get('app/manifests/arm'));
    expect(await manifest(`inspect R/app@${amd.digest}`)).toBe(
      `manifest verification failed for digest ${amd.digest}\n[exit 1]`,
    );
  });

  test('refuses an image configuration that does not match its digest', async () => {
    const { registry, manifest } = await setUp();
    registry.stored.get(`app/blobs/${digestOf(JSON.stringify(AMD))}`).content = JSON.stringify(ARM);
    expect(await manifest('inspect R/app:amd')).toMatch(/^image config verification failed/);
  });

  test.each([
    [OCI_INDEX, '{"manifests":[{"digest":"../../../token"}]}', 'invalid checksum digest format'],
    [OCI_INDEX, '{"layers":[]}', 'expected index but found manifest'],
    [OCI_IMAGE, '{"manifests":[]}', 'expected manifest but found index'],
    [DOCKER_IMAGE, '{}', `mediaType in manifest should be '${DOCKER_IMAGE}' not ''`],
    [DOCKER_LIST, '{"manifests":7}', 'cannot unmarshal number'],
    ['text/html', '<html>', 'unsupported manifest media type'],
  ])('refuses %s %s', async (type, content, message) => {
    const { registry, manifest } = await setUp();
    registry.put('app', 'bad', type, content);
    expect(await manifest('inspect R/app:bad')).toContain(message);
  });
});

describe('push', () => {
  test('sends the list that inspect shows, and prints its digest', async () => {
    const { registry, manifest } = await setUp();
    await manifest('create R/app:all R/app:amd R/app:arm');
    const content = (await manifest('inspect R/app:all')).trimEnd();
    expect(await manifest('push R/app:all')).toBe(`${digestOf(content)}\n`);
    expect(registry.stored.get('app/manifests/all')).toEqual({ type: DOCKER_LIST, content });
  });

  test.each([
    ['', (json) => json],
    [', even if the local file lacks the raw manifest', (json) => json.replace(/"Raw":"[^"]*",/, '')],
  ])("mounts an image's blobs from another repository%s", async (_, edit) => {
    const { registry, manifest, fileOf, amd } = await setUp();
    await manifest('create R/all R/app:amd');
    const file = fileOf('all-latest', 'app-amd');
    writeFileSync(file, edit(readFileSync(file, 'utf8')));
    expect(await manifest('push R/all')).toContain(`Pushed ref R/all@${amd.digest} with digest: ${amd.digest}\n`);
    expect([...registry.stored.keys()].filter((key) => key.startsWith('all/blobs/'))).toHaveLength(2);
  });

  test.each([
    ['linux', /^error mounting app@sha256:\w+ to R\/all:latest\n\[exit 1\]$/],
    ['windows', /^Pushed ref/],
  ])('cancels the upload for a %s layer that cannot be mounted', async (os, output) => {
    const { registry, manifest } = await setUp();
    registry.addImage('app:1', { ...AMD, os });
    registry.stored.delete(`app/blobs/${digestOf('layer of app:1')}`);
    await manifest('create R/all R/app:1');
    expect(await manifest('push R/all')).toMatch(output);
    expect(registry.callsTo('DELETE /v2/all/blobs/uploads/1')).toHaveLength(1);
  });

  test('--purge removes the local list', async () => {
    const { manifest } = await setUp();
    await manifest('create R/app R/app:amd');
    await manifest('push --purge R/app');
    expect(await manifest('push R/app')).toBe('No such manifest: R/app:latest\n[exit 1]');
  });

  test.each([
    ['refuses it', fault(400, 'MANIFEST_INVALID', 'no'), 'manifest invalid: no'],
    [
      'stores something else',
      (response) => response.writeHead(201, { 'docker-content-digest': digestOf('') }).end(),
      'the registry stored it as',
    ],
  ])('--purge keeps the local list when the registry %s', async (_, answer, message) => {
    const { registry, manifest, platforms } = await setUp();
    registry.routes['PUT /v2/app/manifests/latest'] = answer;
    await manifest('create R/app R/app:amd');
    expect(await manifest('push --purge R/app')).toContain(`failed to put manifest R/app:latest: ${message}`);
    expect(await platforms('R/app')).toEqual([AMD]);
  });
});

describe('rm', () => {
  test('continues after a list that does not exist', async () => {
    const { manifest, docker } = await setUp();
    await manifest('create R/app R/app:amd');
    expect(await manifest('rm none R/app')).toBe('No such manifest: docker.io/library/none:latest\n[exit 1]');
    expect(readdirSync(join(docker.folder, 'manifests'))).toEqual([]);
  });

  test('removes a list that has a damaged file, which other commands report by name', async () => {
    const { manifest, fileOf } = await setUp();
    await manifest('create R/app R/app:amd');
    writeFileSync(fileOf('app-latest', 'app-amd'), '{');
    expect(await manifest('push R/app')).toContain(`invalid manifest file ${fileOf('app-latest', 'app-amd')}`);
    expect(await manifest('rm R/app')).toBe('');
  });
});

test.each([
  ['create ../x R/app:amd', 'error parsing name for manifest list ../x: invalid reference format'],
  ['rm ..', 'invalid reference format'],
  ['annotate R/app ../x', 'annotate: error parsing name for manifest ../x: invalid reference format'],
  ['annotate R/app R/app:arm', 'manifest for image R/app:arm does not exist in R/app'],
  ['annotate --arch abacus R/app R/app:bare', 'manifest entry for image has unsupported os/arch combination: /abacus'],
  ['inspect R/app R/app:arm', 'No such manifest: R/app:arm'],
  ['push R/app', 'manifest R/app:bare must have an OS and Architecture to be pushed to a registry'],
  ['create R/x R/app:all', 'R/app:all is a manifest list'],
])('%s is refused', async (line, message) => {
  const { registry, manifest } = await setUp();
  registry.addImage('app:bare', {});
  registry.put('app', 'all', OCI_INDEX, '{}');
  await manifest('create R/app R/app:bare');
  expect(await manifest(line)).toBe(`${message}\n[exit 1]`);
});

test('a list cannot contain images from another registry', async () => {
  const { registry, manifest } = await setUp();
  const other = await fakeRegistry();
  await manifest(`create ${other.host}/app R/app:amd`);
  expect(await manifest(`push ${other.host}/app`)).toContain(
    `different registry than the target image: ${registry.host} != ${other.host}`,
  );
});
