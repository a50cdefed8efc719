import type { Int64 } from '../../base/json.ts';
import type { Platform } from '../../values/platform.ts';

/** The parts of the Engine API's container objects that we write or read. Go sends null for an empty list or map. */

export type Labels = Record<string, string>;
export type KeySet = Record<string, Record<string, never>>;

export interface Healthcheck {
  Test?: string[];
  Interval?: Int64;
  Timeout?: Int64;
  StartPeriod?: Int64;
  StartInterval?: Int64;
  Retries?: number;
}

export interface ContainerConfig {
  Hostname: string;
  Domainname: string;
  User: string;
  AttachStdin: boolean;
  AttachStdout: boolean;
  AttachStderr: boolean;
  ExposedPorts?: KeySet;
  Tty: boolean;
  OpenStdin: boolean;
  StdinOnce: boolean;
  Env: string[] | null;
  Cmd: string[] | null;
  Healthcheck?: Healthcheck;
  Image: string;
  Volumes: KeySet | null;
  WorkingDir: string;
  Entrypoint: string[] | null;
  MacAddress?: string;
  OnBuild: string[] | null;
  Labels: Labels | null;
  StopSignal?: string;
  StopTimeout?: number;
  Shell?: string[];
  ArgsEscaped?: boolean;
}

export interface Mount {
  Type: string;
  Source?: string;
  Target?: string;
  ReadOnly?: boolean;
  Consistency?: string;
  BindOptions?: {
    Propagation?: string;
    NonRecursive?: boolean;
    CreateMountpoint?: boolean;
    ReadOnlyNonRecursive?: boolean;
    ReadOnlyForceRecursive?: boolean;
  };
  VolumeOptions?: {
    NoCopy?: boolean;
    Labels?: Labels;
    Subpath?: string;
    DriverConfig?: { Name?: string; Options?: Labels };
  };
  ImageOptions?: { Subpath?: string };
  TmpfsOptions?: { SizeBytes?: Int64; Mode?: number };
}

export interface PortBinding {
  HostIp: string;
  HostPort: string;
}

export interface Ulimit {
  Name: string;
  Hard: Int64;
  Soft: Int64;
}

export interface DeviceMapping {
  PathOnHost: string;
  PathInContainer: string;
  CgroupPermissions: string;
}

export interface DeviceRequest {
  Driver: string;
  Count: Int64;
  DeviceIDs: string[] | null;
  Capabilities: string[][] | null;
  Options: Labels | null;
}

export interface ThrottleDevice {
  Path: string;
  Rate: Int64;
}

export interface RestartPolicy {
  Name: string;
  MaximumRetryCount: Int64;
}

/** The limits that can be changed on a running container, and the other fields that the engine groups with them. */
export interface Resources {
  NanoCpus?: Int64;
  CpuShares?: Int64;
  CpuPeriod?: Int64;
  CpuQuota?: Int64;
  CpuRealtimePeriod?: Int64;
  CpuRealtimeRuntime?: Int64;
  CpusetCpus?: string;
  CpusetMems?: string;
  CpuCount?: Int64;
  CpuPercent?: Int64;
  Memory: Int64;
  MemoryReservation?: Int64;
  MemorySwap?: Int64;
  MemorySwappiness?: number | null;
  KernelMemory?: Int64;
  OomKillDisable?: boolean | null;
  PidsLimit?: Int64 | null;
  Ulimits?: Ulimit[] | null;
  CgroupParent?: string;
  BlkioWeight?: Int64;
  BlkioWeightDevice?: { Path: string; Weight: Int64 }[] | null;
  BlkioDeviceReadBps?: ThrottleDevice[] | null;
  BlkioDeviceWriteBps?: ThrottleDevice[] | null;
  BlkioDeviceReadIOps?: ThrottleDevice[] | null;
  BlkioDeviceWriteIOps?: ThrottleDevice[] | null;
  IOMaximumBandwidth?: Int64;
  IOMaximumIOps?: Int64;
  Devices: DeviceMapping[] | null;
  DeviceCgroupRules?: string[] | null;
  DeviceRequests: DeviceRequest[] | null;
}

export interface HostConfig extends Resources {
  AutoRemove: boolean;
  RestartPolicy: RestartPolicy;
  Init?: boolean;
  Runtime?: string;
  Isolation?: string;
  ContainerIDFile?: string;
  ConsoleSize: [rows: number, columns: number];
  Annotations?: Labels;
  LogConfig: { Type: string; Config: Labels | null };

  NetworkMode: string;
  PortBindings: Record<string, PortBinding[] | null> | null;
  PublishAllPorts?: boolean;
  Links: string[] | null;
  Dns: string[] | null;
  DnsOptions?: string[] | null;
  DnsSearch?: string[] | null;
  ExtraHosts?: string[] | null;

  Binds: string[] | null;
  Mounts?: Mount[];
  Tmpfs?: Labels;
  VolumesFrom?: string[] | null;
  VolumeDriver?: string;
  ReadonlyRootfs?: boolean;
  StorageOpt?: Labels;
  ShmSize?: Int64;

  Privileged: boolean;
  CapAdd?: string[] | null;
  CapDrop?: string[] | null;
  GroupAdd?: string[] | null;
  SecurityOpt: string[] | null;
  MaskedPaths: string[] | null;
  ReadonlyPaths: string[] | null;
  Sysctls?: Labels;
  OomScoreAdj?: number;
  IpcMode?: string;
  PidMode?: string;
  UTSMode?: string;
  UsernsMode?: string;
  CgroupnsMode?: string;
}

export interface EndpointSettings {
  IPAMConfig?: { IPv4Address?: string; IPv6Address?: string; LinkLocalIPs?: string[] } | null;
  Links?: string[] | null;
  Aliases?: string[] | null;
  MacAddress?: string;
  DriverOpts?: Labels | null;
  GwPriority?: Int64;
  NetworkID?: string;
  EndpointID?: string;
  IPAddress?: string;
}

export interface CreateRequest {
  Config: ContainerConfig;
  HostConfig: HostConfig;
  NetworkingConfig: { EndpointsConfig: Record<string, EndpointSettings> };
}

export interface ContainerState {
  Status: string;
  Running: boolean;
  Paused: boolean;
  Restarting: boolean;
  OOMKilled?: boolean;
  /** The main process's ID on the engine's host, or 0. */
  Pid?: number;
  ExitCode: number;
  /** Why the engine could not start it. */
  Error?: string;
  StartedAt: string;
  FinishedAt?: string;
  Health?: { Status: string; Log: { ExitCode: number; Output: string }[] | null };
}

/** A mount in a container, regardless of which setting requested it. */
export interface MountPoint {
  Type: string;
  Name?: string;
  Source?: string;
  Destination: string;
  RW?: boolean;
}

export interface Container {
  Id: string;
  Name: string;
  Image: string;
  Created: string;
  LogPath: string;
  HostnamePath?: string;
  AppArmorProfile?: string;
  State: ContainerState;
  Config: ContainerConfig;
  HostConfig: HostConfig;
  RestartCount?: number;
  Mounts: MountPoint[] | null;
  /** Only the containerd store has this. */
  ImageManifestDescriptor?: { digest?: string; platform?: Platform };
  NetworkSettings: {
    Ports: Record<string, PortBinding[] | null> | null;
    Networks: Record<string, EndpointSettings> | null;
  };
}

export interface PodmanContainer {
  /** The ID of the pod that it belongs to, if any. */
  Pod?: string;
  Config: { Secrets?: { Name: string }[] | null; CreateCommand?: string[] | null; Timezone?: string; Umask?: string };
  HostConfig: { LogConfig?: { Size?: string; Tag?: string } };
}

export interface PublishedPort {
  IP?: string;
  PrivatePort: number;
  PublicPort?: number;
  Type: string;
}

export interface ContainerSummary {
  Id: string;
  Names: string[] | null;
  Image: string;
  ImageID: string;
  Command: string;
  Created: number;
  Ports: PublishedPort[] | null;
  SizeRw?: number;
  SizeRootFs?: number;
  Labels: Labels | null;
  State: string;
  Status: string;
  NetworkSettings?: { Networks: Record<string, unknown> | null } | null;
  Mounts: { Name?: string; Source?: string; Driver?: string; RW?: boolean }[] | null;
  ImageManifestDescriptor?: { platform?: Platform };
}

/** The states in which a container has processes, or is about to have them again. */
export const LIVE_STATES = ['running', 'paused', 'restarting'];
export const STOPPED_STATES = ['created', 'exited'];
