import { BerthError } from '../../../base/errors.ts';
import { compareText, cut } from '../../../base/text.ts';
import type { NetworkAttachment, ServicePort } from '../../../engine/types/service-spec.ts';
import { flag } from '../../../flags/flag.ts';
import { normalizeIp } from '../../../values/ip.ts';
import {
  type Attachment,
  parseAttachment,
  parseExtraHost,
  parseSearchDomain,
} from '../../containers/request/parse/network.ts';
import { asIs, collection, merged, words } from './collection.ts';
import { parseServicePorts } from './parse.ts';
import { container, type SpecField, service } from './parts.ts';
import { type ServiceInputs, type ServiceSetting, scalar } from './setting.ts';

const endpoint = service.part('EndpointSpec', {});
const dns = container.part('DNSConfig', {});

/** An old client may have put the networks in the service itself. They move to the task template when they change. */
const attachments: SpecField<NetworkAttachment[] | undefined> = {
  read: ({ TaskTemplate, Networks }) => (TaskTemplate.Networks?.length ? TaskTemplate.Networks : Networks),
  write(spec, networks) {
    spec.Networks = undefined;
    spec.TaskTemplate.Networks = networks?.toSorted((a, b) => compareText(a.Target, b.Target));
  },
};

function attach({ target, endpoint }: Attachment, { idOf, warn }: ServiceInputs): NetworkAttachment {
  const { Aliases, DriverOpts, IPAMConfig, MacAddress, GwPriority } = endpoint;
  if (IPAMConfig || MacAddress || GwPriority)
    warn(`network ${target}: a service takes only name, alias and driver-opt, so the other options have no effect`);
  return { Target: idOf('network', target), Aliases, DriverOpts };
}

const networks = collection(attachments, {
  names: '--network',
  addHelp: 'Connect the service to a network: NAME, or name=NAME,alias=ALIAS',
  removeHelp: 'Disconnect the service from a network',
  traits: { valueName: 'network', complete: 'networks' },
  parse: parseAttachment,
  parseRemoval: asIs,
  references: (added, removed) => [...removed, ...added.map(({ target }) => target)].map((name) => ['network', name]),
  create: (given, inputs) => given.map((attachment) => attach(attachment, inputs)),
  change(current = [], { added, removed }, inputs) {
    const all = current.filter(({ Target }) => !removed.some((name) => inputs.idOf('network', name) === Target));
    for (const attachment of added) {
      const network = attach(attachment, inputs);
      if (all.some(({ Target }) => Target === network.Target))
        throw new BerthError(`service is already attached to network ${attachment.target}`);
      all.push(network);
    }
    return all;
  },
});

const describeTarget = ({ TargetPort, Protocol, PublishMode }: ServicePort): string =>
  `${TargetPort}/${Protocol || 'tcp'}/${PublishMode || 'ingress'}`;
const describePort = (port: ServicePort): string => `${port.PublishedPort ?? 0}:${describeTarget(port)}`;

const ports = collection(endpoint.field('Ports'), {
  names: '-p, --publish',
  addHelp:
    'Publish a port on the nodes: [PUBLISHED:]TARGET[/PROTOCOL], or target=PORT with optional published=, protocol= and mode=',
  removeHelp: 'Stop publishing a port, by its target port in the container',
  traits: { valueName: 'port' },
  parse: parseServicePorts,
  parseRemoval: parseServicePorts,
  create: (given) => merged([], given.flat(), describePort),
  change(current = [], { added, removed }) {
    const targets = new Set(removed.flat().map(describeTarget));
    const kept = current.filter((port) => !targets.has(describeTarget(port)));
    // A port that is already published is kept unchanged, including its name.
    return merged(added.flat(), kept, describePort).sort((a, b) => compareText(describePort(a), describePort(b)));
  },
});

/** Parses "name:address" into a line of /etc/hosts. */
export function parseHostLine(text: string): string {
  const [name, address] = cut(parseExtraHost(text), ':');
  return `${address} ${name}`;
}

/** Removes names from a line of /etc/hosts, and drops the line if no name remains. */
function withoutHosts(line: string, removed: readonly string[]): string[] {
  const [address, ...names] = line.trim().split(/\s+/);
  const isRemoved = (name: string): boolean =>
    [name, `${name}:`, `${name}:${address}`].some((spelling) => removed.includes(spelling));
  const kept = names.filter((name) => !isRemoved(name));
  return kept.length > 0 ? [[address, ...kept].join(' ')] : [];
}

const hosts = collection(container.field('Hosts'), {
  names: '--host',
  addHelp: "Add a host name to the containers' /etc/hosts: NAME:ADDRESS",
  removeHelp: "Remove a host name from the containers' /etc/hosts: NAME[:ADDRESS]",
  traits: { since: '1.25' },
  parse: parseHostLine,
  parseRemoval: asIs,
  change: (lines = [], { added, removed }) => [
    ...new Set([...lines.flatMap((line) => withoutHosts(line, removed)), ...added]),
  ],
});

const lowerCased = flag.of('string', (text) => text.toLowerCase());

export const networkSettings: ServiceSetting[] = [
  ...networks,
  ...ports,
  ...hosts,
  scalar(
    endpoint.field('Mode'),
    lowerCased(
      '--endpoint-mode',
      "What the service's name resolves to: one virtual address (vip), or the address of each task (dnsrr)",
      { complete: ['dnsrr', 'vip'], defaultText: '"vip"' },
    ),
  ),
  scalar(
    container.field('Hostname'),
    flag.string('--hostname', 'Host name inside each container', { since: '1.25', defaultText: "the container's ID" }),
  ),
  ...words(dns.field('Nameservers'), {
    names: '--dns',
    addHelp: 'Add a DNS server for the containers',
    removeHelp: 'Remove a DNS server from the containers',
    traits: { since: '1.25' },
    parse: normalizeIp,
  }),
  ...words(dns.field('Options'), {
    names: '--dns-option',
    addHelp: "Add an option to the containers' resolv.conf",
    removeHelp: "Remove an option from the containers' resolv.conf",
    traits: { since: '1.25' },
  }),
  ...words(dns.field('Search'), {
    names: '--dns-search',
    addHelp: 'Add a DNS search domain for the containers',
    removeHelp: 'Remove a DNS search domain from the containers',
    traits: { since: '1.25' },
    parse: parseSearchDomain,
  }),
];
