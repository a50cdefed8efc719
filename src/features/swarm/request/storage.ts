import { BerthError } from '../../../base/errors.ts';
import { compareText } from '../../../base/text.ts';
import type { ConfigReference, SecretReference } from '../../../engine/types/service-spec.ts';
import { flag } from '../../../flags/flag.ts';
import { parseMount } from '../../containers/request/parse/mount.ts';
import { asIs, collection, merged } from './collection.ts';
import { type DataGrant, parseDataGrant } from './parse.ts';
import { container, type SpecField } from './parts.ts';
import { type ServiceSetting, scalar } from './setting.ts';

const mounts = collection(container.field('Mounts'), {
  names: '--mount',
  addHelp: 'Mount a volume, host path or tmpfs in each container: type=volume,src=NAME,dst=PATH',
  removeHelp: 'Remove a mount, by its path in the container',
  traits: { valueName: 'mount' },
  parse: parseMount,
  parseRemoval: asIs,
  create: (given) => [...given],
  change(current = [], { added, removed }) {
    if (new Set(added.map(({ Target }) => Target)).size < added.length) throw new BerthError('duplicate mount target');
    const kept = current.filter(({ Target = '' }) => !removed.includes(Target));
    return merged(kept, added, ({ Target }) => Target).sort(
      (a, b) => compareText(a.Source ?? '', b.Source ?? '') || compareText(a.Target ?? '', b.Target ?? ''),
    );
  },
});

export function checkGrantTargets(kind: 'secret' | 'config', given: readonly DataGrant[]): void {
  const repeated = given.find(({ file }, at) => given.findIndex((other) => other.file.Name === file.Name) !== at);
  if (repeated) throw new BerthError(`duplicate ${kind} target for ${repeated.source} not allowed`);
}

interface GrantOptions<Item> {
  since: string;
  toItem(grant: DataGrant, id: string): Item;
  /** The name by which the -rm flag removes an item, or undefined if the flag cannot remove it. */
  nameOf(item: Item): string | undefined;
}

function grants<Item>(
  kind: 'secret' | 'config',
  field: SpecField<Item[] | undefined>,
  { since, toItem, nameOf }: GrantOptions<NoInfer<Item>>,
): ServiceSetting[] {
  return collection(field, {
    names: `--${kind}`,
    addHelp: `Give the containers a ${kind} as a file: NAME, or source=NAME,target=PATH with optional uid=, gid= and mode=`,
    removeHelp: `Remove a ${kind} from the service, by its name`,
    traits: { since, valueName: kind, complete: `${kind}s` },
    parse: (text) => parseDataGrant(text, kind),
    parseRemoval: asIs,
    references: (added) => added.map(({ source }) => [kind, source]),
    change(current = [], { added, removed }, { idOf }) {
      checkGrantTargets(kind, added);
      const kept = current.filter((item) => !removed.some((name) => name === nameOf(item)));
      return [...kept, ...added.map((grant) => toItem(grant, idOf(kind, grant.source)))];
    },
  });
}

export const storageSettings: ServiceSetting[] = [
  ...mounts,
  scalar(
    container.field('ReadOnly'),
    flag.optionalBoolean('--read-only', "Make each container's root file system read-only", { since: '1.28' }),
  ),
  ...grants('secret', container.field('Secrets'), {
    since: '1.25',
    toItem: ({ source, file }, SecretID): SecretReference => ({ File: file, SecretID, SecretName: source }),
    nameOf: ({ SecretName }) => SecretName,
  }),
  ...grants('config', container.field('Configs'), {
    since: '1.30',
    toItem: ({ source, file }, ConfigID): ConfigReference => ({ File: file, ConfigID, ConfigName: source }),
    // The config of a credential spec is removed only together with the credential spec.
    nameOf: ({ Runtime, ConfigName }) => (Runtime ? undefined : ConfigName),
  }),
];
