import { cut } from '../../base/text.ts';
import { durationValue, Time } from './time.ts';
import { type Field, GoMap, type Method, Named, Pointer, Slice, Struct, type Value } from './values.ts';

/**
 * The structs that docker decodes the engine's JSON into. Templates see these, so their field names, order and
 * zero values are interface. Each struct is its fields, between spaces:
 *
 *   Name            a string
 *   Pid:int         of a type: bool, int, float, time, duration, bytes, mode, any, a struct, *T, []T,
 *                   {}T for a map, or {port}T for one whose keys are ports
 *   ID/Id           under another key in JSON; "-" for none
 *   Health?:*Health left out of JSON when empty
 *   ...Base         an embedded struct
 */
export type Schema = Readonly<Record<string, string>>;

type Json = Record<string, unknown>;

/** The structs that print themselves in a form of their own. */
const STRING_METHODS: Record<string, (json: Json) => string> = {
  'swarm.Version': ({ Index = 0 }) => String(Index),
  'units.Ulimit': ({ Name, Soft, Hard }) => `${Name}=${Soft}:${Hard}`,
  'blkiodev.WeightDevice': ({ Path, Weight }) => `${Path}:${Weight}`,
  'blkiodev.ThrottleDevice': ({ Path, Rate }) => `${Path}:${Rate}`,
};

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
      ([key, member]) => [key, typedValue(member, elementType, schema)] as const,
    );
    const zero = (): Value => typedValue(undefined, elementType, schema);
    return new GoMap(new Map(entries), {
      elementType,
      isNil: isMissing,
      zero,
      wrapKey: keyType === 'port' ? portKey : undefined,
    });
  }
  const fields = schema[type];
  if (fields === undefined) return scalarValue(json, type);
  const bound = parseFields(fields).map((field) => bindField(field, (json ?? {}) as Json, schema));
  const describe = STRING_METHODS[type];
  return new Struct(type, bound, describe && { text: () => describe((json ?? {}) as Json) });
}

/** Views parsed JSON as Go does without a schema. With `keepDigits`, numbers stay text, as in `inspect`'s second try. */
export function untypedValue(json: unknown, keepDigits = false): Value {
  if (typeof json === 'number' || typeof json === 'bigint') {
    return keepDigits ? new Named('json.Number', String(json), { json: String(json) }) : Number(json);
  }
  if (typeof json !== 'object' || json === null) return (json ?? null) as Value;
  if (Array.isArray(json)) return new Slice(json.map((item) => untypedValue(item, keepDigits)));
  return new GoMap(new Map(Object.entries(json).map(([key, member]) => [key, untypedValue(member, keepDigits)])));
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
  const get = (): Value => typedValue(embedded ? json : json[jsonName ?? name], type, schema);
  return { name, jsonName, omitEmpty, embedded, get };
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
    case 'time':
      return Time.parse(json as string | undefined).toValue();
    case 'duration':
      return durationValue(integer());
    case 'bytes':
      return new Slice([...Buffer.from(String(json ?? ''), 'base64')].map(BigInt), 'uint8', !json);
    case 'mode':
      return new Named('fs.FileMode', integer(), {
        text: `-${'rwxrwxrwx'.replace(/./g, (bit, at) => (Number(json) & (256 >> at) ? bit : '-'))}`,
      });
    case 'any':
      return untypedValue(json);
    case 'netmode':
      return networkMode(String(json ?? ''));
    default:
      return String(json ?? '');
  }
}

/** The keys of port maps have methods, which templates use: {{$port.Port}}. */
function portKey(key: string): Value {
  const [port, protocol = 'tcp'] = cut(key, '/');
  const methods = { Port: () => port, Proto: () => protocol, Int: () => BigInt(Number.parseInt(port, 10) || 0) };
  return new Named('nat.Port', key, { methods });
}

function networkMode(mode: string): Named {
  const [kind, container] = cut(mode, ':');
  const isContainer = kind === 'container' && container !== undefined;
  const methods: Record<string, Method> = {
    IsHost: () => mode === 'host',
    IsNone: () => mode === 'none',
    IsBridge: () => mode === 'bridge',
    IsDefault: () => mode === 'default',
    IsContainer: () => isContainer,
    IsUserDefined: () => !isContainer && !['host', 'none', 'bridge', 'default'].includes(mode),
    ConnectedContainer: () => (isContainer ? container : ''),
    NetworkName: () => (isContainer ? kind : mode),
  };
  return new Named('container.NetworkMode', mode, { methods });
}
