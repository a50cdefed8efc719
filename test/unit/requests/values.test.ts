import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IgnoreRules } from '../../../src/archive/dockerignore.ts';
import { shellQuote, splitWords } from '../../../src/base/shell.ts';
import { parseHost } from '../../../src/engine/endpoint.ts';
import { parseDevice, parseGpus } from '../../../src/features/containers/request/parse/devices.ts';
import { parseDotenv } from '../../../src/features/containers/request/parse/dotenv.ts';
import { formatBytes, parseCpus, parseUlimit } from '../../../src/features/containers/request/parse/limits.ts';
import { formatMount, parseMount, parseVolume } from '../../../src/features/containers/request/parse/mount.ts';
import { parseAttachment } from '../../../src/features/containers/request/parse/network.ts';
import { parsePublish } from '../../../src/features/containers/request/parse/ports.ts';
import { parseServicePorts } from '../../../src/features/swarm/request/parse.ts';
import { parseBytes } from '../../../src/values/bytes.ts';
import { parseCsv } from '../../../src/values/csv.ts';
import { formatDuration, parseDuration } from '../../../src/values/duration.ts';
import { normalizeIp, parseSubnet } from '../../../src/values/ip.ts';
import { joinFields } from '../../../src/values/pairs.ts';
import { parsePlatform } from '../../../src/values/platform.ts';
import { formatReference, fullName, parseReference } from '../../../src/values/reference.ts';
import { parseTimestamp } from '../../../src/values/timestamp.ts';
import { holds, resultOrRefusal, textOf } from '../../support/properties.ts';

const dotenv = (text) => parseDotenv(text, '.env', { OURS: 'x' });

test.each([
  [parseDuration, '1h1.5m', 3_690_000_000_000],
  [parseBytes, '1.5 GiB', 1_610_612_736],
  [parseCpus, '1/4', 250_000_000],
  [normalizeIp, '2001:DB8:0:0::1', '2001:db8::1'],
  [normalizeIp, '::ffff:1.2.3.4', '1.2.3.4'],
  [parseUlimit, 'core=9223372036854775807', { Name: 'core', Soft: 9223372036854775807n, Hard: 9223372036854775807n }],
  [parsePublish, '[::1]:41000-41003:80/UDP', [{ port: '80/udp', HostIp: '::1', HostPort: '41000-41003' }]],
  [parseVolume, 'c:/data', { anonymous: 'c:/data' }],
  [parseVolume, 'C:\\work:/w', { bind: 'C:\\work:/w' }],
  [parseReference, 'localhost:5000/a/b:v1', { domain: 'localhost:5000', path: 'a/b', tag: 'v1' }],
  [parseReference, 'index.docker.io/busybox', { domain: 'docker.io', path: 'library/busybox' }],
  [parseTimestamp, '2024-03-05T07:08:09.5+02:00', '1709615289.500000000'],
  [
    parseHost,
    'npipe:////./pipe/engine',
    { host: 'npipe:////./pipe/engine', address: { kind: 'socket', path: '\\\\.\\pipe\\engine' } },
  ],
  [
    dotenv,
    'export A = "x\\n\\"y" # note\r\nB=a#b #c\nC=\'$A\n\'\nOURS\nUNSET\nD= # none',
    ['A=x\n"y', 'B=a#b', 'C=$A\n', 'OURS=x', 'D='],
  ],
  [dotenv, 'A: fast\nB:slow\nexport C : "x y" # note\nD:\nOURS:', ['A=fast', 'B=slow', 'C=x y', 'D=', 'OURS=']],
  [dotenv, 'A:http://x:1/?a=b\nB: c=d\nC=d:e', ['A=http://x:1/?a=b', 'B=c=d', 'C=d:e']],
  [dotenv, "A='Let\\'s go'\nB='C:\\' # it's a folder", ["A=Let's go", 'B=C:\\']],
])('%o reads %s', (parse, text, expected) => {
  expect(parse(text)).toEqual(expected);
});

test.each([
  [parseDuration, '5', 'missing unit'],
  [parseCpus, '0.0000000001', 'too precise'],
  [parsePublish, '8000-8002:9000-9001', 'invalid ranges'],
  [parseMount, 'type=bind,src=/a,dst=/b,volume-nocopy', "cannot mix 'volume-*'"],
  [parseReference, 'BusyBox', 'must be lowercase'],
  [parseTimestamp, '2024-02-30', 'day out of range'],
  [parseHost, 'ssh://-oProxyCommand=x', 'not a host or user name'],
  [parseHost, 'ssh://me:secret@box', 'password is not supported'],
  [dotenv, 'A=1\nB="open\n', 'line 2: the quote is never closed'],
  [dotenv, 'A=1\njust words', 'line 2'],
  [dotenv, 'A=1\nLogging:Level=debug', 'line 2: in A:B=C, the name could be A or A:B'],
  [dotenv, 'A=1\n\nB;value', 'line 3: expected NAME=VALUE, NAME: VALUE, or a name alone'],
  [dotenv, 'A: "x" y', 'line 1: expected nothing but a comment after the quoted value of A'],
  [dotenv, "A='open\\' and more", 'line 1: the quote is never closed'],
])('%o refuses %s', (parse, text, message) => {
  expect(() => parse(text)).toThrow(message);
});

const NUMBERS = ['0', '1', '80', '65536', '99999999999999999999', '.', '-', '+', 'e', ' '];
const MOUNT = [
  'type=',
  'bind',
  'tmpfs',
  'src=a',
  'dst=/b,',
  'dst=/b,',
  ',',
  ',',
  '"',
  '=',
  'ro',
  'volume-opt=',
  'volume-label=a',
  'tmpfs-size=1',
  'tmpfs-mode=7',
  'bind-recursive=disabled',
  '__proto__',
];
const REFERENCE = [
  'a',
  'b1',
  'A',
  '/',
  ':',
  '.',
  '_',
  '-',
  '@',
  'sha256:',
  'f'.repeat(64),
  'localhost',
  'docker.io',
  'library',
  '[::1]',
];

test.each([
  ['ports', parsePublish, [...NUMBERS, ':', ':', '/', 'udp', '[::1]', '1.2.3.4', 'target=', ',']],
  ['service ports', parseServicePorts, [...NUMBERS, ':', '/', 'target=', 'mode=host', ',']],
  ['mounts', parseMount, MOUNT],
  ['volumes', parseVolume, [':', '/', 'c', '.', 'ro']],
  ['devices', parseDevice, [':', '/dev', 'r', 'w', '..']],
  ['GPUs', parseGpus, [...NUMBERS, 'all', 'device=', 'options=', '"', ',']],
  ['networks', parseAttachment, [...NUMBERS, 'name=', 'a', ',', 'driver-opt=', 'gw-priority=', 'mac-address=']],
  ['references', parseReference, REFERENCE],
  ['durations', parseDuration, [...NUMBERS, 'h', 'ms', 'µs']],
  ['sizes', parseBytes, [...NUMBERS, 'g', 'ib']],
  ['CPUs', parseCpus, [...NUMBERS, '/']],
  ['ulimits', parseUlimit, [...NUMBERS, 'core=', ':']],
  ['times', parseTimestamp, [...NUMBERS, '2024-03-05', '2024-13-35', 'T', '07', ':', 'Z', '+25:99', 'h']],
  ['subnets', parseSubnet, [...NUMBERS, ':', '::', '/', '1.2.3.4', 'ffff']],
  ['platforms', parsePlatform, ['linux', 'arm', '/', '(', ')', '7']],
  ['hosts', parseHost, [...NUMBERS, 'tcp://', 'ssh://', 'unix://', ':', '@', '%', '/', '[', ']', 'a']],
  ['dotenv files', dotenv, ['A', '=', ':', '"', "'", '\n', '#', ' ', 'export ', '\\']],
  [
    '.dockerignore',
    (text) => new IgnoreRules(text).select('a/b'),
    ['*', '**', '/', '[', ']', '^', '-', '\\', '!', 'a', 'z', '\n', '('],
  ],
])('the parser of %s either returns a result or throws a BerthError', (_, parse, pieces) => {
  holds(fc.property(textOf(pieces), (text) => void expect(() => resultOrRefusal(() => parse(text))).not.toThrow()));
});

test.each([
  ['durations', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), (value) => BigInt(parseDuration(formatDuration(value)))],
  ['sizes', fc.maxSafeNat(), (value) => parseBytes(formatBytes(value))],
  ['fields', fc.array(fc.string({ minLength: 1 })), (fields) => parseCsv(joinFields(fields))],
  ['shell words', fc.array(fc.string()), (words) => splitWords(words.map(shellQuote).join(' '))],
])('%s are unchanged by formatting and parsing', (_, values, roundTrip) => {
  holds(fc.property(values, (value) => void expect(roundTrip(value)).toEqual(value)));
});

test.each([
  ['mounts', MOUNT, parseMount, formatMount],
  ['references', REFERENCE, parseReference, (reference) => formatReference(reference, fullName)],
])('formatting and parsing %s a second time changes nothing', (_, pieces, parse, format) => {
  holds(
    fc.property(textOf(pieces, 5), (text) => {
      const written = resultOrRefusal(() => format(parse(text)));
      expect(written && format(parse(written))).toBe(written);
    }),
  );
});

test('a no-break space does not end a shell word', () => {
  expect(splitWords('a\u00a0b\tc')).toEqual(['a\u00a0b', 'c']);
});
