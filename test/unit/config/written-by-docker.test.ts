import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { unpackContext } from '../../../src/features/contexts/archive.ts';
import { offlineCli } from '../../support/fake-registry.ts';

/**
 * docker 28.2.2 wrote these files, with every optional part present. The context's certificates and key are lines of
 * plain text. test/engines/interchange.test.ts makes the same kinds of file with a live CLI, in both directions.
 */
const FIXTURES = resolve('test/support/written-by-docker');
const read = (...path) => readFileSync(join(...path));

/** The name and the mode of each entry of a context's archive. */
const namesAndModes = (archive) =>
  [...archive.toString('latin1').matchAll(/(?<=^|\0)((?:meta|tls)[\w./]*?)\/?\0+0*([0-7]{3})[ \0]/g)]
    .map(([, name, mode]) => `${name} ${mode}`)
    .sort();

describe("docker's export of a context", () => {
  const path = join(FIXTURES, 'context.dockercontext');
  const archive = read(path);

  test('is read whole, although its last file has no padding', async () => {
    const { meta, tls } = await unpackContext(archive);
    expect(archive.length % 512).not.toBe(0);
    expect(meta).toEqual({
      Name: 'full',
      Metadata: { Description: 'é <a&b> 2', X: 'y', otel: { a: [1, 12345678901234] } },
      Endpoints: {
        docker: { Host: 'tcp://127.0.0.1:2376', SkipTLSVerify: true },
        kubernetes: { DefaultNamespace: 'n', Host: 'https://k.invalid', SkipTLSVerify: false },
      },
    });
    const names = ['docker/ca.pem', 'docker/cert.pem', 'docker/key.pem', 'kubernetes/ca.pem'];
    expect(tls).toEqual(new Map(names.map((name) => [name, Buffer.from(`stand-in for ${name}\n`)])));
  });

  test.each([1, archive.length % 512, (archive.length % 512) + 100])(
    'is refused when its last %i bytes are missing',
    async (missing) => {
      await expect(unpackContext(archive.subarray(0, -missing))).rejects.toThrow('cut short');
    },
  );

  test('is exported again with the same entries and contents', async () => {
    const docker = offlineCli();
    await docker(`context import full ${path}`);
    await docker(`context export full ${docker.folder}/again`);
    const again = read(docker.folder, 'again');
    expect(await unpackContext(again)).toEqual(await unpackContext(archive));
    expect(namesAndModes(again)).toEqual(namesAndModes(archive));
    expect(namesAndModes(again)).toHaveLength(8);
  });
});

test("docker's config.json keeps every setting when berth rewrites it", async () => {
  const docker = offlineCli();
  writeFileSync(join(docker.folder, 'config.json'), read(FIXTURES, 'config.json'));
  expect(await docker('logout d.test')).toMatchObject({ stderr: '', exitCode: 0 });
  const expected = JSON.parse(read(FIXTURES, 'config.json'));
  delete expected.auths['d.test'];
  expect(JSON.parse(read(docker.folder, 'config.json'))).toEqual(expected);
});

describe("docker's manifest list", () => {
  const ENTRY = 'manifests/127.0.0.1-5000_app-all/127.0.0.1-5000_other-arm';

  function withList() {
    const docker = offlineCli();
    cpSync(join(FIXTURES, 'manifests'), join(docker.folder, 'manifests'), { recursive: true });
    return docker;
  }

  test('is shown byte for byte as docker shows it', async () => {
    const { stdout } = await withList()('manifest inspect 127.0.0.1:5000/app:all');
    expect(stdout).toBe(read(FIXTURES, 'manifest-list.json').toString());
  });

  test('is written back byte for byte as docker wrote it', async () => {
    const docker = withList();
    const annotate = (variant) =>
      docker(`manifest annotate --variant ${variant} 127.0.0.1:5000/app:all 127.0.0.1:5000/other:arm`);
    await annotate('v6');
    expect(read(docker.folder, ENTRY)).not.toEqual(read(FIXTURES, ENTRY));
    await annotate('v7');
    expect(read(docker.folder, ENTRY)).toEqual(read(FIXTURES, ENTRY));
  });
});
