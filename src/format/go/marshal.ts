import { dereference, GoMap, isTrue, Named, Pointer, Slice, Struct, type Value } from './values.ts';

/** A value as Go's encoding/json writes it, without escaping HTML. */
export function marshal(value: Value): string {
  if (value === undefined || value === null) return 'null';
  if (typeof value === 'string') return marshalString(value);
  if (typeof value !== 'object') return String(value);
  if (value instanceof Pointer) return marshal(value.target);
  if (value instanceof Named) return value.traits.json ?? marshal(value.base);
  if (value instanceof Struct) return value.traits.toJson?.(value) ?? marshalFields(value);
  if (value instanceof GoMap) {
    return value.traits.isNil
      ? 'null'
      : `{${value
          .sorted()
          .map(([key, member]) => `${marshalString(key)}:${marshal(member)}`)
          .join(',')}}`;
  }
  if (value.isNil) return 'null';
  return isBytes(value)
    ? `"${Buffer.from(value.items.map(Number)).toString('base64')}"`
    : `[${value.items.map(marshal).join(',')}]`;
}

/** Writes a struct's fields as JSON, ignoring any custom `toJson`. */
export function marshalFields(struct: Struct): string {
  return `{${members(struct).join(',')}}`;
}

/** Go escapes HTML by default, and docker leaves that on for the rows of lists. */
export function escapeHtml(json: string): string {
  return json.replace(/[<>&]/g, unicodeEscape);
}

function isBytes(value: Slice): boolean {
  return value instanceof Slice && value.elementType === 'uint8';
}

function members(struct: Struct): string[] {
  return struct.fields.flatMap(({ get, jsonName, omitEmpty, embedded }) => {
    if (embedded) {
      const inner = dereference(get());
      return inner instanceof Struct ? members(inner) : [];
    }
    if (jsonName === undefined) return [];
    const value = get();
    return omitEmpty && !isTrue(value) ? [] : [`${marshalString(jsonName)}:${marshal(value)}`];
  });
}

function marshalString(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, unicodeEscape);
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
