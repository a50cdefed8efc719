import type { Schema } from '../go/schema.ts';
import { sharedSchema } from './shared.ts';

export const containerSchema: Schema = {
  ...sharedSchema,
  'container.InspectResponse': `
    ...container.ContainerJSONBase Mounts:[]container.MountPoint Config:*container.Config
    NetworkSettings:*container.NetworkSettings ImageManifestDescriptor?:*ocispec.Descriptor`,
  'container.ContainerJSONBase': `
    ID/Id Created Path Args:[]string State:*container.State Image ResolvConfPath HostnamePath HostsPath LogPath Name
    RestartCount:int Driver Platform MountLabel ProcessLabel AppArmorProfile ExecIDs:[]string
    HostConfig:*container.HostConfig GraphDriver:storage.DriverData SizeRw?:*int SizeRootFs?:*int`,
  'container.State': `
    Status Running:bool Paused:bool Restarting:bool OOMKilled:bool Dead:bool Pid:int ExitCode:int Error StartedAt
    FinishedAt Health?:*container.Health`,
  'container.Health': 'Status FailingStreak:int Log:[]*container.HealthcheckResult',
  'container.HealthcheckResult': 'Start:time End:time ExitCode:int Output',
  'container.HostConfig': `
    Binds:[]string ContainerIDFile LogConfig:container.LogConfig NetworkMode:container.NetworkMode
    PortBindings:{port}[]nat.PortBinding RestartPolicy:container.RestartPolicy AutoRemove:bool VolumeDriver
    VolumesFrom:[]string ConsoleSize:[]int Annotations?:{}string CapAdd:[]string CapDrop:[]string
    CgroupnsMode:container.CgroupnsMode DNS/Dns:[]string DNSOptions/DnsOptions:[]string DNSSearch/DnsSearch:[]string
    ExtraHosts:[]string GroupAdd:[]string IpcMode:container.IpcMode Cgroup:container.CgroupSpec Links:[]string
    OomScoreAdj:int PidMode:container.PidMode Privileged:bool PublishAllPorts:bool
    ReadonlyRootfs:bool SecurityOpt:[]string StorageOpt?:{}string Tmpfs?:{}string
    UTSMode:container.UTSMode UsernsMode:container.UsernsMode ShmSize:int Sysctls?:{}string Runtime?
    Isolation:container.Isolation ...container.Resources Mounts?:[]mount.Mount MaskedPaths:[]string
    ReadonlyPaths:[]string Init?:*bool`,
  'container.LogConfig': 'Type Config:{}string',
  'nat.PortBinding': 'HostIP/HostIp HostPort',
  'container.RestartPolicy': 'Name MaximumRetryCount:int',
  'container.Resources': `
    CPUShares/CpuShares:int Memory:int NanoCPUs/NanoCpus:int CgroupParent BlkioWeight:int
    BlkioWeightDevice:[]*blkiodev.WeightDevice BlkioDeviceReadBps:[]*blkiodev.ThrottleDevice
    BlkioDeviceWriteBps:[]*blkiodev.ThrottleDevice BlkioDeviceReadIOps:[]*blkiodev.ThrottleDevice
    BlkioDeviceWriteIOps:[]*blkiodev.ThrottleDevice CPUPeriod/CpuPeriod:int CPUQuota/CpuQuota:int
    CPURealtimePeriod/CpuRealtimePeriod:int CPURealtimeRuntime/CpuRealtimeRuntime:int CpusetCpus CpusetMems
    Devices:[]container.DeviceMapping DeviceCgroupRules:[]string DeviceRequests:[]container.DeviceRequest
    KernelMemory?:int KernelMemoryTCP?:int MemoryReservation:int MemorySwap:int MemorySwappiness:*int
    OomKillDisable:*bool PidsLimit:*int Ulimits:[]*units.Ulimit CPUCount/CpuCount:int CPUPercent/CpuPercent:int
    IOMaximumIOps:int IOMaximumBandwidth:int`,
  'blkiodev.WeightDevice': 'Path Weight:int',
  'blkiodev.ThrottleDevice': 'Path Rate:int',
  'container.DeviceMapping': 'PathOnHost PathInContainer CgroupPermissions',
  'container.DeviceRequest': 'Driver Count:int DeviceIDs:[]string Capabilities:[][]string Options:{}string',
  'container.MountPoint': 'Type? Name? Source Destination Driver? Mode RW:bool Propagation',
  'container.NetworkSettings': `
    ...container.NetworkSettingsBase ...container.DefaultNetworkSettings Networks:{}*network.EndpointSettings`,
  'container.NetworkSettingsBase': `
    Bridge SandboxID SandboxKey Ports:{port}[]nat.PortBinding HairpinMode:bool LinkLocalIPv6Address
    LinkLocalIPv6PrefixLen:int SecondaryIPAddresses:[]network.Address SecondaryIPv6Addresses:[]network.Address`,
  'network.Address': 'Addr PrefixLen:int',
  'container.DefaultNetworkSettings': `
    EndpointID Gateway GlobalIPv6Address GlobalIPv6PrefixLen:int IPAddress IPPrefixLen:int IPv6Gateway MacAddress`,
  'network.EndpointSettings': `
    IPAMConfig:*network.EndpointIPAMConfig Links:[]string Aliases:[]string MacAddress DriverOpts:{}string
    GwPriority:int NetworkID EndpointID Gateway IPAddress IPPrefixLen:int IPv6Gateway GlobalIPv6Address
    GlobalIPv6PrefixLen:int DNSNames:[]string`,
  'network.EndpointIPAMConfig': 'IPv4Address? IPv6Address? LinkLocalIPs?:[]string',
};
