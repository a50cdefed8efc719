import type {
  Config,
  Container,
  CreateRequest,
  EndpointSettings,
  HostConfig,
} from '../../../engine/types/container.ts';
import { withoutOwnLabels } from './chosen.ts';

/** What the engine fills in on an endpoint while the container is connected. */
const OPERATIONAL_FIELDS =
  'NetworkID EndpointID Gateway IPAddress IPPrefixLen IPv6Gateway GlobalIPv6Address GlobalIPv6PrefixLen DNSNames'.split(
    ' ',
  );

/** Whether a network mode is a network that other networks can be joined beside. */
export function isJoinable(mode: string): boolean {
  // The last three are Podman's.
  return !/^(host|none|container:.*|ns:.*|slirp4netns(:.*)?|pasta(:.*)?)$/.test(mode);
}

/**
 * A container's record as a request: without what came from its image or was generated for it, but with all else,
 * including fields that we do not know. `chosen` is its Config without the image's defaults, and `engineName` is the host
 * name of the engine.
 */
export function carriedOver(container: Container, chosen: Config, engineName: string): CreateRequest {
  const { NetworkMode, EndpointsConfig } = currentNetworks(container);
  const HostConfig: HostConfig = { ...withoutDerived(container.HostConfig), NetworkMode, Links: linksOf(container) };
  const Config: Config = { ...chosen, Labels: withoutOwnLabels(chosen.Labels), MacAddress: undefined };
  // A published port works only while it is exposed, which the next image may not do.
  for (const port of Object.keys(HostConfig.PortBindings ?? {}))
    if (container.Config.ExposedPorts?.[port]) Config.ExposedPorts = { ...Config.ExposedPorts, [port]: {} };

  const borrowsNames = NetworkMode.startsWith('container:');
  const hasEngineName = (NetworkMode === 'host' || HostConfig.UTSMode === 'host') && Config.Hostname === engineName;
  if (borrowsNames || hasEngineName || Config.Hostname === container.Id.slice(0, 12)) Config.Hostname = '';
  // The engine refuses both of these for a container that uses another's network.
  if (borrowsNames) [Config.Domainname, Config.ExposedPorts] = ['', undefined];
  return structuredClone({ Config, HostConfig, NetworkingConfig: { EndpointsConfig } });
}

/** The record has "/db:/web/store" for the flag's "db:store". */
export function linksOf({ HostConfig }: Pick<Container, 'HostConfig'>): string[] | null {
  return HostConfig.Links?.map((link) => link.replace(/^\/([^:]*):.*\//, '$1:').replace(/^(.*):\1$/, '$1')) ?? null;
}

/** What the engine works out from other settings must follow them when they change. */
function withoutDerived(host: HostConfig): HostConfig {
  const isUnlabelled = host.Privileged || host.PidMode === 'host' || host.IpcMode === 'host';
  return {
    ...host,
    MemorySwap: host.MemorySwap === Number(host.Memory) * 2 ? undefined : host.MemorySwap,
    SecurityOpt: host.SecurityOpt?.filter((option) => !isUnlabelled || option !== 'label=disable') ?? null,
  };
}

/** The mode names the network that it was created on, by name, by ID or as "default". It may have left that since. */
function currentNetworks({ Id, Config, HostConfig, NetworkSettings }: Container): {
  NetworkMode: string;
  EndpointsConfig: Record<string, EndpointSettings>;
} {
  const { NetworkMode: mode } = HostConfig;
  const listed = Object.entries(NetworkSettings.Networks ?? {});
  // A network that was given by a short ID is listed under that and under its name.
  const joined = listed.filter(
    ([name, { NetworkID }]) =>
      !NetworkID?.startsWith(name) ||
      !listed.some(([other, endpoint]) => other !== name && endpoint.NetworkID === NetworkID),
  );
  // Podman and Windows have other names for the default network.
  const standsFor = ['default', 'bridge'].includes(mode) ? ['bridge', 'podman', 'nat'] : [];
  const [first] =
    joined.find(([name]) => name === mode) ??
    joined.find(([name, { NetworkID }]) => standsFor.includes(name) || NetworkID?.startsWith(mode)) ??
    [];
  const keepsMode = first ? standsFor.includes(first) : !isJoinable(mode) && joined.length === 0;
  const NetworkMode = keepsMode ? mode : (first ?? joined[0]?.[0] ?? 'none');

  const endpoints = joined.map(([name, endpoint]): [string, EndpointSettings] => [
    name === first ? NetworkMode : name,
    {
      ...Object.fromEntries(Object.entries(endpoint).filter(([key]) => !OPERATIONAL_FIELDS.includes(key))),
      // While it is connected, an endpoint shows a MAC address whether or not one was asked for.
      MacAddress: (name === first && Config.MacAddress) || (endpoint.EndpointID ? undefined : endpoint.MacAddress),
      Aliases: endpoint.Aliases?.filter((alias) => alias !== Id.slice(0, 12)),
    },
  ]);
  return { NetworkMode, EndpointsConfig: Object.fromEntries(endpoints) };
}
