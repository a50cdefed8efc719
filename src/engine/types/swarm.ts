import type { Int64 } from '../../base/json.ts';
import type { Healthcheck, Labels, Mount, Ulimit } from './container.ts';

/** The parts of Swarm's objects that we read or change. An update sends back all the rest as it came. */

export interface SwarmObject<Spec> {
  ID: string;
  Version: { Index: Int64 };
  CreatedAt: string;
  UpdatedAt: string;
  Spec: Spec;
}

export interface TlsInfo {
  TrustRoot?: string;
  CertIssuerSubject?: string;
  CertIssuerPublicKey?: string;
}

export interface ExternalCa {
  Protocol: string;
  URL: string;
  Options: Labels;
  CACert?: string;
}

export interface SwarmSpec {
  Orchestration?: { TaskHistoryRetentionLimit?: Int64 };
  Raft?: { SnapshotInterval?: Int64; KeepOldSnapshots?: Int64; HeartbeatTick?: number; ElectionTick?: number };
  Dispatcher?: { HeartbeatPeriod?: Int64 };
  CAConfig?: {
    NodeCertExpiry?: Int64;
    ExternalCAs?: ExternalCa[];
    SigningCACert?: string;
    SigningCAKey?: string;
    ForceRotate?: Int64;
  };
  EncryptionConfig?: { AutoLockManagers: boolean };
}

export interface Swarm extends SwarmObject<SwarmSpec> {
  TLSInfo: TlsInfo;
  RootRotationInProgress: boolean;
  JoinTokens: { Worker: string; Manager: string };
}

export interface SwarmNode
  extends SwarmObject<{ Name?: string; Labels: Labels | null; Role: string; Availability: string }> {
  Description?: {
    Hostname?: string;
    Platform?: { Architecture?: string; OS?: string };
    Resources?: { NanoCPUs?: number; MemoryBytes?: number };
    Engine?: { EngineVersion?: string; Labels?: Labels; Plugins?: { Type: string; Name: string }[] };
    TLSInfo?: TlsInfo;
  };
  Status: { State: string; Message?: string; Addr?: string };
  ManagerStatus?: { Leader?: boolean; Reachability: string; Addr: string };
}

/** A secret or a config. The engine never sends a secret's Data back. */
export type StoredData = SwarmObject<{ Name: string; Labels: Labels | null; Data?: string; Driver?: { Name: string } }>;

export interface ServicePort {
  Protocol: string;
  TargetPort: number;
  PublishedPort?: number;
  PublishMode: string;
}

export interface FileTarget {
  Name: string;
  UID: string;
  GID: string;
  Mode: number;
}

export interface DataReference {
  File?: FileTarget;
  /** In place of File, for a config that is a credential spec. */
  Runtime?: object;
  SecretID?: string;
  SecretName?: string;
  ConfigID?: string;
  ConfigName?: string;
}

export interface ContainerSpec {
  Image: string;
  Args?: string[];
  Env?: string[];
  Dir?: string;
  User?: string;
  Init?: boolean;
  TTY?: boolean;
  Mounts?: Mount[];
  Healthcheck?: Healthcheck;
  Secrets?: DataReference[];
  Configs?: DataReference[];
  Sysctls?: Labels;
  CapabilityAdd?: string[];
  CapabilityDrop?: string[];
  Ulimits?: Ulimit[];
  Privileges?: { CredentialSpec?: { Config?: string; File?: string; Registry?: string } | null };
  DNSConfig?: object;
}

export interface Amounts {
  NanoCPUs?: Int64;
  MemoryBytes?: Int64;
  Pids?: Int64;
}

export interface TaskSpec {
  ContainerSpec?: ContainerSpec;
  Resources?: { Limits?: Amounts; Reservations?: Amounts };
  RestartPolicy?: { Condition?: string };
  Placement?: {
    Constraints?: string[];
    Preferences?: { Spread?: { SpreadDescriptor: string } }[];
    MaxReplicas?: Int64;
    Platforms?: { Architecture?: string; OS?: string }[];
  };
  Networks?: { Target: string }[];
  LogDriver?: { Name?: string; Options?: Labels };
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

export interface ServiceSpec {
  Name?: string;
  Labels?: Labels | null;
  TaskTemplate: TaskSpec;
  Mode: {
    Replicated?: { Replicas?: Int64 };
    Global?: object;
    ReplicatedJob?: { MaxConcurrent?: Int64; TotalCompletions?: Int64 };
    GlobalJob?: object;
  };
  UpdateConfig?: UpdateConfig;
  RollbackConfig?: UpdateConfig;
  EndpointSpec?: { Mode?: string };
}

export interface Service extends SwarmObject<ServiceSpec> {
  PreviousSpec?: ServiceSpec;
  Endpoint?: { Ports?: ServicePort[] };
  UpdateStatus?: { State?: string; StartedAt?: string; CompletedAt?: string; Message?: string };
  ServiceStatus?: { RunningTasks: number; DesiredTasks: number; CompletedTasks?: number };
  JobStatus?: { JobIteration: { Index?: Int64 } };
}

export interface Task extends SwarmObject<TaskSpec> {
  ServiceID: string;
  Slot?: number;
  NodeID?: string;
  DesiredState: string;
  Status: { Timestamp: string; State: string; Err?: string; PortStatus?: { Ports?: ServicePort[] } };
  JobIteration?: { Index?: Int64 };
}
