import { crc32, deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { packContext, unpackContext } from '../../../src/features/contexts/archive.ts';
import { shellInProcess } from '../../support/shell-in-process.ts';

const meta = { Name: 'far', Metadata: {}, Endpoints: { docker: { Host: 'tcp://far.test:1', SkipTLSVerify: false } } };

/** Encodes little-endian fields. Each is given as [size in bytes, value]. */
const fields = (...pairs) =>
  Buffer.concat(pairs.map(([size, value]) => Buffer.from(Uint32Array.of(value).buffer, 0, size)));
const zeros = (count) => Buffer.alloc(count);

function zipOf(files) {
  const [entries, directory] = [[], []];
  for (const [name, content] of Object.entries(files)) {
    const packed = deflateRawSync(content);
    const header = fields(
      [2, 20],
      [2, 0],
      [2, 8],
      [4, 0],
      [4, crc32(content)],
      [4, packed.length],
      [4, content.length],
      [2, name.length],
      [2, 0],
    );
    const offset = Buffer.concat(entries).length;
    entries.push(Buffer.from('PK\x03\x04'), header, Buffer.from(name), packed);
    directory.push(Buffer.from('PK\x01\x02'), zeros(2), header, zeros(10), fields([4, offset]), Buffer.from(name));
  }
  const [body, list, count] = [Buffer.concat(entries), Buffer.concat(directory), Object.keys(files).length];
  const end = fields([4, 0], [2, count], [2, count], [4, list.length], [4, body.length], [2, 0]);
  return Buffer.concat([body, list, Buffer.from('PK\x05\x06'), end]);
}

const zipped = (more) => zipOf({ 'meta.json': JSON.stringify(meta), ...more });

test('a context is read from a zip file', async () => {
  const tls = new Map([['docker/ca.pem', Buffer.from('ca')]]);
  expect(await unpackContext(zipped({ 'tls/': '', 'tls/docker/ca.pem': 'ca' }))).toEqual({ meta, tls });
});

test.each([
  ['is truncated', () => zipped().subarray(0, -30), 'cannot read the zip file'],
  ['is too large when unpacked', () => zipped({ 'tls/a/b': zeros(17 << 20) }), 'more than the limit of 16 MiB'],
  ['has a path outside its folder', () => zipped({ 'tls/../x': 'x' }), 'invalid relative path'],
  ['contains an unexpected file', () => zipped({ notes: 'x' }), 'notes: unexpected context file'],
])('a zip file that %s is refused', async (_, make, message) => {
  await expect(unpackContext(make())).rejects.toThrow(message);
});

async function tarOf(tls) {
  const parts = [];
  for await (const part of packContext(meta, new Map(tls))) parts.push(part);
  return Buffer.concat(parts);
}

test('a tar archive is accepted without its closing zero blocks', async () => {
  expect((await unpackContext((await tarOf([])).subarray(0, 1024))).meta).toEqual(meta);
});

test('a tar archive with a path outside its folder is refused', async () => {
  await expect(unpackContext(await tarOf([['../x', zeros(1)]]))).rejects.toThrow('unexpected path format');
});

test('in a template, .Metadata is the whole stored record', async () => {
  const output = await shellInProcess(`
    quiet docker context create far --description text; docker context inspect -f '{{.Metadata.Metadata.Description}}' far`);
  expect(output).toBe('text\n');
});

test.each([
  ["export default ''", 'open : no such file or directory'],
  ["create far --docker ''", 'must be formatted as key=value'],
  ['create far --docker host=far.test', 'unable to parse docker host `far.test`'],
])('context %s is an error', async (words, message) => {
  expect(await shellInProcess(`docker context ${words}`)).toContain(message);
});

test("the keys of a plugin's metadata are not case-sensitive, and the values must have the right types", async () => {
  const output = await shellInProcess(String.raw`
    plugin() { mkdir -p $DOCKER_CONFIG/cli-plugins; printf "#!/bin/sh\necho '$2'" >$DOCKER_CONFIG/cli-plugins/docker-$1; }
    plugin good '{"schemaversion":"0.1.0","vendor":"v","shortdescription":"Works"}'; plugin typed '{"Vendor":5}'
    chmod +x $DOCKER_CONFIG/cli-plugins/*; docker --help`);
  expect(output).toMatch(/good\* +Works\n.*typed +invalid metadata: json: cannot unmarshal number/s);
});
