import { expect, test } from 'vitest';
import { parseJson, stringifyJson } from '../../../src/base/json.ts';
import { decodeText, readTextFile } from '../../../src/base/text-file.ts';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';

const TEXT = 'A=é😀\r\nB=2';
const wide = Buffer.from(`\ufeff${TEXT}`, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE', wide],
  ['UTF-16BE', Buffer.from(wide).swap16()],
])('reads %s', (_, bytes) => {
  expect(decodeText(bytes, 'f')).toBe(TEXT);
});

test.each([
  ['Latin-1', Buffer.from('A=1\nB=é', 'latin1'), 'f: line 2 is not valid UTF-8'],
  ['UTF-16 without a byte-order mark', Buffer.from('A=1', 'utf16le'), 'f: line 1 has NUL bytes'],
  ['truncated UTF-16', wide.subarray(0, -1), 'f: line 2 is not valid UTF-16'],
])('refuses %s, and names the file and the line', (_, bytes, message) => {
  expect(() => decodeText(bytes, 'f')).toThrow(message);
});

test.each([
  ['every CR in a file without LF', '# note\rA=1\rB=2\r', '# note\nA=1\nB=2\n'],
  ['a CR in a comment', 'A=1\n # note\rB=2\rC=3\r\n', 'A=1\n # note\nB=2\nC=3\r\n'],
  ['no CR in a value', 'A=x\ry\nB=2\n', 'A=x\ry\nB=2\n'],
])('treats %s as a line ending', (_, text, expected) => {
  expect(decodeText(Buffer.from(text), 'f')).toBe(expected);
  expect(decodeText(Buffer.from(`\ufeff${text}`, 'utf16le'), 'f')).toBe(expected);
});

test('the line after a comment that ends in CR must still be valid UTF-8', () => {
  const ignoresLine = (line) => line.startsWith('#');
  expect(() => decodeText(Buffer.from('# é\ré\r', 'latin1'), 'f', { ignoresLine })).toThrow('line 2 is not valid');
});

test.skipIf(process.platform === 'win32')('refuses an endless file', () => {
  expect(() => readTextFile('/dev/zero')).toThrow('larger than the limit of 16 MiB');
});

test('JSON keeps 64-bit integers, and a key named __proto__', () => {
  const text = '{"a":[-9223372036854775808,"1234567890123456789",1.5],"__proto__":12345678901234567890}';
  expect(stringifyJson(parseJson(text))).toBe(text);
});

test('JSON may contain a long integer next to a string with millions of escapes', () => {
  const [text, number] = parseJson(`["${'\\n'.repeat(4e6)}",12345678901234567890]`);
  expect([text.length, number]).toEqual([4e6, 12345678901234567890n]);
});

test('env files, label files, config.json and .dockerignore may be UTF-16, as PowerShell saves them', async () => {
  const engine = await fakeEngineInProcess({
    'POST /build': { aux: { ID: 'sha256:1' } },
    'POST /containers/create': { Id: 'c1' },
  });
  await engine.sh(String.raw`
    save() { printf "$2" | iconv -t UTF-16 >$1; }
    mkdir $DOCKER_CONFIG c; save $DOCKER_CONFIG/config.json '{"HttpHeaders":\r\n{"X-Mine":"1"}}'; save pairs 'A=é\r\nB=2'
    save c/.dockerignore 'hidden\r\n'; touch c/Dockerfile; echo private >c/hidden
    docker create --env-file pairs --label-file pairs busybox; docker build c`);
  const [create] = engine.callsTo('POST /containers/create');
  expect(JSON.parse(create.body)).toMatchObject({ Env: ['A=é', 'B=2'], Labels: { A: 'é', B: '2' } });
  expect(create.headers['x-mine']).toBe('1');
  expect(engine.callsTo('POST /build')[0].body.includes('private')).toBe(false);
});
