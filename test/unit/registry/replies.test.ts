import { once } from 'node:events';
import { createServer } from 'node:net';
import { Duplex, PassThrough } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { NormalizingSocket } from '../../../src/features/registry/http/normalize.ts';
import { digestOf, OCI_IMAGE, offlineCli } from '../../support/fake-registry.ts';

const CONFIG = '{"architecture":"amd64","os":"linux"}';
const MANIFEST = JSON.stringify({ schemaVersion: 2, config: { digest: digestOf(CONFIG) }, layers: [] });
const HEAD = `HTTP/1.1 200 OK\r\nContent-Type: ${OCI_IMAGE}\r\n`;

const sized = (body, headers = '') => `${HEAD}${headers}Content-Length: ${body.length}\r\n\r\n${body}`;
const chunks = (body, suffix = '') => `${body.length.toString(16)}${suffix}\r\n${body}\r\n0${suffix}\r\n\r\n`;
const gzip = (body) => gzipSync(body).toString('latin1');

/**
 * Inspects an image on a registry that sends `reply(body)`, encoded as Latin-1, for the manifest and the configuration.
 */
async function inspect(reply) {
  const server = createServer((socket) => {
    socket.on('error', () => {});
    socket.on('data', (request) => {
      if (!request.includes('GET /')) return socket.end('HTTP/1.1 400 Bad Request\r\n\r\n');
      const text = request.includes('GET /v2/ ') ? sized('{}') : reply(request.includes('/blobs/') ? CONFIG : MANIFEST);
      socket[text.startsWith('HTTP/1.0') ? 'end' : 'write'](text, 'latin1');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return offlineCli()(`manifest inspect --verbose --insecure 127.0.0.1:${server.address().port}/app:1`);
}

// docker 28.2.2 reads each of these.
test.each([
  ['gzip', (body) => sized(gzip(body), 'Content-Encoding: GZip\r\n')],
  ['an encoding that changes nothing', (body) => sized(body, 'Content-Encoding: aws-chunked\r\n')],
  ['a second Content-Type', (body) => sized(body, 'Content-Type: text/plain\r\n')],
  ['the same Content-Length twice', (body) => sized(body, `Content-Length: ${body.length}\r\n`)],
  ['both chunks and a length', (body) => sized(chunks(body), 'Transfer-Encoding: chunked\r\n')],
  ['spaces after the size of a chunk', (body) => `${HEAD}Transfer-Encoding: chunked\r\n\r\n${chunks(body, '  ')}`],
  ['a chunk extension', (body) => `${HEAD}Transfer-Encoding: chunked\r\n\r\n${chunks(body, ';a=b')}`],
  ['a folded header', (body) => sized(body, 'X-Note: a\r\n b\r\n')],
  ["a space in a header's name", (body) => sized(body, 'X Note : a\r\n')],
  ['a header that is not ASCII', (body) => sized(body, 'X-Note: \xe9\xff\r\n')],
  ['a header of 300 kB', (body) => sized(body, `X-Note: ${'a'.repeat(300_000)}\r\n`)],
  ['lines that end in LF alone', (body) => sized(body).replaceAll('\r\n', '\n')],
  ['a "100 Continue" before it', (body) => `HTTP/1.1 100 Continue\r\n\r\n${sized(body)}`],
  ['a body that ends with the connection', (body) => `${HEAD.replace('1.1', '1.0')}\r\n${body}`],
  ['stray bytes after its body', (body) => `${sized(body)}\r\nxx`],
])('a reply with %s is read', async (_, reply) => {
  const { stdout, stderr } = await inspect(reply);
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).Descriptor).toMatchObject({ digest: digestOf(MANIFEST), platform: JSON.parse(CONFIG) });
});

test.each([
  ['two different lengths', (body) => sized(body, 'Content-Length: 3\r\n'), /content-length/i],
  ['a body that is wrongly marked as gzip', (body) => sized(body, 'Content-Encoding: gzip\r\n'), /marked as gzip/],
  [
    'gzip that unpacks to too much',
    () => sized(gzip(Buffer.alloc(17 * 2 ** 20)), 'Content-Encoding: gzip\r\n'),
    /16 MiB/,
  ],
  ['headers that never end', () => `${HEAD}X-Note: ${'a'.repeat(2 ** 21)}`, /Headers Overflow/],
  ['another protocol', () => 'SSH-2.0-OpenSSH\r\n', /does not match the HTTP\/1.1 protocol/],
])('a reply with %s is refused', async (_, reply, message) => {
  expect(await inspect(reply)).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(message) });
});

test('a reply is normalized in the same way when it arrives one byte at a time', async () => {
  const readable = new PassThrough({ objectMode: true });
  const socket = new NormalizingSocket(Duplex.from({ readable, writable: new PassThrough() }));
  socket.write('GET / HTTP/1.1\r\n\r\n');
  const reply = 'HTTP/1.1 100 Continue\n\nHTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n4 \r\n1 \r\n\r\n0 \r\n\r\n';
  for (const byte of Buffer.from(reply)) readable.write(Buffer.of(byte));
  readable.end();
  expect(Buffer.concat(await socket.toArray()).toString()).toBe(
    'HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n4\r\n1 \r\n\r\n0\r\n\r\n',
  );
});
