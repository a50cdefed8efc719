import { BerthError } from '../../../base/errors.ts';
import { capitalize, compareText, cut } from '../../../base/text.ts';
import type { Labels, Mount, Ulimit } from '../../../engine/types/container.ts';
import type { DataReference, ServicePort } from '../../../engine/types/swarm.ts';
import { normalizeIp } from '../../../values/ip.ts';
import { mergeUlimits, parseUlimit } from '../../containers/request/parse/limits.ts';
import { parseMount } from '../../containers/request/parse/mount.ts';
import {
  type Attachment,
  parseAttachment,
  parseExtraHost,
  parseSearchDomain,
} from '../../containers/request/parse/network.ts';
import {
  checkLabel,
  checkVariable,
  completeVariable,
  lastOfEachName,
} from '../../containers/request/parse/variables.ts';
import {
  type DataGrant,
  type GenericResource,
  parseDataGrant,
  parseGenericResource,
  parsePreference,
  parseServicePorts,
} from './parse.ts';
import { CONTAINER, collection, type ServiceCollection, TASK } from './setting.ts';

const asIs = (text: string): string => text;
const keyOf = (pair: string): string => cut(pair, '=')[0];

/** The items with these added, each in place of one with the same key. */
function replacing<Item>(key: (item: Item) => unknown): (items: readonly Item[], given: readonly Item[]) => Item[] {
  return (items, given) => [...new Map([...items, ...given].map((item) => [key(item), item])).values()];
}

function words(names: string, path: string, help: string, parse = asIs, since?: string): ServiceCollection {
  const matches = (item: string, removal: string): boolean => item === removal;
  return collection({
    names,
    path,
    help,
    removeBy: help,
    traits: { since },
    parse,
    parseRemoval: asIs,
    add: replacing<string>(asIs),
    matches,
    compare: compareText,
  });
}

function pairs(
  names: string,
  path: string,
  noun: string,
  parse: (text: string) => string,
  since?: string,
): ServiceCollection {
  const matches = (item: string, removal: string): boolean => keyOf(item) === keyOf(removal);
  return collection({
    names,
    path,
    help: `${noun}: key=value`,
    removeBy: `${noun}, by its key`,
    traits: { since },
    parse,
    parseRemoval: asIs,
    add: replacing(keyOf),
    matches,
    isMap: true,
  });
}

function grants(kind: 'secret' | 'config', since: string): ServiceCollection {
  const field = capitalize(kind) as 'Secret' | 'Config';
  return collection<DataGrant, DataReference, string>({
    names: `--${kind}`,
    path: `${CONTAINER}.${field}s`,
    help: `a ${kind} as a file: NAME, or source=NAME,target=PATH[,uid=,gid=,mode=]`,
    removeBy: `a ${kind}, by its name`,
    traits: { since, valueName: kind, complete: `${kind}s` },
    parse: parseDataGrant,
    parseRemoval: asIs,
    add(items, given, { idOf }) {
      const repeated = given.find(({ file }, at) => given.findIndex((other) => other.file.Name === file.Name) !== at);
      if (repeated) throw new BerthError(`duplicate ${kind} target for ${repeated.source} not allowed`);
      return [
        ...items,
        ...given.map(({ source, file }) => ({
          File: file,
          [`${field}ID`]: idOf(kind, source),
          [`${field}Name`]: source,
        })),
      ];
    },
    matches: (item, name) => item[`${field}Name`] === name,
  });
}

const variables = collection<string, string, string>({
  names: '-e, --env',
  path: `${CONTAINER}.Env`,
  help: 'a variable: NAME=value, or NAME to pass ours on',
  removeBy: 'a variable, by its name',
  traits: { complete: 'environment' },
  parse: checkVariable,
  parseRemoval: keyOf,
  add: (items, given, { env }) => lastOfEachName([...items, ...given.map((pair) => completeVariable(pair, env))]),
  matches: (item, name) => keyOf(item) === name,
});

const mounts = collection<Mount, Mount, string>({
  names: '--mount',
  path: `${CONTAINER}.Mounts`,
  help: 'a mount: type=volume,src=NAME,dst=PATH',
  removeBy: 'a mount, by its path in the container',
  traits: { valueName: 'mount' },
  parse: parseMount,
  parseRemoval: asIs,
  add(items, given) {
    if (new Set(given.map(({ Target }) => Target)).size < given.length) throw new BerthError('duplicate mount target');
    return replacing<Mount>(({ Target }) => Target)(items, given);
  },
  matches: ({ Target }, path) => Target === path,
  compare: (a, b) => compareText(a.Source ?? '', b.Source ?? '') || compareText(a.Target ?? '', b.Target ?? ''),
});

const describePort = ({ PublishedPort = 0, TargetPort, Protocol, PublishMode }: ServicePort): string =>
  `${PublishedPort}:${TargetPort}/${Protocol}/${PublishMode}`;

const ports = collection<ServicePort[], ServicePort, ServicePort[]>({
  names: '-p, --publish',
  path: 'EndpointSpec.Ports',
  help: 'a published port: [PUBLISHED:]TARGET[/PROTOCOL], or published=,target=,mode=',
  removeBy: 'a published port, by its target',
  traits: { valueName: 'port' },
  parse: parseServicePorts,
  parseRemoval: parseServicePorts,
  add: (items, given) => replacing(describePort)(items, given.flat()),
  matches: (item, removals) =>
    removals.some((removal) => describePort({ ...removal, PublishedPort: item.PublishedPort }) === describePort(item)),
  compare: (a, b) => compareText(describePort(a), describePort(b)),
});

const networkAttachments = collection<
  Attachment,
  { Target: string; Aliases?: string[] | null; DriverOpts?: Labels | null },
  string
>({
  names: '--network',
  path: `${TASK}.Networks`,
  help: 'a network: NAME, or name=NAME,alias=ALIAS',
  removeBy: 'a network',
  traits: { valueName: 'network', complete: 'networks' },
  parse(text) {
    const attachment = parseAttachment(text);
    const { IPAMConfig, MacAddress, GwPriority } = attachment.endpoint;
    if (IPAMConfig || MacAddress || GwPriority) throw new BerthError('a service takes only name, alias and driver-opt');
    return attachment;
  },
  parseRemoval: asIs,
  add(items, given, { idOf }) {
    const all = [...items];
    for (const { target, endpoint } of given) {
      const Target = idOf('network', target);
      if (all.some((item) => item.Target === Target))
        throw new BerthError(`service is already attached to network ${target}`);
      all.push({ Target, Aliases: endpoint.Aliases, DriverOpts: endpoint.DriverOpts });
    }
    return all.sort((a, b) => compareText(a.Target, b.Target));
  },
  matches: ({ Target }, name, { idOf }) => Target === idOf('network', name),
});

/** Swarm keeps these as lines of /etc/hosts: "address name…". */
const hosts = collection<string, string, string>({
  names: '--host',
  path: `${CONTAINER}.Hosts`,
  help: 'a line to /etc/hosts: NAME:ADDRESS',
  removeBy: 'a line of /etc/hosts: NAME[:ADDRESS]',
  traits: { since: '1.25' },
  parse: (text) => cut(parseExtraHost(text), ':').reverse().join(' '),
  parseRemoval: asIs,
  add: replacing<string>(asIs),
  matches(line, removal) {
    const [address, ...names] = line.split(/\s+/);
    const [name, wanted = address] = cut(removal, ':');
    return names.includes(name) && wanted === address;
  },
});

const ulimits = collection<Ulimit, Ulimit, string>({
  names: '--ulimit',
  path: `${CONTAINER}.Ulimits`,
  help: 'a limit per process: NAME=SOFT[:HARD]',
  removeBy: 'a limit per process, by its name',
  traits: { since: '1.41', valueName: 'ulimit' },
  parse: parseUlimit,
  parseRemoval: keyOf,
  add: (items, given) => mergeUlimits([...items, ...given]),
  matches: ({ Name }, name) => Name === name,
});

type Preference = ReturnType<typeof parsePreference>;

const preferences = collection<Preference, Preference, Preference>({
  names: '--placement-pref',
  path: `${TASK}.Placement.Preferences`,
  help: 'a label to spread tasks over: spread=node.labels.KEY',
  removeBy: 'a placement preference',
  traits: { since: '1.28', valueName: 'pref' },
  parse: parsePreference,
  parseRemoval: parsePreference,
  add: (items, given) => [...items, ...given],
  matches: (item, removal) => item.Spread?.SpreadDescriptor === removal.Spread.SpreadDescriptor,
});

const genericResources = collection<GenericResource, GenericResource, string>({
  names: '--generic-resource',
  path: `${TASK}.Resources.Reservations.GenericResources`,
  help: "a reservation of a node's own kind of resource: NAME=COUNT",
  removeBy: 'such a reservation, by its name',
  traits: { since: '1.32' },
  parse: parseGenericResource,
  parseRemoval: keyOf,
  add: replacing<GenericResource>((item) => item.DiscreteResourceSpec?.Kind),
  matches: (item, kind) => item.DiscreteResourceSpec?.Kind === kind,
});

export const serviceCollections: readonly ServiceCollection[] = [
  variables,
  mounts,
  ports,
  networkAttachments,
  hosts,
  ulimits,
  preferences,
  genericResources,
  grants('secret', '1.25'),
  grants('config', '1.30'),
  pairs('-l, --label', 'Labels', 'a label of the service', checkLabel),
  pairs('--container-label', `${CONTAINER}.Labels`, 'a label of its containers', checkLabel),
  pairs('--sysctl', `${CONTAINER}.Sysctls`, 'a kernel parameter', asIs, '1.40'),
  words('--constraint', `${TASK}.Placement.Constraints`, 'a rule for nodes, such as node.role==worker'),
  words('--group', `${CONTAINER}.Groups`, 'a group of its user', asIs, '1.25'),
  words('--dns', `${CONTAINER}.DNSConfig.Nameservers`, 'a name server', normalizeIp, '1.25'),
  words('--dns-option', `${CONTAINER}.DNSConfig.Options`, 'an option for resolv.conf', asIs, '1.25'),
  words('--dns-search', `${CONTAINER}.DNSConfig.Search`, 'a domain to search', parseSearchDomain, '1.25'),
];
