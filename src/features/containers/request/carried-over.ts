import { isDeepStrictEqual } from 'node:util';
import type {
  Config,
  Container,
  CreateRequest,
  EndpointSettings,
  HostConfig,
} from '../../../engine/types/container.ts';

/** What the engine fills in on an endpoint while the container is connected. */
const OPERATIONAL_FIELDS =
  'NetworkID EndpointID Gateway IPAddress IPPrefixLen IPv6Gateway GlobalIPv6Address GlobalIPv6PrefixLen DNSNames'.split(
    ' ',
  );

/** Whether a network mode is a network that other networks can be joined beside. */
export function isJoinable(mode: string): boolean {
  return mode !== 'host' && mode !== 'none' && !mode.startsWith('container:');
}

/**
 * A container's record as a request: without what came from its image or was generated for it, but with all else,
 * including fields that we do not know. `engineName` is the host name of the engine.
 */
export function carriedOver(container: Container, image: Partial<Config>, engineName: string): CreateRequest {
  const { NetworkMode, EndpointsConfig } = currentNetworks(container);
  const HostConfig: HostConfig = { ...withoutDerived(container.HostConfig), NetworkMode, Links: linksOf(container) };
  const Config: Config = { ...withoutImageDefaults(container.Config, image), MacAddress: undefined };
  // A published port works only while it is exposed, which the next image may not do.
  for (const port of Object.keys(HostConfig.PortBindings ?? {}))
    if (container.Config.ExposedPorts?.[port]) Config.ExposedPorts = { ...Config.ExposedPorts, [port]: {} };

  const borrowsNames = NetworkMode.startsWith('container:');
  const hasEngineName = (NetworkMode === 'host' || HostConfig.UTSMode === 'host') && Config.Hostname === engineName;
  if (borrowsNames || hasEngineName || Config.Hostname === container.Id.slice(0, 12)) Config.Hostname = '';
  if (borrowsNames) Config.Domainname = '';
  return structuredClone({ Config, HostConfig, NetworkingConfig: { EndpointsConfig } });
}

/** The record has "/db:/web/store" for the flag's "db:store". */
export function linksOf({ HostConfig }: Container): string[] | null {
  return HostConfig.Links?.map((link) => link.replace(/^\/([^:]*):.*\//, '$1:').replace(/^(.*):\1$/, '$1')) ?? null;
}

function withoutImageDefaults(config: Config, image: Partial<Config>): Config {
  const own = <T>(mine: T, theirs: T | undefined, none: T): T => (isDeepStrictEqual(mine, theirs) ? none : mine);
  const ownEntries = <T extends object>(mine: T | null | undefined, theirs: T | null | undefined): T | undefined => {
    const entries = Object.entries(mine ?? {}).filter(
      ([key, value]) => !isDeepStrictEqual(value, theirs?.[key as keyof T]),
    );
    return entries.length > 0 ? (Object.fromEntries(entries) as T) : undefined;
  };
  const [entrypoint, command, imageCommand] = [config.Entrypoint ?? [], config.Cmd ?? [], image.Cmd ?? []];
  // An entrypoint of one's own discards the image's command, even when it is the same as the image's. [""] is "none".
  const inheritsEntrypoint =
    isDeepStrictEqual(entrypoint, image.Entrypoint ?? []) && (command.length > 0 || imageCommand.length === 0);
  return {
    ...config,
    Entrypoint: inheritsEntrypoint ? null : entrypoint.length > 0 ? entrypoint : [''],
    Cmd: inheritsEntrypoint ? own<string[] | null>(command, imageCommand, null) : config.Cmd,
    OnBuild: null,
    Shell: own(config.Shell, image.Shell, undefined),
    ArgsEscaped: own(config.ArgsEscaped, image.ArgsEscaped, undefined),
    User: own(config.User, image.User, ''),
    WorkingDir: own(config.WorkingDir, image.WorkingDir, ''),
    StopSignal: own(config.StopSignal, image.StopSignal, undefined),
    Env: (config.Env ?? []).filter((pair) => !image.Env?.includes(pair)),
    Labels: ownEntries(config.Labels, image.Labels) ?? {},
    Volumes: ownEntries(config.Volumes, image.Volumes) ?? null,
    ExposedPorts: ownEntries(config.ExposedPorts, image.ExposedPorts),
    Healthcheck: ownEntries(config.Healthcheck, image.Healthcheck),
  };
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
  const joined = Object.entries(NetworkSettings.Networks ?? {});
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

/**
 * On all networks but the first, the record of a running container does not tell a chosen MAC address from a random one.
 * Keeping a random one does no harm; losing a chosen one does. One that is made from the IP address is not kept.
 */
export function keepSecondaryMacAddresses({ HostConfig, NetworkingConfig }: CreateRequest, container: Container): void {
  for (const [name, { MacAddress, IPAddress = '' }] of Object.entries(container.NetworkSettings.Networks ?? {})) {
    const endpoint = NetworkingConfig.EndpointsConfig[name];
    const derived = `02:42:${IPAddress.split('.')
      .map((part) => Number(part).toString(16).padStart(2, '0'))
      .join(':')}`;
    if (endpoint && name !== HostConfig.NetworkMode && MacAddress !== derived) endpoint.MacAddress = MacAddress;
  }
}
