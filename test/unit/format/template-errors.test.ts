import { expect, test } from 'vitest';
import { untypedValue } from '../../../src/format/go/schema.ts';
import { Template } from '../../../src/format/template/template.ts';

const json = { Name: '/web', Pid: 7, Cmd: ['a', 'b'], Links: null, Ports: { '80/tcp': [{ HostPort: '8080' }] } };

/** Runs a template on untyped JSON, and returns the error. These are the errors that `inspect` prints. */
function errorOf(source) {
  try {
    return `no error: ${new Template(source).render(untypedValue(json, true), { strictKeys: true })}`;
  } catch (error) {
    return error.message;
  }
}

test.each([
  ['{{.Name}', "bad character U+007D '}'"],
  ['{{.Labels.a-b}}', "bad character U+002D '-'"],
  ['{{.Cmd[0]}}', "bad character U+005B '['"],
  ['{{index . “a”}}', "unrecognized character in action: U+201C '“'"],
  [String.raw`{{index . \"a\"}}`, String.raw`unexpected "\\" in operand`],
  ["{{index . 'ab'}}", "malformed character constant: 'ab'"],
  ['{{{.Name}}}', 'unexpected "{" in command'],
  ['{{}}', 'missing value for command'],
  ['{{nope}}{{"open', 'function "nope" not defined'],
  ['{{if 1}}{{else}}{{else}}{{end}}', 'expected end; found {{else}}'],
  ['{{range 1}}{{else if 1}}{{end}}', 'unexpected <if> in input'],
  ['{{(1}}', 'unclosed left paren'],
  ['{{1)}}', 'unexpected right paren'],
  ['{{1 | 2}}', 'non executable command in pipeline stage 2'],
  ['{{$x, $y := 1}}', 'too many declarations in command'],
  ['{{1a}}', 'bad number syntax: "1a"'],
  ['{{99999999999999999999}}', 'integer overflow: "99999999999999999999"'],
  ['{{end "a rather long text"}}', String.raw`unexpected "\"a rather "... in end`],
  ['{{define "a"}}x{{end}}{{define "a"}}y{{end}}', 'template: multiple definition of template "a"'],
])('%s is refused with the same error as in Go', (source, fault) => {
  expect(errorOf(source)).toBe(`template: :1: ${fault}`);
});

test('an action that is never closed names the line that it began on', () => {
  expect(errorOf('{{.Name\n\n')).toBe('template: :3: unclosed action started at :1');
});

test.each([
  ['é{{.Nope}}', 4, '.Nope', 'map has no entry for key "Nope"'],
  ['{{.Links.X}}', 8, '.Links.X', 'nil pointer evaluating interface {}.X'],
  ['{{.Name.X}}', 7, '.Name.X', "can't evaluate field X in type interface {}"],
  ['{{with .Name}}{{.X}}{{end}}', 16, '.X', "can't evaluate field X in type string"],
  ['{{range .Cmd}}{{.X}}{{end}}', 16, '.X', "can't evaluate field X in type interface {}"],
  [
    '{{(index (index .Ports "22/tcp") 0).HostPort}}',
    3,
    'index (index .Ports "22/tcp") 0',
    'error calling index: index of untyped nil',
  ],
  ['{{(index (index .Ports "80/tcp") 0).Nope}}', 33, '0', 'map has no entry for key "Nope"'],
  ['{{index   .Cmd   2}}', 2, 'index .Cmd 2', 'error calling index: reflect: slice index out of range'],
  ['{{index .Cmd 3}}', 2, 'index .Cmd 3', 'error calling index: index out of range: 3'],
  ['{{index .Cmd "a"}}', 2, 'index .Cmd "a"', 'error calling index: cannot index slice/array with type string'],
  ['{{len 1 2}}', 2, 'len', 'wrong number of args for len: want 1 got 2'],
  ['{{upper 1}}', 8, '1', 'expected string; found 1'],
  ['{{upper .Pid}}', 8, '.Pid', 'wrong type for value; expected string; got json.Number'],
  ['{{join .Name ","}}', 7, '.Name', 'wrong type for value; expected []string; got string'],
  ['{{eq .Pid 7}}', 2, 'eq .Pid 7', 'error calling eq: incompatible types for comparison'],
  ['{{1 2}}', 2, '1', "can't give argument to non-function 1"],
  ['{{template "x"}}', 11, '{{template "x"}}', 'template "x" not defined'],
])('%s fails at the same position as in Go', (source, column, expression, fault) => {
  expect(errorOf(source)).toBe(`template: :1:${column}: executing "" at <${expression}>: ${fault}`);
});

test('a string that keeps doubling causes an error that names the size limit', () => {
  expect(errorOf('{{$s := "x"}}{{range 99}}{{$s = print $s $s}}{{end}}')).toContain('exceeded the limit of 64 MiB');
});
