import { isDeepStrictEqual } from 'node:util';
import type {
  Config,
  Container,
  CreateRequest,
  EndpointSettings,
  HostConfig,
} from '../../../engine/types/container.ts';

/** What the engine fills in when a request leaves it open. */
export interface EngineDefaults {
  DefaultRuntime: string;
  LoggingDriver: string;
  CgroupVersion?: string;
  /** The engine's host name. */
  Name: string;
}

const DEFAULT_SHM_BYTES = 64 * 1024 * 1024;

/** The request that makes this container again: its record, less what the image and the engine put in. */
export function ownSettings(container: Container, image: Partial<Config>, engine: EngineDefaults): CreateRequest {
  const HostConfig = withoutEngineDefaults(container.HostConfig, engine);
  const Config = withoutImageDefaults(container.Config, image);
  const inheritsName = HostConfig.NetworkMode === 'host' || HostConfig.UTSMode === 'host';
  const isGenerated = container.Id.startsWith(Config.Hostname) && Config.Hostname.length === 12;
  if (
    isGenerated ||
    HostConfig.NetworkMode.startsWith('container:') ||
    (inheritsName && Config.Hostname === engine.Name)
  )
    Config.Hostname = '';
  if (HostConfig.NetworkMode.startsWith('container:')) Config.Domainname = '';
  const EndpointsConfig = ownEndpoints(container, HostConfig.NetworkMode);
  return { Config: { ...Config, MacAddress: undefined }, HostConfig, NetworkingConfig: { EndpointsConfig } };
}

function withoutImageDefaults(config: Config, image: Partial<Config>): Config {
  const own = <T>(mine: T, theirs: T | undefined, none: T): T => (isDeepStrictEqual(mine, theirs) ? none : mine);
  const ownEntries = <T extends object>(mine: T | null | undefined, theirs: T | null | undefined): T =>
    Object.fromEntries(
      Object.entries(mine ?? {}).filter(([key, value]) => !isDeepStrictEqual(value, theirs?.[key as keyof T])),
    ) as T;
  const [entrypoint, command] = [config.Entrypoint ?? [], config.Cmd ?? []];
  // An entrypoint of one's own also discards the image's command. Its flag takes one word; the others lead the command.
  const process = isDeepStrictEqual(entrypoint, image.Entrypoint ?? [])
    ? { Entrypoint: null, Cmd: own<string[] | null>(command, image.Cmd ?? [], null) }
    : { Entrypoint: [entrypoint[0] ?? ''], Cmd: [...entrypoint.slice(1), ...command] };
  return {
    ...config,
    ...process,
    ...{ OnBuild: null, Shell: undefined, ArgsEscaped: undefined },
    User: own(config.User, image.User, ''),
    WorkingDir: own(config.WorkingDir, image.WorkingDir, ''),
    StopSignal: own(config.StopSignal, image.StopSignal, undefined),
    Env: (config.Env ?? []).filter((pair) => !image.Env?.includes(pair)),
    Labels: ownEntries(config.Labels, image.Labels),
    Volumes: ownEntries(config.Volumes, image.Volumes),
    ExposedPorts: ownEntries(config.ExposedPorts, image.ExposedPorts),
    Healthcheck: ownEntries(config.Healthcheck, image.Healthcheck),
  };
}

function withoutEngineDefaults(host: HostConfig, engine: EngineDefaults): HostConfig {
  const unless = <T>(value: T, standard: unknown): T | undefined => (value === standard ? undefined : value);
  // The engine turns SELinux labels off by itself for these.
  const isUnlabelled = host.Privileged || host.PidMode === 'host' || host.IpcMode === 'host';
  const isMaskedAsUsual = host.MaskedPaths?.includes('/proc/kcore');
  return {
    ...host,
    ConsoleSize: [0, 0],
    NetworkMode: unless(host.NetworkMode, 'bridge') ?? 'default',
    Runtime: unless(host.Runtime, engine.DefaultRuntime),
    LogConfig: { ...host.LogConfig, Type: unless(host.LogConfig.Type, engine.LoggingDriver) ?? '' },
    IpcMode: unless(host.IpcMode, 'private'),
    CgroupnsMode: unless(host.CgroupnsMode, engine.CgroupVersion === '2' ? 'private' : 'host'),
    ShmSize: unless(host.ShmSize, DEFAULT_SHM_BYTES),
    MemorySwap: unless(host.MemorySwap, Number(host.Memory) * 2),
    MemorySwappiness: host.MemorySwappiness ?? -1,
    SecurityOpt: host.SecurityOpt?.filter((option) => !isUnlabelled || option !== 'label=disable') ?? null,
    Links: host.Links?.map((link) => link.replace(/^\/([^:]*):.*\//, '$1:').replace(/^(.*):\1$/, '$1')) ?? null,
    MaskedPaths: isMaskedAsUsual ? null : host.MaskedPaths,
    ReadonlyPaths: isMaskedAsUsual ? null : host.ReadonlyPaths,
  };
}

function ownEndpoints({ Id, Config, NetworkSettings }: Container, mode: string): Record<string, EndpointSettings> {
  const endpoints = Object.entries(NetworkSettings.Networks ?? {}).map(([name, endpoint], _, all) => {
    // The mode may name the network by its ID, or as "default".
    const isPrimary =
      name === mode || (mode === 'default' ? name === 'bridge' : all.length === 1 && /^[\da-f]+$/.test(mode));
    const { IPAMConfig, Links, DriverOpts, GwPriority } = endpoint;
    // While it is connected, an endpoint shows a MAC address whether or not one was asked for.
    const MacAddress = (isPrimary && Config.MacAddress) || (endpoint.EndpointID ? undefined : endpoint.MacAddress);
    const Aliases = endpoint.Aliases?.filter((alias) => alias !== Id.slice(0, 12));
    return [isPrimary ? mode : name, { IPAMConfig, Links, DriverOpts, GwPriority, MacAddress, Aliases }];
  });
  return Object.fromEntries(endpoints);
}
