import { expect, test } from 'vitest';
import { typedValue } from '../../../src/format/go/schema.ts';
import { containerSchema } from '../../../src/format/schemas/container.ts';
import { Template } from '../../../src/format/template/template.ts';

const render = (source, json, type) => new Template(source).render(typedValue(json, type, containerSchema));
const each = (expressions) => expressions.map((expression) => `{{${expression}}}`).join(' ');

test.each([
  [['.Weekday', '.YearDay', '.Month', '.Nanosecond', '.Location'], 'Thursday 60 February 600000000 UTC'],
  [['.AddDate 1 0 0'], '2025-03-01 07:08:09.6 +0000 UTC'],
  [['.Add -700000000'], '2024-02-29 07:08:08.9 +0000 UTC'],
  [['(.Round 1e9).Second', '(.Truncate 1e9).Second'], '10 9'],
  [['.Sub (.AddDate 0 0 -2)', '.After .', '.Equal .', '.Compare (.Add 1)'], '48h0m0s false true -1'],
  [['.Sub (.AddDate -1000 0 0)'], '2562047h47m16.854775807s'],
  [['.Format "002 _2006 -07:00:00 ,000 Month"'], '060 _2024 +00:00:00 ,600 Month'],
])('a time supports the methods %j', (expressions, expected) => {
  expect(render(each(expressions), '2024-02-29T07:08:09.6Z', 'time')).toBe(expected);
});

test('a year that is out of range is a template error', () => {
  expect(() => render('{{.AddDate 9999999999 0 0}}', '', 'time')).toThrow('the year is out of range');
});

test.each([
  [
    'duration',
    5400e9,
    ['.Hours', '.Round 3600e9', '.Truncate 3600e9', '.Microseconds'],
    '1.5 2h0m0s 1h0m0s 5400000000',
  ],
  [
    'mode',
    2 ** 31 + 0o750,
    ['.', '.IsDir', '.IsRegular', '.Perm', 'printf "%o" .Perm'],
    'drwxr-x--- true false -rwxr-x--- 750',
  ],
  ['digest.Digest', 'sha256:abc', ['.Encoded', '.Algorithm', '.Algorithm.Size', 'truncate . 3'], 'abc sha256 32 sha'],
  ['container.NetworkMode', 'net', ['.IsUserDefined', '.UserDefined', '.IsPrivate'], 'true net true'],
  ['container.PidMode', 'container:db', ['.IsContainer', '.Container', '.IsPrivate', '.Valid'], 'true db false true'],
  ['container.IpcMode', 'shareable', ['.IsShareable', '.IsPrivate', '.Valid'], 'true false true'],
  ['container.UTSMode', 'host', ['.IsHost', '.IsPrivate'], 'true false'],
  ['container.CgroupnsMode', '', ['.IsEmpty', '.IsPrivate'], 'true false'],
  ['container.Isolation', 'HyperV', ['.IsHyperV', '.IsDefault'], 'true false'],
  ['container.RestartPolicy', { Name: 'always' }, ['.IsAlways', '.IsNone', '.IsSame .'], 'true false true'],
  ['nat.PortBinding', { hostport: '80' }, ['.HostPort'], '80'],
])('a %s with the value %j supports the methods %j', (type, json, expressions, expected) => {
  expect(render(each(expressions), json, type)).toBe(expected);
});

test.each([
  ['"%+q %#q %#U" "é😀" "a" 233', '"\\u00e9\\U0001f600" `a` U+00E9 \'é\''],
  ['"%#x|% #X|%#08x|%#o|%.0d|%-05d|%05s" "ab" "ab" 255 0 0 3 "a"', '0x6162|0X61 0X62|0x000000ff|0||3    |0000a'],
  ['"%[2]d %[1]d %[9]d %[2]*[1]d" 1 2', '2 1 %!d(BADINDEX)  1'],
  ['"%*d|%5s|%" "a" 1 2', '%!(BADWIDTH)1|%!s(int=    2)|%!(NOVERB)'],
  ['"%08.2f %f" -1.5 1e22', '-0001.50 10000000000000000000000.000000'],
])('printf %s', (args, expected) => {
  expect(render(`{{printf ${args}}}`, '', 'string')).toBe(expected);
});

test.each([
  [[1, 'a', true], '1,a,true'],
  [{ x: 'b', y: 'a' }, 'a,b'],
  [null, ''],
])('join accepts %j', (json, expected) => {
  expect(render('{{join . ","}}', json, 'any')).toBe(expected);
});
