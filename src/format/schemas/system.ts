import type { Schema } from '../go/schema.ts';
import { sharedSchema } from './shared.ts';

export const systemSchema: Schema = {
  ...sharedSchema,
  'system.Info': `
    ID Containers:int ContainersRunning:int ContainersPaused:int ContainersStopped:int Images:int Driver
    DriverStatus:[][]string SystemStatus?:[][]string Plugins:system.PluginsInfo MemoryLimit:bool SwapLimit:bool
    KernelMemory?:bool KernelMemoryTCP?:bool CPUCfsPeriod/CpuCfsPeriod:bool CPUCfsQuota/CpuCfsQuota:bool
    CPUShares:bool CPUSet:bool PidsLimit:bool IPv4Forwarding:bool Debug:bool NFd:int OomKillDisable:bool
    NGoroutines:int SystemTime LoggingDriver CgroupDriver CgroupVersion? NEventsListener:int KernelVersion
    OperatingSystem OSVersion OSType Architecture IndexServerAddress RegistryConfig:*registry.ServiceConfig NCPU:int
    MemTotal:int GenericResources:[]swarm.GenericResource DockerRootDir HTTPProxy/HttpProxy HTTPSProxy/HttpsProxy
    NoProxy Name Labels:[]string ExperimentalBuild:bool ServerVersion Runtimes:{}system.RuntimeWithStatus
    DefaultRuntime Swarm:swarm.Info LiveRestoreEnabled:bool Isolation:container.Isolation InitBinary
    ContainerdCommit:system.Commit RuncCommit:system.Commit InitCommit:system.Commit SecurityOptions:[]string
    ProductLicense? DefaultAddressPools?:[]system.NetworkAddressPool FirewallBackend?:*system.FirewallInfo
    CDISpecDirs:[]string DiscoveredDevices?:[]system.DeviceInfo Containerd?:*system.ContainerdInfo Warnings:[]string`,
  'system.PluginsInfo': 'Volume:[]string Network:[]string Authorization:[]string Log:[]string',
  'registry.ServiceConfig': `
    AllowNondistributableArtifactsCIDRs?:[]*string AllowNondistributableArtifactsHostnames?:[]string
    InsecureRegistryCIDRs:[]*string IndexConfigs:{}*registry.IndexInfo Mirrors:[]string`,
  'registry.IndexInfo': 'Name Mirrors:[]string Secure:bool Official:bool',
  'system.RuntimeWithStatus': '...system.Runtime Status/status?:{}string',
  'system.Runtime': 'Path/path? Args/runtimeArgs?:[]string Type/runtimeType? Options/options?:{}any',
  'swarm.Info': `
    NodeID NodeAddr LocalNodeState ControlAvailable:bool Error RemoteManagers:[]swarm.Peer Nodes?:int Managers?:int
    Cluster?:*swarm.ClusterInfo Warnings?:[]string`,
  'swarm.Peer': 'NodeID Addr',
  'swarm.ClusterInfo': `
    ID ...swarm.Meta Spec:swarm.Spec TLSInfo:swarm.TLSInfo RootRotationInProgress:bool DefaultAddrPool:[]string
    SubnetSize:int DataPathPort:int`,
  'swarm.Spec': `
    ...swarm.Annotations Orchestration?:swarm.OrchestrationConfig Raft?:swarm.RaftConfig
    Dispatcher?:swarm.DispatcherConfig CAConfig?:swarm.CAConfig TaskDefaults?:swarm.TaskDefaults
    EncryptionConfig?:swarm.EncryptionConfig`,
  'swarm.OrchestrationConfig': 'TaskHistoryRetentionLimit?:*int',
  'swarm.RaftConfig': `
    SnapshotInterval?:int KeepOldSnapshots?:*int LogEntriesForSlowFollowers?:int ElectionTick:int HeartbeatTick:int`,
  'swarm.DispatcherConfig': 'HeartbeatPeriod?:duration',
  'swarm.CAConfig': `
    NodeCertExpiry?:duration ExternalCAs?:[]*swarm.ExternalCA SigningCACert? SigningCAKey? ForceRotate?:int`,
  'swarm.ExternalCA': 'Protocol URL Options?:{}string CACert',
  'swarm.TaskDefaults': 'LogDriver?:*swarm.Driver',
  'swarm.EncryptionConfig': 'AutoLockManagers:bool',
  'system.Commit': 'ID Expected?',
  'system.NetworkAddressPool': 'Base Size:int',
  'system.FirewallInfo': 'Driver Info?:[][]string',
  'system.DeviceInfo': 'Source ID',
  'system.ContainerdInfo': 'Address? Namespaces:system.ContainerdNamespaces',
  'system.ContainerdNamespaces': 'Containers Plugins',
  'events.Message': `
    Status/status? ID/id? From/from? Type Action Actor:events.Actor Scope/scope? Time/time?:int
    TimeNano/timeNano?:int`,
  'events.Actor': 'ID Attributes:{}string',
  'types.Version': `
    Platform?:types.Platform Components?:[]types.ComponentVersion Version APIVersion/ApiVersion MinAPIVersion? GitCommit
    GoVersion Os Arch KernelVersion? Experimental?:bool BuildTime?`,
  'types.Platform': 'Name',
  'system.versionInfo': 'Client:system.clientVersion Server:*types.Version',
  'system.clientVersion': `
    Platform?:*types.Platform Version BerthVersion APIVersion/ApiVersion? DefaultAPIVersion GitCommit GoVersion Os Arch
    BuildTime? Context`,
  'system.dockerInfo': `
    ...system.Info ServerErrors?:[]string UserName/- ClientInfo?:*system.clientInfo ClientErrors?:[]string`,
  'system.clientInfo': 'Debug:bool ...system.clientVersion Plugins:[]manager.Plugin Warnings:[]string',
  'manager.Plugin': 'SchemaVersion? Vendor? Version? ShortDescription? URL? Name? Path? Err? ShadowedPaths?:[]string',
  'types.ComponentVersion': 'Name Version Details?:{}string',
};
