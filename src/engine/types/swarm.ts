import type { Int64 } from '../../base/json.ts';
import type { Labels } from './container.ts';
import type { Driver, ServicePort, ServiceSpec, TaskSpec } from './service-spec.ts';

/** Swarm's objects and requests. An update sends any fields that are not declared here back unchanged. */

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
  Name?: string;
  Labels?: Labels | null;
  Orchestration?: { TaskHistoryRetentionLimit?: Int64 };
  Raft?: {
    SnapshotInterval?: Int64;
    KeepOldSnapshots?: Int64;
    LogEntriesForSlowFollowers?: Int64;
    HeartbeatTick?: number;
    ElectionTick?: number;
  };
  Dispatcher?: { HeartbeatPeriod?: Int64 };
  CAConfig?: {
    NodeCertExpiry?: Int64;
    ExternalCAs?: ExternalCa[];
    SigningCACert?: string;
    SigningCAKey?: string;
    ForceRotate?: Int64;
  };
  TaskDefaults?: { LogDriver?: Driver };
  EncryptionConfig?: { AutoLockManagers?: boolean };
}

/** How a node takes part in a swarm, whether it creates or joins it. */
export interface Membership {
  ListenAddr: string;
  AdvertiseAddr?: string;
  DataPathAddr?: string;
  Availability?: string;
}

export interface InitRequest extends Membership {
  Spec: SwarmSpec;
  AutoLockManagers?: boolean;
  ForceNewCluster?: boolean;
  DataPathPort?: Int64;
  DefaultAddrPool?: readonly string[];
  SubnetSize?: Int64;
}

export interface JoinRequest extends Membership {
  RemoteAddrs: string[];
  JoinToken?: string;
}

export interface Swarm extends SwarmObject<SwarmSpec> {
  TLSInfo: TlsInfo;
  RootRotationInProgress: boolean;
  JoinTokens: { Worker: string; Manager: string };
}

export interface NodeSpec {
  Name?: string;
  Labels: Labels | null;
  Role: string;
  Availability: string;
}

export interface SwarmNode extends SwarmObject<NodeSpec> {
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

/** A secret or a config. */
export interface DataSpec {
  Name: string;
  Labels: Labels | null;
  /** In base64. The engine never returns a secret's data. */
  Data?: string;
  /** Only for a secret. */
  Driver?: Driver;
  Templating?: Driver;
}

export type StoredData = SwarmObject<DataSpec>;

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
