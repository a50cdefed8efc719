import type { Container, ContainerConfig, CreateRequest, HostConfig } from '../../../engine/types/container.ts';
import { carriedOver } from './carried-over.ts';
import { imageNameOf } from './chosen.ts';
import { detach } from './request.ts';

/** The values that the engine uses when a request does not set them. */
export interface EngineDefaults {
  DefaultRuntime: string;
  LoggingDriver: string;
  CgroupVersion?: string;
  /** The engine's host name. */
  Name: string;
}

const DEFAULT_SHM_BYTES = 64 * 1024 * 1024;

/** Returns the shortest request that recreates this container. It omits the engine's defaults, as flags would. */
export function ownSettings(container: Container, chosen: ContainerConfig, engine: EngineDefaults): CreateRequest {
  const { Config, HostConfig, NetworkingConfig } = carriedOver(container, chosen, engine.Name);
  Config.Image = imageNameOf(container);
  const host = withoutEngineDefaults(HostConfig, engine);
  // --entrypoint takes only one word, so the remaining words move to the start of the command.
  const [program, ...words] = Config.Entrypoint ?? [];
  if (program !== undefined) [Config.Entrypoint, Config.Cmd] = [[program], [...words, ...(Config.Cmd ?? [])]];
  // Compose attaches to a service's output, but leaves it running in the background.
  if (Config.Labels?.['com.docker.compose.service'] && Config.Labels['com.docker.compose.oneoff'] !== 'True')
    detach({ Config, HostConfig, NetworkingConfig });
  const endpoints = Object.entries(NetworkingConfig.EndpointsConfig).map(([name, endpoint]) => [
    name === HostConfig.NetworkMode ? host.NetworkMode : name,
    endpoint,
  ]);
  return { Config, HostConfig: host, NetworkingConfig: { EndpointsConfig: Object.fromEntries(endpoints) } };
}

function withoutEngineDefaults(host: HostConfig, engine: EngineDefaults): HostConfig {
  const unless = <T>(value: T, standard: unknown): T | undefined => (value === standard ? undefined : value);
  const isMaskedAsUsual = host.MaskedPaths?.includes('/proc/kcore');
  return {
    ...host,
    ConsoleSize: [0, 0],
    NetworkMode: unless(host.NetworkMode, 'bridge') ?? 'default',
    Runtime: unless(host.Runtime, engine.DefaultRuntime),
    LogConfig: { ...host.LogConfig, Type: unless(host.LogConfig.Type, engine.LoggingDriver) ?? '' },
    // Podman reports "private" where Docker reports nothing.
    IpcMode: unless(host.IpcMode, 'private'),
    PidMode: unless(host.PidMode, 'private'),
    UTSMode: unless(host.UTSMode, 'private'),
    UsernsMode: unless(host.UsernsMode, 'private'),
    CgroupnsMode: unless(host.CgroupnsMode, engine.CgroupVersion === '2' ? 'private' : 'host'),
    ShmSize: unless(host.ShmSize, DEFAULT_SHM_BYTES),
    MemorySwappiness: host.MemorySwappiness ?? -1,
    MaskedPaths: isMaskedAsUsual ? null : host.MaskedPaths,
    ReadonlyPaths: isMaskedAsUsual ? null : host.ReadonlyPaths,
  };
}
