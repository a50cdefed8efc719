import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeFirst, decodeWhole, goType } from '../../../src/base/go-json.ts';
import { holds } from '../../support/properties.ts';

const { string, listOf, mapOf, struct, anything, raw } = goType;
const thing = struct('main.Thing', {
  name: string,
  tags: listOf(string),
  parts: mapOf(struct('main.Part', { size: string, kind: string })),
});

test.each([
  ['matches keys in any case', '{"NAME":"a","Parts":{"P":{"ſize":"1"}}}', { name: 'a', parts: { P: { size: '1' } } }],
  ['lets the last spelling win', '{"name":"a","Name":"b"}', { name: 'b' }],
  ['merges a map that comes twice', '{"parts":{"a":{}},"parts":{"b":{}}}', { parts: { a: {}, b: {} } }],
  ["replaces a map's entry", '{"parts":{"a":{"size":"1"},"a":{"kind":"k"}}}', { parts: { a: { kind: 'k' } } }],
  ['replaces a list', '{"tags":["a","b"],"tags":["c"]}', { tags: ['c'] }],
  ['leaves text alone on null', '{"name":"a","name":null}', { name: 'a' }],
  ['clears a map on null', '{"parts":{"a":{}},"parts":null}', {}],
  ['makes zero values of null members', '{"tags":[null],"parts":{"a":null}}', { tags: [''], parts: { a: {} } }],
  ['keeps unknown keys', '{"more":[12345678901234567890,null]}', { more: [12345678901234567890n, null] }],
])('%s', (_, text, value) => {
  expect(decodeFirst(text, thing)).toEqual({ value, rest: '' });
});

test('stops after the first value', () => {
  expect(decodeFirst('{"name":"a"}}', thing)).toEqual({ value: { name: 'a' }, rest: '}' });
});

test('keeps the other keys after a value of the wrong type', () => {
  expect(decodeFirst('{"parts":{"a":{"size":5}},"tags":{},"name":"a"}', thing)).toMatchObject({
    value: { name: 'a', parts: { a: {} } },
    fault: 'json: cannot unmarshal number into Go struct field Part.parts.size of type string',
  });
});

test('"__proto__" is a key like any other', () => {
  const { value } = decodeFirst('{"__proto__":{"name":"a"}}', thing);
  expect([value.name, Object.keys(value)]).toEqual([undefined, ['__proto__']]);
});

test.each([
  ['{"a":1,}', "invalid character '}' looking for beginning of object key string"],
  ['{"a":01}', "invalid character '1' after object key:value pair"],
  ['{"a":"\t"}', "invalid character '\\t' in string literal"],
  ['{"a":tru}', "invalid character '}' in literal true (expecting 'e')"],
  ['{} x', "invalid character 'x' after top-level value"],
  ['{"a":[', 'unexpected end of JSON input'],
  ['[]', 'json: cannot unmarshal array into Go value of type main.Thing'],
])('refuses %j in the words of Go', (text, message) => {
  expect(() => decodeWhole(text, thing)).toThrow(message);
});

test('deep nesting costs only its own key', () => {
  const { value, fault } = decodeFirst(`{"deep":${'['.repeat(9000)}${']'.repeat(9000)},"name":"a"}`, thing);
  expect([value.name, fault]).toEqual(['a', 'JSON is nested deeper than 1000 levels']);
});

test('reads back any JSON', () => {
  holds(fc.property(fc.json(), (text) => void expect(decodeWhole(text, raw)).toBe(text)));
});

test('accepts exactly what JSON.parse accepts', () => {
  const pieces = fc.constantFrom(...'{}[],:"\\u0-1.e ', '"a"', '"a":', 'null', 'true');
  const accepts = (parse) => {
    try {
      parse();
      return true;
    } catch {
      return false;
    }
  };
  holds(
    fc.property(fc.string({ unit: pieces, maxLength: 6 }), (text) => {
      expect(accepts(() => decodeWhole(text, anything))).toBe(accepts(() => JSON.parse(text)));
    }),
  );
});
