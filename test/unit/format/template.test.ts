import fc from 'fast-check';
import { expect, test } from 'vitest';
import { alignColumns } from '../../../src/format/align.ts';
import { typedValue } from '../../../src/format/go/schema.ts';
import { decimalSize, roughDuration } from '../../../src/format/human.ts';
import { layOutJson } from '../../../src/format/json-text.ts';
import { Template } from '../../../src/format/template/template.ts';
import { holds, resultOrRefusal, textOf } from '../../support/properties.ts';

const schema = {
  box: 'ID/Id Size:int Tags:[]string Labels:{}string Inner:inner Absent?:*inner Took:duration At:time',
  inner: 'On:bool Note?',
};
const json = {
  Id: 'abc',
  Size: 9223372036854775807n,
  Tags: ['x', 'y'],
  Labels: { b: '2', a: '<1>' },
  Took: 1500000,
  At: '2024-03-05T07:08:09.12Z',
};
const render = (source) => new Template(source).render(typedValue(json, 'box', schema));

test.each([
  [
    '{{.Size}} {{.Tags}} {{.Labels}} {{.Inner}} {{.Absent}} {{.Labels.none}}',
    '9223372036854775807 [x y] map[a:<1> b:2] {false } <nil> <no value>',
  ],
  [
    '{{.Took}} {{.At}} {{.At.Format "Jan _2 3:04PM"}} {{.At.Unix}}',
    '1.5ms 2024-03-05 07:08:09.12 +0000 UTC Mar  5 7:08AM 1709622489',
  ],
  ['{{json .Inner}} {{json .Labels}} {{json .At}}', '{"On":false} {"a":"<1>","b":"2"} "2024-03-05T07:08:09.12Z"'],
  [
    '{{range $k, $v := .Labels}}{{$k}}={{$v}},{{end}} {{range .Inner.Note | len}}x{{else}}none{{end}}',
    'a=<1>,b=2, none',
  ],
  ['{{range $i := 5}}{{if eq $i 1}}{{continue}}{{else if eq $i 3}}{{break}}{{end}}{{$i}}{{end}}', '02'],
  ['{{$a := 1}}{{with .Absent}}no{{else with .ID}}{{$a = .}}{{end}}{{$a}}', 'abc'],
  ['{{define "t"}}<{{.}}>{{end}}a {{- template "t" .ID -}} b{{/* note */}}', 'a<abc>b'],
  ['{{and 1 0 (index .Tags 9)}} {{or "" "x"}} {{not .Tags}} {{lt 1 2}} {{eq .ID "x" "abc"}}', '0 x false true true'],
  [
    '{{slice .ID 1}} {{len "é"}} {{index .Labels "none"}}|{{join (split "a,b" ",") "+" | upper}} {{pad .ID 1 1}} {{truncate .ID 2}} {{title "a b"}}',
    'bc 2 |A+B  abc  ab A B',
  ],
  [
    '{{printf "%-5s|%05d|%x|%q|%.2f|%+v|%s" "a" -42 255 .Tags 0.125 .Inner 1}}',
    'a    |-0042|ff|["x" "y"]|0.12|{On:false Note:}|%!s(int=1)',
  ],
  [
    '{{print 1 2 "a" 3}} {{1e8}} {{0.5}} {{\'a\'}} {{"\\u00e9\\x41"}} {{urlquery "a b&"}}',
    '1 2a3 1e+08 0.5 97 éA a+b%26',
  ],
])('renders %s', (source, expected) => {
  expect(render(source)).toBe(expected);
});

test.each([
  ['{{.ID', 'template: :1: unclosed action'],
  ['{{nope}}', 'function "nope" not defined'],
  ['{{if 1}}', 'unexpected EOF'],
  ['{{.Nope}}', `executing "" at <.Nope>: can't evaluate field Nope`],
  ['{{.Absent.On}}', 'nil pointer evaluating'],
  ['{{eq 1 "a"}}', 'incompatible types'],
  [`{{${'('.repeat(10_000)}}}`, 'deeper than the limit'],
  ['{{define "t"}}{{template "t"}}{{end}}{{template "t"}}', 'maximum template depth'],
  ['{{range 99999999999}}{{end}}', 'limit of'],
])('refuses template %#', (source, message) => {
  expect(() => render(source)).toThrow(message);
});

test('any template either renders or is refused with a BerthError', () => {
  const words = [
    '.',
    '.ID',
    '.Tags',
    '.Labels',
    '.Absent',
    '.At',
    '.Format',
    '$',
    '$x',
    ':=',
    '|',
    '(',
    ')',
    'if',
    'range',
    'with',
    'else',
    'end',
    'nil',
    '1',
    '-1',
    '1.5',
    '"a"',
    '"%*.*v%c%[9]x"',
  ];
  const functions = [
    'index',
    'slice',
    'printf',
    'len',
    'eq',
    'lt',
    'json',
    'join',
    'pad',
    'truncate',
    'and',
    'html',
    'template',
  ];
  const action = textOf(
    [...words, ...functions].map((word) => `${word} `),
    5,
  ).map((body) => `{{${body}}}`);
  const source = fc.array(
    fc.oneof(
      { weight: 5, arbitrary: action },
      { weight: 1, arbitrary: textOf(['{{end}}', '{{', '}}', '-', '"', '/*'], 2) },
    ),
    { maxLength: 3 },
  );
  holds(
    fc.property(
      source,
      (parts) => void expect(resultOrRefusal(() => render(parts.join(''))) ?? '').toBeTypeOf('string'),
    ),
  );
});

test('columns are aligned by display width, and only across adjacent lines', () => {
  expect(alignColumns('日本語日本語\ta\né\tb\nplain\nc\td\n')).toBe(
    '日本語日本語   a\né              b\nplain\nc         d\n',
  );
});

test('indenting JSON preserves its key order, digits and escapes', () => {
  expect(layOutJson('{"b":9223372036854775807, "2":[ ],"c":["\\u003c, {"]}', ' ')).toBe(
    '{\n "b": 9223372036854775807,\n "2": [],\n "c": [\n  "\\u003c, {"\n ]\n}',
  );
});

test('sizes and ages are rounded as in docker', () => {
  expect([0, 1984216, 999_950].map((bytes) => decimalSize(bytes, 3))).toEqual(['0B', '1.98MB', '1e+03kB']);
  expect([0.5, 61, 3600, 172_800].map(roughDuration)).toEqual([
    'Less than a second',
    'About a minute',
    'About an hour',
    '2 days',
  ]);
});
