import type { Int64 } from '../../base/json.ts';
import type { CliPlugin } from '../../cli/plugins/discover.ts';
import type { Info, SwarmInfo } from '../../engine/types/system.ts';
import { binarySize, roughDuration } from '../../format/human.ts';
import { ifSet, type Outline, section } from '../../listings/outline.ts';
import { pairsToMap } from '../../values/pairs.ts';
import type { ClientVersion } from './version.ts';

export type ClientInfo = ClientVersion & { Debug: boolean; Plugins: CliPlugin[] };

export function describeClient({ Version, Context, Debug, Plugins }: ClientInfo): Outline {
  const describePlugin = ({ Name, ShortDescription = '', Vendor, Version, Path, Err }: CliPlugin): Outline =>
    !Err && [`  ${Name}: ${ShortDescription} (${Vendor})`, ifSet('    Version:  ', Version), `    Path:     ${Path}`];
  return [
    'Client:',
    ` Version:    ${Version}`,
    ` Context:    ${Context}`,
    ` Debug Mode: ${Debug}`,
    section(' Plugins:', Plugins.map(describePlugin)),
  ];
}

/** The "Server:" part of `info`. Scripts grep these labels, so they are docker's. */
export function describeServer(info: Info, username: string | undefined): Outline {
  const { Plugins = {}, RegistryConfig: registries, Runtimes } = info;
  const indented = (depth: number, lines: readonly string[] | null | undefined): Outline =>
    lines?.map((line) => ' '.repeat(depth) + line);
  const pairs = (list: Info['DriverStatus'] | undefined): string[] => (list ?? []).map((pair) => pair.join(': '));
  const insecure = Object.values(registries?.IndexConfigs ?? {}).filter(({ Secure }) => !Secure);
  return [
    ` Containers: ${info.Containers}`,
    `  Running: ${info.ContainersRunning}`,
    `  Paused: ${info.ContainersPaused}`,
    `  Stopped: ${info.ContainersStopped}`,
    ` Images: ${info.Images}`,
    ifSet(' Server Version: ', info.ServerVersion),
    ifSet(' Storage Driver: ', info.Driver),
    indented(2, pairs(info.DriverStatus)),
    indented(1, pairs(info.SystemStatus)),
    ifSet(' Logging Driver: ', info.LoggingDriver),
    ifSet(' Cgroup Driver: ', info.CgroupDriver),
    ifSet(' Cgroup Version: ', info.CgroupVersion),
    ' Plugins:',
    `  Volume: ${Plugins.Volume?.join(' ') ?? ''}`,
    `  Network: ${Plugins.Network?.join(' ') ?? ''}`,
    ifSet('  Authorization: ', Plugins.Authorization?.join(' ')),
    `  Log: ${Plugins.Log?.join(' ') ?? ''}`,
    section(' CDI spec directories:', indented(2, info.CDISpecDirs)),
    section(
      ' Discovered Devices:',
      info.DiscoveredDevices?.map(({ Source, ID }) => `  ${Source}: ${ID}`),
    ),
    describeSwarm(info.Swarm),
    Runtimes && [` Runtimes: ${Object.keys(Runtimes).join(' ')}`, ` Default Runtime: ${info.DefaultRuntime}`],
    info.OSType === 'linux' && [
      ` Init Binary: ${info.InitBinary}`,
      ` containerd version: ${info.ContainerdCommit?.ID ?? ''}`,
      ` runc version: ${info.RuncCommit?.ID ?? ''}`,
      ` init version: ${info.InitCommit?.ID ?? ''}`,
      section(' Security Options:', info.SecurityOptions?.map(describeSecurityOption)),
    ],
    info.OSType === 'windows' && ` Default Isolation: ${info.Isolation}`,
    ifSet(' Kernel Version: ', info.KernelVersion),
    ifSet(' Operating System: ', info.OperatingSystem),
    ifSet(' OSType: ', info.OSType),
    ifSet(' Architecture: ', info.Architecture),
    ` CPUs: ${info.NCPU}`,
    ` Total Memory: ${binarySize(info.MemTotal)}`,
    ifSet(' Name: ', info.Name),
    ifSet(' ID: ', info.ID),
    ` Docker Root Dir: ${info.DockerRootDir}`,
    ` Debug Mode: ${info.Debug}`,
    info.Debug === true && [
      `  File Descriptors: ${info.NFd}`,
      `  Goroutines: ${info.NGoroutines}`,
      `  System Time: ${info.SystemTime}`,
      `  EventsListeners: ${info.NEventsListener}`,
    ],
    ifSet(' HTTP Proxy: ', info.HttpProxy),
    ifSet(' HTTPS Proxy: ', info.HttpsProxy),
    ifSet(' No Proxy: ', info.NoProxy),
    ifSet(' Username: ', username),
    section(' Labels:', indented(2, info.Labels)),
    ` Experimental: ${info.ExperimentalBuild}`,
    section(
      ' Insecure Registries:',
      indented(2, [...insecure.map(({ Name }) => Name), ...(registries?.InsecureRegistryCIDRs ?? [])]),
    ),
    section(' Registry Mirrors:', indented(2, registries?.Mirrors)),
    ` Live Restore Enabled: ${info.LiveRestoreEnabled}`,
    ifSet(' Product License: ', info.ProductLicense),
    section(
      ' Default Address Pools:',
      info.DefaultAddressPools?.map(({ Base, Size }) => `   Base: ${Base}, Size: ${Size}`),
    ),
  ];
}

/** An option looks like "name=seccomp,profile=builtin". On old engines it is only a name. */
function describeSecurityOption(option: string): Outline {
  const { name = option, profile } = pairsToMap(option.split(','));
  return [`  ${name}`, ifSet('   Profile: ', profile)];
}

function describeSwarm({ LocalNodeState: state, Cluster: cluster, ...node }: SwarmInfo): Outline {
  if (state === 'inactive' || state === 'locked') return ` Swarm: ${state}`;
  const { Orchestration, Raft, Dispatcher, CAConfig: ca, EncryptionConfig } = cluster?.Spec ?? {};
  const rough = (nanoseconds: Int64 = 0): string => roughDuration(Number(nanoseconds) / 1e9);
  return [
    ` Swarm: ${state}`,
    `  NodeID: ${node.NodeID}`,
    ifSet('  Error: ', node.Error),
    `  Is Manager: ${node.ControlAvailable}`,
    cluster &&
      node.ControlAvailable &&
      !node.Error &&
      state !== 'error' && [
        `  ClusterID: ${cluster.ID}`,
        `  Managers: ${node.Managers}`,
        `  Nodes: ${node.Nodes}`,
        cluster.DefaultAddrPool?.length
          ? [`  Default Address Pool: ${cluster.DefaultAddrPool.join('  ')}  `, `  SubnetSize: ${cluster.SubnetSize}`]
          : [],
        ifSet('  Data Path Port: ', cluster.DataPathPort),
        '  Orchestration:',
        `   Task History Retention Limit: ${Orchestration?.TaskHistoryRetentionLimit ?? 0}`,
        '  Raft:',
        `   Snapshot Interval: ${Raft?.SnapshotInterval ?? 0}`,
        Raft?.KeepOldSnapshots !== undefined && `   Number of Old Snapshots to Retain: ${Raft.KeepOldSnapshots}`,
        `   Heartbeat Tick: ${Raft?.HeartbeatTick}`,
        `   Election Tick: ${Raft?.ElectionTick}`,
        '  Dispatcher:',
        `   Heartbeat Period: ${rough(Dispatcher?.HeartbeatPeriod)}`,
        '  CA Configuration:',
        `   Expiry Duration: ${rough(ca?.NodeCertExpiry)}`,
        `   Force Rotate: ${ca?.ForceRotate ?? 0}`,
        ca?.SigningCACert && `   Signing CA Certificate: \n${ca.SigningCACert.trim()}\n`,
        section(
          '   External CAs:',
          ca?.ExternalCAs?.map(({ Protocol, URL }) => `     ${Protocol}: ${URL}`),
        ),
        `  Autolock Managers: ${EncryptionConfig?.AutoLockManagers}`,
        `  Root Rotation In Progress: ${cluster.RootRotationInProgress}`,
      ],
    `  Node Address: ${node.NodeAddr}`,
    section('  Manager Addresses:', node.RemoteManagers?.map(({ Addr }) => `   ${Addr}`).sort()),
  ];
}
