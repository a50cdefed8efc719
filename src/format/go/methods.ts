import { compareText, cut } from '../../base/text.ts';
import { marshal, marshalFields } from './marshal.ts';
import { type Methods, Named, type Struct, type Value, ValueError } from './values.ts';

type Json = Record<string, unknown>;

function among(text: string, ...choices: string[]): () => boolean {
  return () => choices.includes(text);
}

/** The NAME of "container:NAME". */
function sharedWith(mode: string): string | undefined {
  const [kind, name] = cut(mode, ':');
  return kind === 'container' ? name : undefined;
}

function containerModeMethods(mode: string): Methods {
  return { IsContainer: () => sharedWith(mode) !== undefined, Container: () => sharedWith(mode) ?? '' };
}

function hostOrOwn(mode: string): Methods {
  return { IsHost: among(mode, 'host'), IsPrivate: () => mode !== 'host', Valid: among(mode, '', 'host') };
}

function networkMode(mode: string): Methods {
  const isShared = sharedWith(mode) !== undefined;
  const isUserDefined = !isShared && !['host', 'none', 'bridge', 'default'].includes(mode);
  return {
    IsHost: among(mode, 'host'),
    IsNone: among(mode, 'none'),
    IsBridge: among(mode, 'bridge'),
    IsDefault: among(mode, 'default'),
    IsContainer: () => isShared,
    IsPrivate: () => !isShared && mode !== 'host',
    IsUserDefined: () => isUserDefined,
    UserDefined: () => (isUserDefined ? mode : ''),
    ConnectedContainer: () => sharedWith(mode) ?? '',
    NetworkName: () => (isShared ? 'container' : mode),
  };
}

const DIGEST_BYTES: Record<string, number> = { sha256: 32, sha384: 48, sha512: 64 };

function digest(text: string): Methods {
  const parts = (): [algorithm: string, encoded: string] => {
    const [algorithm, encoded] = cut(text, ':');
    if (encoded === undefined) throw new ValueError(`no ':' separator in digest "${text}"`);
    return [algorithm, encoded];
  };
  return {
    String: () => text,
    Algorithm: () => namedString('digest.Algorithm', parts()[0]),
    Encoded: () => parts()[1],
    Hex: () => parts()[1],
  };
}

/** docker's string types with methods that templates can call: {{if .HostConfig.NetworkMode.IsHost}}. */
const STRING_TYPES: Record<string, (text: string) => Methods> = {
  'types.PluginInterfaceType': (text) => {
    const [, prefix = '', capability = '', version = ''] = /^(?:([^/]*)\.)?([^/]*)\/?(.*)$/s.exec(text) ?? [];
    return { String: () => text, Prefix: () => prefix, Capability: () => capability, Version: () => version };
  },
  'container.NetworkMode': networkMode,
  'container.UTSMode': hostOrOwn,
  'container.UsernsMode': hostOrOwn,
  'container.CgroupSpec': (mode) => ({
    ...containerModeMethods(mode),
    Valid: () => mode === '' || sharedWith(mode) !== undefined,
  }),
  'container.PidMode': (mode) => ({
    ...containerModeMethods(mode),
    IsHost: among(mode, 'host'),
    IsPrivate: () => mode !== 'host' && sharedWith(mode) === undefined,
    Valid: () => mode === '' || mode === 'host' || Boolean(sharedWith(mode)),
  }),
  'container.IpcMode': (mode) => ({
    ...containerModeMethods(mode),
    IsHost: among(mode, 'host'),
    IsPrivate: among(mode, 'private'),
    IsShareable: among(mode, 'shareable'),
    IsNone: among(mode, 'none'),
    IsEmpty: among(mode, ''),
    Valid: () => ['', 'none', 'private', 'host', 'shareable'].includes(mode) || sharedWith(mode) !== undefined,
  }),
  'container.CgroupnsMode': (mode) => ({
    IsHost: among(mode, 'host'),
    IsPrivate: among(mode, 'private'),
    IsEmpty: among(mode, ''),
    Valid: among(mode, '', 'private', 'host'),
  }),
  'container.Isolation': (isolation) => ({
    IsDefault: among(isolation.toLowerCase(), '', 'default'),
    IsValid: among(isolation.toLowerCase(), '', 'default'),
    IsHyperV: among(isolation.toLowerCase(), 'hyperv'),
    IsProcess: among(isolation.toLowerCase(), 'process'),
  }),
  'digest.Digest': digest,
  'digest.Algorithm': (name) => ({
    String: () => name,
    Available: () => Object.hasOwn(DIGEST_BYTES, name),
    Size: () => BigInt(Object.hasOwn(DIGEST_BYTES, name) ? Number(DIGEST_BYTES[name]) : 0),
  }),
};

/** Undefined when there is no such type. */
export function namedString(type: string, text: string): Named | undefined {
  const methods = STRING_TYPES[type]?.(text);
  return methods && new Named(type, text, { methods });
}

/** A key of a port map, such as "80/tcp". */
export function portValue(key: string): Value {
  const [port, protocol] = cut(key, '/');
  const methods = {
    Port: () => port,
    Proto: () => protocol || 'tcp',
    Int: () => BigInt(/^\d+$/.test(port) ? port : 0),
  };
  return new Named('nat.Port', key, { methods });
}

/** Go's letters for the highest bits of a file mode. TYPE_BITS are the bits that give the file's type. */
const MODE_LETTERS = 'dalTLDpSugct?';
const TYPE_BITS = 0x8f28_0000n;

export function fileMode(bits: bigint): Named {
  const isSet = (bit: number): boolean => ((bits >> BigInt(bit)) & 1n) === 1n;
  const kind = [...MODE_LETTERS].filter((_, at) => isSet(31 - at)).join('') || '-';
  const text = kind + 'rwxrwxrwx'.replace(/./g, (letter, at: number) => (isSet(8 - at) ? letter : '-'));
  const methods = {
    String: () => text,
    IsDir: () => isSet(31),
    IsRegular: () => (bits & TYPE_BITS) === 0n,
    Perm: () => fileMode(bits & 0o777n),
    Type: () => fileMode(bits & TYPE_BITS),
  };
  return new Named('fs.FileMode', bits, { text, methods });
}

function printedAs(text: string): Struct['traits'] {
  return { text: () => text, methods: { String: () => text } };
}

function restartPolicy({ Name = '', MaximumRetryCount = 0 }: Json): Methods {
  const name = String(Name);
  return {
    IsNone: among(name, '', 'no'),
    IsAlways: among(name, 'always'),
    IsOnFailure: among(name, 'on-failure'),
    IsUnlessStopped: among(name, 'unless-stopped'),
    IsSame: {
      params: ['*container.RestartPolicy'],
      call: (other: Value) => marshal(other) === JSON.stringify({ Name, MaximumRetryCount }),
    },
  };
}

function withSortedKeys(json: Json): string {
  return JSON.stringify(json, (_, value: unknown) =>
    typeof value === 'object' && value && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => compareText(a, b)))
      : typeof value === 'bigint'
        ? Number(value)
        : value,
  );
}

const STRUCT_TYPES: Record<string, (json: Json) => Struct['traits']> = {
  'swarm.Version': ({ Index = 0 }) => printedAs(String(Index)),
  'units.Ulimit': ({ Name, Soft, Hard }) => printedAs(`${Name}=${Soft}:${Hard}`),
  'blkiodev.WeightDevice': ({ Path, Weight }) => printedAs(`${Path}:${Weight}`),
  'blkiodev.ThrottleDevice': ({ Path, Rate }) => printedAs(`${Path}:${Rate}`),
  // docker converts these two types to a map before it writes them as JSON, which sorts their keys.
  'command.DockerContext': (json) => ({ toJson: () => withSortedKeys(json) }),
  'registry.ServiceConfig': () => ({ toJson: (self) => withSortedKeys(JSON.parse(marshalFields(self))) }),
  'container.RestartPolicy': (json) => ({ methods: restartPolicy(json) }),
};

export function structTraits(type: string, json: Json): Struct['traits'] | undefined {
  return STRUCT_TYPES[type]?.(json);
}
