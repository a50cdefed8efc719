import { cut } from '../../base/text.ts';
import { fileMode, namedString, portValue, structTraits } from './methods.ts';
import { Time } from './time.ts';
import { durationValue, timeValue } from './time-methods.ts';
import { byteSlice, type Field, GoMap, Named, Pointer, Slice, Struct, type Value } from './values.ts';

/**
 * The structs that docker decodes the engine's JSON into. Templates see these, so their field names, order and
 * zero values must match docker's. Each struct is written as a list of fields separated by spaces:
 *
 *   Name            a string
 *   Pid:int         of a type: bool, int, float, time, duration, bytes, mode, any, a struct, one of the
 *                   strings with methods in methods.ts, *T, []T, {}T for a map, or {port}T for one whose keys are ports
 *   ID/Id           under another key in JSON; "-" for none
 *   Health?:*Health left out of JSON when empty
 *   ...Base         an embedded struct
 */
export type Schema = Readonly<Record<string, string>>;

type Json = Record<string, unknown>;

/** Views parsed JSON as a value of a type of the schema. */
export function typedValue(json: unknown, type: string, schema: Schema): Value {
  const isMissing = json === null || json === undefined;
  if (type.startsWith('*')) return new Pointer(type, isMissing ? null : typedValue(json, type.slice(1), schema));
  if (type.startsWith('[]')) {
    const items = Array.isArray(json) ? json : isMissing ? [] : [json];
    return new Slice(
      items.map((item) => typedValue(item, type.slice(2), schema)),
      type.slice(2),
      isMissing,
    );
  }
  if (type.startsWith('{')) {
    const [keyType, elementType = ''] = cut(type.slice(1), '}');
    const entries = Object.entries(json ?? {}).map(
      ([key, element]) => [key, typedValue(element, elementType, schema)] as const,
    );
    const zero = (): Value => typedValue(undefined, elementType, schema);
    return new GoMap(new Map(entries), {
      elementType,
      isNil: isMissing,
      zero,
      wrapKey: keyType === 'port' ? portValue : undefined,
    });
  }
  const fields = schema[type];
  if (fields === undefined) return scalarValue(json, type);
  const bound = parseFields(fields).map((field) => bindField(field, (json ?? {}) as Json, schema));
  return new Struct(type, bound, structTraits(type, (json ?? {}) as Json));
}

/** Views parsed JSON as Go does without a schema. With `keepDigits`, numbers stay as text, as they do in `inspect`. */
export function untypedValue(json: unknown, keepDigits = false): Value {
  if (typeof json === 'number' || typeof json === 'bigint') {
    const digits = String(json);
    const methods = {
      String: () => digits,
      Float64: () => Number(json),
      Int64: () => BigInt(Math.trunc(Number(json))),
    };
    return keepDigits ? new Named('json.Number', digits, { json: digits, methods }) : Number(json);
  }
  if (typeof json !== 'object' || json === null) return (json ?? null) as Value;
  if (Array.isArray(json)) return new Slice(json.map((item) => untypedValue(item, keepDigits)));
  return new GoMap(new Map(Object.entries(json).map(([key, element]) => [key, untypedValue(element, keepDigits)])));
}

type FieldType = Omit<Field, 'get'> & { type: string };

const parsedFields = new Map<string, FieldType[]>();

function parseFields(text: string): FieldType[] {
  let fields = parsedFields.get(text);
  if (!fields) {
    fields = (text.match(/\S+/g) ?? []).map((word) => {
      if (word.startsWith('...')) return { name: word.replace(/.*\./, ''), type: word.slice(3), embedded: true };
      const [names, type = 'string'] = cut(word, ':');
      const [name, jsonName = name] = cut(names.replace('?', ''), '/');
      return { name, type, jsonName: jsonName === '-' ? undefined : jsonName, omitEmpty: names.endsWith('?') };
    });
    parsedFields.set(text, fields);
  }
  return fields;
}

function bindField({ name, jsonName, omitEmpty, embedded, type }: FieldType, json: Json, schema: Schema): Field {
  const get = (): Value => typedValue(embedded ? json : member(json, jsonName ?? name), type, schema);
  return { name, jsonName, omitEmpty, embedded, get };
}

/** Go's decoder ignores the case of keys, and engines other than Docker's rely on that. */
function member(json: Json, key: string): unknown {
  if (Object.hasOwn(json, key)) return json[key];
  const wanted = key.toLowerCase();
  return Object.entries(json).find(([other]) => other.toLowerCase() === wanted)?.[1];
}

function scalarValue(json: unknown, type: string): Value {
  const integer = (): bigint => (typeof json === 'bigint' ? json : BigInt(Math.trunc(Number(json)) || 0));
  switch (type) {
    case 'bool':
      return Boolean(json);
    case 'int':
      return integer();
    case 'float':
      return Number(json ?? 0);
    case 'string':
      return String(json ?? '');
    case 'time':
      return timeValue(Time.parse(String(json)));
    case 'duration':
      return durationValue(integer());
    case 'bytes':
      return byteSlice(Buffer.from(String(json ?? ''), 'base64'), !json);
    case 'mode':
      return fileMode(integer());
    case 'any':
      return untypedValue(json);
    default: {
      const named = namedString(type, String(json ?? ''));
      if (!named) throw new Error(`a template schema has the unknown type ${type}`);
      return named;
    }
  }
}
