import type { Int64 } from '../../base/json.ts';
import type { Healthcheck, Labels, Mount, Ulimit } from './container.ts';

/** Every field of a service's specification. Durations are in nanoseconds. The engine validates string values. */

export interface Driver {
  Name?: string;
  Options?: Labels;
}

export interface ServicePort {
  Name?: string;
  /** By default "tcp". */
  Protocol?: string;
  TargetPort: number;
  PublishedPort?: number;
  /** By default "ingress". */
  PublishMode?: string;
}

export interface FileTarget {
  Name: string;
  UID: string;
  GID: string;
  Mode: number;
}

export interface SecretReference {
  File?: FileTarget;
  SecretID: string;
  SecretName: string;
}

export interface ConfigReference {
  File?: FileTarget;
  /** Replaces File for a config that is a credential spec. */
  Runtime?: Record<string, never>;
  ConfigID: string;
  ConfigName: string;
}

export interface CredentialSpec {
  /** The ID of a config. */
  Config?: string;
  File?: string;
  Registry?: string;
}

export interface Privileges {
  CredentialSpec?: CredentialSpec | null;
  SELinuxContext?: { Disable?: boolean; User?: string; Role?: string; Type?: string; Level?: string } | null;
  /** The profile is in base64. */
  Seccomp?: { Mode?: string; Profile?: string };
  AppArmor?: { Mode?: string };
  NoNewPrivileges?: boolean;
}

export interface DnsConfig {
  Nameservers?: string[];
  Search?: string[];
  Options?: string[];
}

export interface ContainerSpec {
  Image: string;
  Labels?: Labels;
  /** Overrides the image's ENTRYPOINT. */
  Command?: string[];
  Args?: string[];
  Hostname?: string;
  Env?: string[];
  Dir?: string;
  User?: string;
  Groups?: string[];
  Privileges?: Privileges;
  Init?: boolean;
  StopSignal?: string;
  TTY?: boolean;
  OpenStdin?: boolean;
  ReadOnly?: boolean;
  Mounts?: Mount[];
  StopGracePeriod?: Int64;
  Healthcheck?: Healthcheck;
  /** Lines of /etc/hosts: "address name…". */
  Hosts?: string[];
  DNSConfig?: DnsConfig;
  Secrets?: SecretReference[];
  Configs?: ConfigReference[];
  Isolation?: string;
  Sysctls?: Labels;
  CapabilityAdd?: string[];
  CapabilityDrop?: string[];
  Ulimits?: Ulimit[];
  OomScoreAdj?: Int64;
}

export interface PluginSpec {
  name?: string;
  remote?: string;
  privileges?: { name?: string; description?: string; value?: string[] }[];
  disabled?: boolean;
  env?: string[];
}

export interface GenericResource {
  NamedResourceSpec?: { Kind: string; Value: string };
  DiscreteResourceSpec?: { Kind: string; Value?: Int64 };
}

export interface Limits {
  NanoCPUs?: Int64;
  MemoryBytes?: Int64;
  Pids?: Int64;
}

export interface Reservations {
  NanoCPUs?: Int64;
  MemoryBytes?: Int64;
  GenericResources?: GenericResource[];
}

export interface TaskRestartPolicy {
  Condition?: string;
  Delay?: Int64;
  MaxAttempts?: Int64;
  Window?: Int64;
}

export interface PlacementPreference {
  Spread?: { SpreadDescriptor: string };
}

export interface NodePlatform {
  Architecture?: string;
  OS?: string;
}

export interface Placement {
  Constraints?: string[];
  Preferences?: PlacementPreference[];
  MaxReplicas?: Int64;
  Platforms?: NodePlatform[];
}

export interface NetworkAttachment {
  Target: string;
  Aliases?: string[] | null;
  DriverOpts?: Labels | null;
}

export interface TaskSpec {
  /** A task has one of these three specs, depending on `Runtime`. */
  ContainerSpec?: ContainerSpec;
  PluginSpec?: PluginSpec;
  NetworkAttachmentSpec?: { ContainerID: string };
  Runtime?: string;
  Resources?: { Limits?: Limits; Reservations?: Reservations };
  RestartPolicy?: TaskRestartPolicy;
  Placement?: Placement;
  Networks?: NetworkAttachment[];
  LogDriver?: Driver;
  ForceUpdate?: Int64;
}

export interface UpdateConfig {
  Parallelism?: Int64;
  Delay?: Int64;
  FailureAction?: string;
  Monitor?: Int64;
  MaxFailureRatio?: number;
  Order?: string;
}

/** Exactly one of these fields is set. */
export interface ServiceMode {
  Replicated?: { Replicas?: Int64 };
  Global?: Record<string, never>;
  ReplicatedJob?: { MaxConcurrent?: Int64; TotalCompletions?: Int64 };
  GlobalJob?: Record<string, never>;
}

export interface ServiceSpec {
  Name?: string;
  Labels?: Labels | null;
  TaskTemplate: TaskSpec;
  Mode: ServiceMode;
  UpdateConfig?: UpdateConfig;
  RollbackConfig?: UpdateConfig;
  /** The old location of the networks. API 1.29 moved them into the task template. */
  Networks?: NetworkAttachment[];
  EndpointSpec?: { Mode?: string; Ports?: ServicePort[] };
}
