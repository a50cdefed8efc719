import { BerthError } from '../../../base/errors.ts';
import { quote } from '../../../base/text.ts';
import type { CreateRequest, EndpointSettings } from '../../../engine/types/container.ts';
import { type Flag, flag } from '../../../flags/flag.ts';
import { normalizeIp } from '../../../values/ip.ts';
import {
  checkMacAddress,
  formatAttachment,
  parseAttachment,
  parseExtraHost,
  parseLink,
  parseSearchDomain,
} from './parse/network.ts';
import { config, host, type Setting, setting } from './setting.ts';

function isUserDefined(network: string): boolean {
  return !['default', 'bridge', 'host', 'none'].includes(network) && !network.startsWith('container:');
}

/** The endpoint on the first network, which --ip and similar flags configure. */
function primary({ HostConfig, NetworkingConfig }: CreateRequest): EndpointSettings {
  return NetworkingConfig.EndpointsConfig[HostConfig.NetworkMode] ?? {};
}

/** Declares a flag for the first network. It conflicts with the same field in --network. */
function endpointSetting<T extends string | undefined | readonly string[]>(
  declared: Flag<T>,
  noun: string,
  get: (endpoint: EndpointSettings) => string | readonly string[] | null | undefined,
  set: (value: NonNullable<T>, endpoint: EndpointSettings) => void,
): Setting<T> {
  return setting(
    declared,
    (value, request) => {
      if (!value?.length) return;
      const endpoint = primary(request);
      if (get(endpoint)?.length)
        throw new BerthError(`conflicting options: cannot specify both --${declared.long} and per-network ${noun}`);
      set(value, endpoint);
    },
    (request) => [get(primary(request)) || []].flat(),
  );
}

function applyNetworks(
  attachments: readonly ReturnType<typeof parseAttachment>[],
  { HostConfig, NetworkingConfig }: CreateRequest,
): void {
  const targets = attachments.map(({ target }) => target);
  const lastPlaces = new Map(targets.map((target, at) => [target, at]));
  const repeated = targets.find((target, at) => lastPlaces.get(target) !== at);
  if (targets.some((target) => target.trim() === '')) throw new BerthError('no name set for network');
  if (repeated) throw new BerthError(`network ${quote(repeated)} is specified multiple times`);
  if (new Set(targets.map(isUserDefined)).size > 1) {
    throw new BerthError('conflicting options: cannot attach both user-defined and non-user-defined network-modes');
  }
  HostConfig.NetworkMode = targets[0] ?? 'default';
  const endpoints = attachments.map(({ target, endpoint }) => [target, { ...endpoint }]);
  NetworkingConfig.EndpointsConfig = targets.length > 0 ? Object.fromEntries(endpoints) : { default: {} };
}

function reverseNetworks(request: CreateRequest): string[] {
  const { NetworkMode } = request.HostConfig;
  const { DriverOpts, GwPriority } = primary(request);
  const others = Object.entries(request.NetworkingConfig.EndpointsConfig).filter(([target]) => target !== NetworkMode);
  const first = formatAttachment({ target: NetworkMode, endpoint: { DriverOpts, GwPriority } });
  // A container on the default network cannot be given further networks by `run`, so those are omitted.
  const joinable = others.filter(([target]) => isUserDefined(target) && isUserDefined(NetworkMode));
  return first === 'default'
    ? []
    : [first, ...joinable.map(([target, endpoint]) => formatAttachment({ target, endpoint }))];
}

/** Validates the endpoints. Call this after every flag has been applied. */
export function finishNetworks(request: CreateRequest): void {
  const endpoints = Object.entries(request.NetworkingConfig.EndpointsConfig);
  if (endpoints.some(([target, { Aliases }]) => Aliases && !isUserDefined(target))) {
    throw new BerthError('network-scoped aliases are only supported for user-defined networks');
  }
  for (const [, { MacAddress }] of endpoints) if (MacAddress) checkMacAddress(MacAddress);
  // An empty endpoint adds nothing to NetworkMode, and "container:…" is not a network that can have an endpoint.
  const saysNothing = endpoints.length === 1 && !Object.values(primary(request)).some(Boolean);
  if (saysNothing && request.HostConfig.NetworkMode !== 'default') request.NetworkingConfig.EndpointsConfig = {};
}

export const networkSettings = {
  hostname: config.field('Hostname', flag.string('-h, --hostname', 'Host name inside the container')),
  domainName: config.field('Domainname', flag.string('--domainname', 'NIS domain name inside the container')),
  networks: setting(
    flag.listOf(
      '--network',
      'Network to join: a name, host, none, container:NAME, or name=NAME,alias=…,ip=…',
      parseAttachment,
      {
        aliases: ['net'],
        valueName: 'network',
        complete: 'networks',
      },
    ),
    applyNetworks,
    reverseNetworks,
  ),
  networkAliases: endpointSetting(
    flag.list('--network-alias', 'Extra host name for the container on its first network', { aliases: ['net-alias'] }),
    'alias',
    (endpoint) => endpoint.Aliases,
    (aliases, endpoint) => {
      endpoint.Aliases = [...aliases];
    },
  ),
  ip: endpointSetting(
    flag.string('--ip', 'IPv4 address for the container on its first network'),
    'IPv4 address',
    (endpoint) => endpoint.IPAMConfig?.IPv4Address,
    (IPv4Address, endpoint) => {
      endpoint.IPAMConfig = { ...endpoint.IPAMConfig, IPv4Address };
    },
  ),
  ip6: endpointSetting(
    flag.string('--ip6', 'IPv6 address for the container on its first network'),
    'IPv6 address',
    (endpoint) => endpoint.IPAMConfig?.IPv6Address,
    (IPv6Address, endpoint) => {
      endpoint.IPAMConfig = { ...endpoint.IPAMConfig, IPv6Address };
    },
  ),
  linkLocalIps: endpointSetting(
    flag.list('--link-local-ip', 'Link-local address for the container on its first network'),
    'link-local IP addresses',
    (endpoint) => endpoint.IPAMConfig?.LinkLocalIPs,
    (addresses, endpoint) => {
      endpoint.IPAMConfig = { ...endpoint.IPAMConfig, LinkLocalIPs: [...addresses] };
    },
  ),
  macAddress: endpointSetting(
    flag.string('--mac-address', 'MAC address for the container on its first network'),
    'MAC address',
    (endpoint) => endpoint.MacAddress,
    (address, endpoint) => {
      endpoint.MacAddress = address;
    },
  ),
  links: setting(
    flag.listOf('--link', 'Link to another container: CONTAINER[:ALIAS]', parseLink, { complete: 'containers' }),
    (links, request) => {
      if (links.length === 0) return;
      request.HostConfig.Links = [...links];
      if (isUserDefined(request.HostConfig.NetworkMode)) primary(request).Links = [...links];
    },
    (request) => request.HostConfig.Links ?? primary(request).Links ?? [],
  ),
  dns: host.list('Dns', flag.listOf('--dns', 'DNS server for the container', normalizeIp)),
  dnsOptions: host.list(
    'DnsOptions',
    flag.list('--dns-option', "DNS option for the container's resolv.conf", { aliases: ['dns-opt'] }),
  ),
  dnsSearch: host.list(
    'DnsSearch',
    flag.listOf('--dns-search', 'DNS search domain for the container', parseSearchDomain),
  ),
  extraHosts: host.list(
    'ExtraHosts',
    flag.listOf('--add-host', "Add a line to the container's /etc/hosts: NAME:ADDRESS", parseExtraHost),
  ),
};
