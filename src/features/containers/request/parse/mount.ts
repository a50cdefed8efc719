import { BerthError } from '../../../../base/errors.ts';
import { absolutePath } from '../../../../base/paths.ts';
import { cut } from '../../../../base/text.ts';
import type { Mount } from '../../../../engine/types/container.ts';
import { parseBytes } from '../../../../values/bytes.ts';
import { parseBoolean } from '../../../../values/numbers.ts';
import { type FieldReaders, joinFields, mapToPairs, pairsToMap, readFields } from '../../../../values/pairs.ts';

const OPTION_GROUPS = {
  volume: 'VolumeOptions',
  image: 'ImageOptions',
  bind: 'BindOptions',
  tmpfs: 'TmpfsOptions',
} as const;
const RECURSION_FIELDS = new Map<string, keyof NonNullable<Mount['BindOptions']>>([
  ['disabled', 'NonRecursive'],
  ['writable', 'ReadOnlyNonRecursive'],
  ['readonly', 'ReadOnlyForceRecursive'],
]);

type VolumeDriver = NonNullable<Mount['VolumeOptions']>['DriverConfig'];

/** A source that begins with a dot is relative to the working directory. The engine interprets any other source. */
function resolveSource(source: string): string {
  return source.startsWith('.') ? absolutePath(source) : source;
}

/** Parses --mount. */
export function parseMount(text: string): Mount {
  const mount: Mount = { Type: 'volume' };
  readFields(text, mountReaders(mount), ['readonly', 'ro', 'volume-nocopy', 'bind-nonrecursive', 'bind-create-src']);
  if (!mount.Type) throw new BerthError('type is required');
  if (!mount.Target) throw new BerthError('target is required');
  for (const [type, group] of Object.entries(OPTION_GROUPS)) {
    if (mount[group] && mount.Type !== type)
      throw new BerthError(`cannot mix '${type}-*' options with mount type '${mount.Type}'`);
  }
  const requires = (recursion: string, other: string): never => {
    throw new BerthError(`option 'bind-recursive=${recursion}' requires '${other}' to be specified in conjunction`);
  };
  const bind = mount.BindOptions;
  if (bind?.ReadOnlyNonRecursive && !mount.ReadOnly) requires('writable', 'readonly');
  if (bind?.ReadOnlyForceRecursive && !mount.ReadOnly) requires('readonly', 'readonly');
  if (bind?.ReadOnlyForceRecursive && bind.Propagation !== 'rprivate')
    requires('readonly', 'bind-propagation=rprivate');
  return mount;
}

function mountReaders(mount: Mount): FieldReaders {
  const set = (fields: Partial<Mount>): unknown => Object.assign(mount, fields);
  const bind = (options: Mount['BindOptions']): unknown => set({ BindOptions: { ...mount.BindOptions, ...options } });
  const tmpfs = (options: Mount['TmpfsOptions']): unknown =>
    set({ TmpfsOptions: { ...mount.TmpfsOptions, ...options } });
  const volume = (options: Mount['VolumeOptions']): unknown =>
    set({ VolumeOptions: { DriverConfig: {}, ...mount.VolumeOptions, ...options } });
  const driver = (config: VolumeDriver): unknown =>
    volume({ DriverConfig: { ...mount.VolumeOptions?.DriverConfig, ...config } });
  const named = (pair: string): Record<string, string> => (cut(pair, '=')[0] ? pairsToMap([pair]) : {});
  const source = (value: string): unknown => set({ Source: resolveSource(value) });
  const target = (Target: string): unknown => set({ Target });
  const readOnly = checked(parseBoolean, (ReadOnly) => set({ ReadOnly }));
  return {
    type: (value) => set({ Type: value.toLowerCase() }),
    source,
    src: source,
    target,
    dst: target,
    destination: target,
    readonly: readOnly,
    ro: readOnly,
    consistency: (value) => set({ Consistency: value.toLowerCase() }),
    'bind-propagation': (value) => bind({ Propagation: value.toLowerCase() }),
    'bind-nonrecursive': checked(parseBoolean, (NonRecursive) => bind({ NonRecursive })),
    'bind-create-src': checked(parseBoolean, (CreateMountpoint) => bind({ CreateMountpoint })),
    'bind-recursive': (value, key) => {
      const field = RECURSION_FIELDS.get(value);
      if (field) bind({ [field]: true });
      else if (value !== 'enabled') {
        throw new BerthError(
          `invalid value for ${key}: ${value} (must be "enabled", "disabled", "writable", or "readonly")`,
        );
      }
    },
    'volume-subpath': (Subpath) => volume({ Subpath }),
    'volume-nocopy': checked(parseBoolean, (NoCopy) => volume({ NoCopy })),
    'volume-label': (pair) => volume({ Labels: { ...mount.VolumeOptions?.Labels, ...named(pair) } }),
    'volume-driver': (Name) => driver({ Name }),
    'volume-opt': (pair) => driver({ Options: { ...mount.VolumeOptions?.DriverConfig?.Options, ...named(pair) } }),
    'image-subpath': (Subpath) => set({ ImageOptions: { Subpath } }),
    'tmpfs-size': checked(parseBytes, (SizeBytes) => tmpfs({ SizeBytes })),
    'tmpfs-mode': checked(parseFileMode, (Mode) => tmpfs({ Mode })),
  };
}

function checked<T>(parse: (text: string) => T, use: (value: T) => unknown): FieldReaders[string] {
  return (text, key) => {
    try {
      use(parse(text));
    } catch {
      throw new BerthError(`invalid value for ${key}: ${text}`);
    }
  };
}

function parseFileMode(text: string): number {
  const mode = Number.parseInt(text, 8);
  if (!/^[0-7]+$/.test(text) || mode >= 2 ** 32)
    throw new BerthError(`invalid mode specified: ${text} is not an octal number`);
  return mode;
}

/** The reverse of parseMount. */
export function formatMount(mount: Mount): string {
  const { BindOptions: bind, VolumeOptions: volume, TmpfsOptions: tmpfs } = mount;
  const field = (key: string, value: unknown): string | false => Boolean(value) && `${key}=${value}`;
  return joinFields([
    mount.Type !== 'volume' && `type=${mount.Type}`,
    field('src', mount.Source),
    field('dst', mount.Target),
    mount.ReadOnly && 'ro',
    field('consistency', mount.Consistency),
    field('bind-propagation', bind?.Propagation),
    bind?.CreateMountpoint && 'bind-create-src',
    ...[...RECURSION_FIELDS].map(([value, name]) => bind?.[name] && `bind-recursive=${value}`),
    volume?.NoCopy && 'volume-nocopy',
    field('volume-subpath', volume?.Subpath),
    ...mapToPairs(volume?.Labels).map((pair) => `volume-label=${pair}`),
    field('volume-driver', volume?.DriverConfig?.Name),
    ...mapToPairs(volume?.DriverConfig?.Options).map((pair) => `volume-opt=${pair}`),
    field('image-subpath', mount.ImageOptions?.Subpath),
    field('tmpfs-size', tmpfs?.SizeBytes),
    field('tmpfs-mode', tmpfs?.Mode?.toString(8)),
  ]);
}

/** Parses -v. A value with a source is a bind, which the engine parses further. Otherwise it is an anonymous volume. */
export function parseVolume(text: string): { bind: string } | { anonymous: string } {
  if (text === '') throw new BerthError('invalid empty volume spec');
  if (Buffer.byteLength(text) <= 2) return { anonymous: text };
  // A single letter before a colon is treated as a Windows drive, on every system.
  const sections = [...`${text}:`.matchAll(/((?:\p{L}:(?=.))?[^:]*):/gsu)].map((match) => match[1] ?? '');
  if (sections.slice(0, 3).includes('')) throw new BerthError(`invalid spec: ${text}: empty section between colons`);
  if (sections.length > 3) throw new BerthError(`invalid spec: ${text}: too many colons`);
  const [source = ''] = sections;
  if (sections.length === 1) return { anonymous: text };
  return { bind: resolveSource(source) + text.slice(source.length) };
}
