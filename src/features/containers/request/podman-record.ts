import { constants } from 'node:os';
import type { Container, ContainerConfig, HostConfig, PodmanContainer } from '../../../engine/types/container.ts';

/** Annotations that Podman adds to a container by itself. */
const GENERATED_ANNOTATION =
  /^(io\.container\.manager|io\.podman\.annotations\.|io\.kubernetes\.cri-o\.|org\.opencontainers\.image\.stopSignal|org\.systemd\.property\.)/;

const HEALTH_DEFAULTS: Record<string, number> = { Interval: 30e9, Timeout: 30e9, Retries: 3 };
const DEFAULT_CPU_PERIOD = 100_000;

/**
 * Converts Podman's record of a container to the one that Docker would return. Podman reports generated and derived
 * values as if the user had chosen them, and then rejects or misreads them in a request. `image` holds the defaults of
 * the container's image.
 */
export function asDockerRecord(
  container: Container,
  image: Partial<ContainerConfig>,
  native: PodmanContainer,
): Container {
  const networks = Object.keys(container.NetworkSettings.Networks ?? {});
  const { NetworkMode: mode } = container.HostConfig;
  return {
    ...container,
    Config: configOf(container.Config, image),
    HostConfig: {
      ...hostConfigOf(container.HostConfig, native),
      // Podman reports the mode "bridge" for every bridge network, but a request would treat that as a network name.
      NetworkMode: mode === 'bridge' ? (networks[0] ?? mode) : mode,
    },
  };
}

function configOf(config: ContainerConfig, image: Partial<ContainerConfig>): ContainerConfig {
  const health = Object.entries(config.Healthcheck ?? {}).filter(
    ([key, value]) => HEALTH_DEFAULTS[key] !== value || Object.hasOwn(image.Healthcheck ?? {}, key),
  );
  const imageSignal = image.StopSignal || 'TERM';
  return {
    ...config,
    Env: withoutGeneratedVariables(config),
    WorkingDir: config.WorkingDir === '/' && !image.WorkingDir ? '' : config.WorkingDir,
    StopSignal: signalNumber(config.StopSignal) === signalNumber(imageSignal) ? image.StopSignal : config.StopSignal,
    Healthcheck: config.Healthcheck && Object.fromEntries(health),
  };
}

function signalNumber(signal = ''): number | undefined {
  return Number(signal) || constants.signals[`SIG${signal.toUpperCase().replace(/^SIG/, '')}` as NodeJS.Signals];
}

/** At the first start, Podman appends HOME unless it is set, and then HOSTNAME. */
function withoutGeneratedVariables({ Env, Hostname, Tty }: ContainerConfig): string[] {
  const variables = Env ?? [];
  const generated = ['container=podman', `HOSTNAME=${Hostname}`, ...(Tty ? ['TERM=xterm'] : [])];
  const isAppendedHome = (pair: string, at: number): boolean =>
    /^HOME=(\/|\/root|\/home\/[^/]+)?$/.test(pair) && (variables[at + 1]?.startsWith('HOSTNAME=') ?? false);
  return variables.filter((pair, at) => !generated.includes(pair) && !isAppendedHome(pair, at));
}

function hostConfigOf(host: HostConfig, { HostConfig: { LogConfig: log } }: PodmanContainer): HostConfig {
  const annotations = Object.entries(host.Annotations ?? {}).filter(([key]) => !GENERATED_ANNOTATION.test(key));
  // Podman reports a CPU limit in both forms, but accepts only one.
  const isCpuCount = host.NanoCpus && host.CpuPeriod === DEFAULT_CPU_PERIOD;
  const logOptions = {
    ...(log?.Size && !/^-?[01]B$/.test(log.Size) && { 'max-size': log.Size }),
    ...(log?.Tag && { tag: log.Tag }),
  };
  return {
    ...host,
    ...(isCpuCount ? { CpuPeriod: 0, CpuQuota: 0 } : { NanoCpus: 0 }),
    Annotations: annotations.length > 0 ? Object.fromEntries(annotations) : undefined,
    LogConfig: { ...host.LogConfig, Config: { ...logOptions, ...host.LogConfig.Config } },
    // Podman reports 0 when the value was not set.
    MemorySwappiness: host.MemorySwappiness || null,
    Runtime: host.Runtime === 'oci' ? undefined : host.Runtime,
    Ulimits: host.Ulimits?.map((limit) => ({ ...limit, Name: limit.Name.replace(/^RLIMIT_/, '').toLowerCase() })),
  };
}
