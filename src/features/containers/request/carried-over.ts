import type {
  Container,
  ContainerConfig,
  CreateRequest,
  EndpointSettings,
  HostConfig,
} from '../../../engine/types/container.ts';
import { withoutOwnLabels } from './chosen.ts';

/** The fields that the engine fills in on an endpoint while the container is connected. */
const OPERATIONAL_FIELDS =
  'NetworkID EndpointID Gateway IPAddress IPPrefixLen IPv6Gateway GlobalIPv6Address GlobalIPv6PrefixLen DNSNames'.split(
    ' ',
  );

/** Whether a container with this network mode can join further networks. */
export function isJoinable(mode: string): boolean {
  // The last three are Podman's.
  return !/^(host|none|container:.*|ns:.*|slirp4netns(:.*)?|pasta(:.*)?)$/.test(mode);
}

/**
 * Converts a container's record to a create request. It omits settings that came from the image or were generated, and
 * keeps everything else, including unknown fields. `chosen` is the container's Config without the image's defaults.
 * `engineName` is the engine's host name.
 */
export function carriedOver(container: Container, chosen: ContainerConfig, engineName: string): CreateRequest {
  const { NetworkMode, EndpointsConfig } = currentNetworks(container);
  const HostConfig: HostConfig = { ...withoutDerived(container.HostConfig), NetworkMode, Links: linksOf(container) };
  const Config: ContainerConfig = { ...chosen, Labels: withoutOwnLabels(chosen.Labels), MacAddress: undefined };
  // A published port works only if it is also exposed, and the next image may not expose it.
  for (const port of Object.keys(HostConfig.PortBindings ?? {}))
    if (container.Config.ExposedPorts?.[port]) Config.ExposedPorts = { ...Config.ExposedPorts, [port]: {} };

  const borrowsNames = NetworkMode.startsWith('container:');
  const hasEngineName = (NetworkMode === 'host' || HostConfig.UTSMode === 'host') && Config.Hostname === engineName;
  if (borrowsNames || hasEngineName || Config.Hostname === container.Id.slice(0, 12)) Config.Hostname = '';
  // The engine rejects both of these settings for a container that uses another container's network.
  if (borrowsNames) [Config.Domainname, Config.ExposedPorts] = ['', undefined];
  return structuredClone({ Config, HostConfig, NetworkingConfig: { EndpointsConfig } });
}

/** Converts links from the record's form, "/db:/web/store", to the flag's form, "db:store". */
export function linksOf({ HostConfig }: Pick<Container, 'HostConfig'>): string[] | null {
  return HostConfig.Links?.map((link) => link.replace(/^\/([^:]*):.*\//, '$1:').replace(/^(.*):\1$/, '$1')) ?? null;
}

/** Removes values that the engine derives from other settings, so that they are derived again if those change. */
function withoutDerived(host: HostConfig): HostConfig {
  const isUnlabelled = host.Privileged || host.PidMode === 'host' || host.IpcMode === 'host';
  return {
    ...host,
    MemorySwap: host.MemorySwap === Number(host.Memory) * 2 ? undefined : host.MemorySwap,
    SecurityOpt: host.SecurityOpt?.filter((option) => !isUnlabelled || option !== 'label=disable') ?? null,
  };
}

/**
 * NetworkMode names the network that the container was created on, by name, by ID or as "default". The container may
 * have left that network since then.
 */
function currentNetworks({ Id, Config, HostConfig, NetworkSettings }: Container): {
  NetworkMode: string;
  EndpointsConfig: Record<string, EndpointSettings>;
} {
  const { NetworkMode: mode } = HostConfig;
  const listed = Object.entries(NetworkSettings.Networks ?? {});
  // A network that was given by a short ID is listed twice: under that ID and under its name.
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
      // A connected endpoint always shows a MAC address, even if the user did not choose one.
      MacAddress: (name === first && Config.MacAddress) || (endpoint.EndpointID ? undefined : endpoint.MacAddress),
      Aliases: endpoint.Aliases?.filter((alias) => alias !== Id.slice(0, 12)),
    },
  ]);
  return { NetworkMode, EndpointsConfig: Object.fromEntries(endpoints) };
}
