import type { Schema } from '../go/schema.ts';
import { sharedSchema } from './shared.ts';

export const swarmSchema: Schema = {
  ...sharedSchema,
  'swarm.Service': `
    ID ...swarm.Meta Spec?:swarm.ServiceSpec PreviousSpec?:*swarm.ServiceSpec Endpoint?:swarm.Endpoint
    UpdateStatus?:*swarm.UpdateStatus ServiceStatus?:*swarm.ServiceStatus JobStatus?:*swarm.JobStatus`,
  'swarm.ServiceSpec': `
    ...swarm.Annotations TaskTemplate?:swarm.TaskSpec Mode?:swarm.ServiceMode UpdateConfig?:*swarm.UpdateConfig
    RollbackConfig?:*swarm.UpdateConfig Networks?:[]swarm.NetworkAttachmentConfig EndpointSpec?:*swarm.EndpointSpec`,
  'swarm.TaskSpec': `
    ContainerSpec?:*swarm.ContainerSpec PluginSpec?:*runtime.PluginSpec
    NetworkAttachmentSpec?:*swarm.NetworkAttachmentSpec Resources?:*swarm.ResourceRequirements
    RestartPolicy?:*swarm.RestartPolicy Placement?:*swarm.Placement Networks?:[]swarm.NetworkAttachmentConfig
    LogDriver?:*swarm.Driver ForceUpdate:int Runtime?`,
  'swarm.ContainerSpec': `
    Image? Labels?:{}string Command?:[]string Args?:[]string Hostname? Env?:[]string Dir? User? Groups?:[]string
    Privileges?:*swarm.Privileges Init?:*bool StopSignal? TTY?:bool OpenStdin?:bool ReadOnly?:bool
    Mounts?:[]mount.Mount StopGracePeriod?:*duration Healthcheck?:*dockerspec.HealthcheckConfig Hosts?:[]string
    DNSConfig?:*swarm.DNSConfig Secrets?:[]*swarm.SecretReference Configs?:[]*swarm.ConfigReference
    Isolation?:container.Isolation Sysctls?:{}string CapabilityAdd?:[]string CapabilityDrop?:[]string
    Ulimits?:[]*units.Ulimit OomScoreAdj?:int`,
  'swarm.Privileges': `
    CredentialSpec:*swarm.CredentialSpec SELinuxContext:*swarm.SELinuxContext Seccomp?:*swarm.SeccompOpts
    AppArmor?:*swarm.AppArmorOpts NoNewPrivileges:bool`,
  'swarm.CredentialSpec': 'Config File Registry',
  'swarm.SELinuxContext': 'Disable:bool User Role Type Level',
  'swarm.SeccompOpts': 'Mode? Profile?:bytes',
  'swarm.AppArmorOpts': 'Mode?',
  'swarm.DNSConfig': 'Nameservers?:[]string Search?:[]string Options?:[]string',
  'swarm.SecretReference': 'File:*swarm.SecretReferenceFileTarget SecretID SecretName',
  'swarm.SecretReferenceFileTarget': 'Name UID GID Mode:mode',
  'swarm.ConfigReference': `
    File?:*swarm.ConfigReferenceFileTarget Runtime?:*swarm.ConfigReferenceRuntimeTarget ConfigID ConfigName`,
  'swarm.ConfigReferenceFileTarget': 'Name UID GID Mode:mode',
  'swarm.ConfigReferenceRuntimeTarget': '',
  'runtime.PluginSpec': `
    Name/name? Remote/remote? Privileges/privileges?:[]*runtime.PluginPrivilege Disabled/disabled?:bool
    Env/env?:[]string`,
  'runtime.PluginPrivilege': 'Name/name? Description/description? Value/value?:[]string',
  'swarm.NetworkAttachmentSpec': 'ContainerID',
  'swarm.ResourceRequirements': 'Limits?:*swarm.Limit Reservations?:*swarm.Resources',
  'swarm.Limit': 'NanoCPUs?:int MemoryBytes?:int Pids?:int',
  'swarm.Resources': 'NanoCPUs?:int MemoryBytes?:int GenericResources?:[]swarm.GenericResource',
  'swarm.RestartPolicy': 'Condition? Delay?:*duration MaxAttempts?:*int Window?:*duration',
  'swarm.Placement': `
    Constraints?:[]string Preferences?:[]swarm.PlacementPreference MaxReplicas?:int Platforms?:[]swarm.Platform`,
  'swarm.PlacementPreference': 'Spread:*swarm.SpreadOver',
  'swarm.SpreadOver': 'SpreadDescriptor',
  'swarm.Platform': 'Architecture? OS?',
  'swarm.NetworkAttachmentConfig': 'Target? Aliases?:[]string DriverOpts?:{}string',
  'swarm.ServiceMode': `
    Replicated?:*swarm.ReplicatedService Global?:*swarm.GlobalService ReplicatedJob?:*swarm.ReplicatedJob
    GlobalJob?:*swarm.GlobalJob`,
  'swarm.ReplicatedService': 'Replicas?:*int',
  'swarm.GlobalService': '',
  'swarm.ReplicatedJob': 'MaxConcurrent?:*int TotalCompletions?:*int',
  'swarm.GlobalJob': '',
  'swarm.UpdateConfig': `
    Parallelism:int Delay?:duration FailureAction? Monitor?:duration MaxFailureRatio:float Order`,
  'swarm.EndpointSpec': 'Mode? Ports?:[]swarm.PortConfig',
  'swarm.PortConfig': 'Name? Protocol? TargetPort?:int PublishedPort?:int PublishMode?',
  'swarm.Endpoint': 'Spec?:swarm.EndpointSpec Ports?:[]swarm.PortConfig VirtualIPs?:[]swarm.EndpointVirtualIP',
  'swarm.EndpointVirtualIP': 'NetworkID? Addr?',
  'swarm.UpdateStatus': 'State? StartedAt?:*time CompletedAt?:*time Message?',
  'swarm.ServiceStatus': 'RunningTasks:int DesiredTasks:int CompletedTasks:int',
  'swarm.JobStatus': 'JobIteration:swarm.Version LastExecution?:time',
  'swarm.Node': `
    ID ...swarm.Meta Spec?:swarm.NodeSpec Description?:swarm.NodeDescription Status?:swarm.NodeStatus
    ManagerStatus?:*swarm.ManagerStatus`,
  'swarm.NodeSpec': '...swarm.Annotations Role? Availability?',
  'swarm.NodeDescription': `
    Hostname? Platform?:swarm.Platform Resources?:swarm.Resources Engine?:swarm.EngineDescription
    TLSInfo?:swarm.TLSInfo CSIInfo?:[]swarm.NodeCSIInfo`,
  'swarm.EngineDescription': 'EngineVersion? Labels?:{}string Plugins?:[]swarm.PluginDescription',
  'swarm.PluginDescription': 'Type? Name?',
  'swarm.NodeCSIInfo': 'PluginName? NodeID? MaxVolumesPerNode?:int AccessibleTopology?:*swarm.Topology',
  'swarm.Topology': 'Segments?:{}string',
  'swarm.NodeStatus': 'State? Message? Addr?',
  'swarm.ManagerStatus': 'Leader?:bool Reachability? Addr?',
  'swarm.Task': `
    ID ...swarm.Meta ...swarm.Annotations Spec?:swarm.TaskSpec ServiceID? Slot?:int NodeID? Status?:swarm.TaskStatus
    DesiredState? NetworksAttachments?:[]swarm.NetworkAttachment GenericResources?:[]swarm.GenericResource
    JobIteration?:*swarm.Version Volumes:[]swarm.VolumeAttachment`,
  'swarm.TaskStatus': `
    Timestamp?:time State? Message? Err? ContainerStatus?:*swarm.ContainerStatus PortStatus?:swarm.PortStatus`,
  'swarm.ContainerStatus': 'ContainerID PID:int ExitCode:int',
  'swarm.PortStatus': 'Ports?:[]swarm.PortConfig',
  'swarm.NetworkAttachment': 'Network?:swarm.Network Addresses?:[]string',
  'swarm.Network': `
    ID ...swarm.Meta Spec?:swarm.NetworkSpec DriverState?:swarm.Driver IPAMOptions?:*swarm.IPAMOptions`,
  'swarm.NetworkSpec': `
    ...swarm.Annotations DriverConfiguration?:*swarm.Driver IPv6Enabled?:bool Internal?:bool Attachable?:bool
    Ingress?:bool IPAMOptions?:*swarm.IPAMOptions ConfigFrom?:*network.ConfigReference Scope?`,
  'swarm.IPAMOptions': 'Driver?:swarm.Driver Configs?:[]swarm.IPAMConfig',
  'swarm.IPAMConfig': 'Subnet? Range? Gateway?',
  'swarm.VolumeAttachment': 'ID? Source? Target?',
  'swarm.Secret': 'ID ...swarm.Meta Spec:swarm.SecretSpec',
  'swarm.SecretSpec': '...swarm.Annotations Data?:bytes Driver?:*swarm.Driver Templating?:*swarm.Driver',
  'swarm.Config': 'ID ...swarm.Meta Spec:swarm.ConfigSpec',
  'swarm.ConfigSpec': '...swarm.Annotations Data?:bytes Templating?:*swarm.Driver',
};
