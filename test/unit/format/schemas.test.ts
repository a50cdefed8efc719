import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { typedValue } from '../../../src/format/go/schema.ts';
import { KINDS } from '../../../src/verbs/inspect-kinds.ts';

/** Every type that the schema's fields name, without its *, [] and {}. */
function typesIn(schema) {
  const fields = Object.values(schema).flatMap((struct) => struct.match(/\S+/g) ?? []);
  return fields.flatMap((field) => /(?:^\.\.\.|:(?:\*|\[\]|\{(?:port)?\})*)(.*)/.exec(field)?.[1] ?? []);
}

test('an unknown type is an error, and is never treated as a string', () => {
  expect(() => typedValue('x', 'container.Stat', {})).toThrow('unknown type container.Stat');
});

test.each(readdirSync('src/format/schemas'))('every type that %s names exists', async (file) => {
  for (const schema of Object.values(await import(`../../../src/format/schemas/${file.replace('.ts', '')}.ts`))) {
    expect(typesIn(schema)).not.toEqual([]);
    for (const type of typesIn(schema)) expect(() => typedValue(undefined, type, schema)).not.toThrow();
  }
});

test.each(Object.entries(KINDS))('the type for inspecting a %s exists', (_, { type, schema }) => {
  expect(() => typedValue({}, type, schema)).not.toThrow();
});
