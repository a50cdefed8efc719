import type { SwarmSpec, TlsInfo } from './swarm.ts';

export interface ServerVersion {
  Platform?: { Name: string };
  Components?: { Name: string; Version: string; Details?: Record<string, string> }[];
  Version: string;
  ApiVersion: string;
  MinAPIVersion?: string;
  GitCommit: string;
  GoVersion: string;
  Os: string;
  Arch: string;
  Experimental?: boolean;
  BuildTime?: string;
}

export interface SwarmInfo {
  NodeID: string;
  NodeAddr: string;
  LocalNodeState: string;
  ControlAvailable: boolean;
  Error: string;
  RemoteManagers: { Addr: string }[] | null;
  Nodes?: number;
  Managers?: number;
  Cluster?: {
    ID: string;
    Spec: SwarmSpec;
    TLSInfo: TlsInfo;
    RootRotationInProgress: boolean;
    DefaultAddrPool?: string[] | null;
    SubnetSize?: number;
    DataPathPort?: number;
  };
}

type Pairs = [string, string][] | null;

/** Fields that are only printed are not declared here. They are looked up by name. */
export interface Info extends Record<string, unknown> {
  Name: string;
  OSType: string;
  ServerVersion: string;
  Containers: number;
  ContainersRunning: number;
  ContainersPaused: number;
  NFd: number;
  NGoroutines: number;
  MemTotal: number;
  DriverStatus: Pairs;
  SystemStatus?: Pairs;
  LoggingDriver: string;
  CgroupVersion?: string;
  DefaultRuntime: string;
  Runtimes?: Record<string, unknown>;
  Plugins?: Record<string, string[] | null>;
  SecurityOptions: string[] | null;
  Labels: string[] | null;
  CDISpecDirs?: string[] | null;
  DiscoveredDevices?: { Source: string; ID: string }[];
  DefaultAddressPools?: { Base: string; Size: number }[];
  RegistryConfig?: {
    InsecureRegistryCIDRs: string[] | null;
    IndexConfigs: Record<string, { Name: string; Secure: boolean }> | null;
    Mirrors: string[] | null;
  } | null;
  ContainerdCommit?: { ID: string };
  RuncCommit?: { ID: string };
  InitCommit?: { ID: string };
  Swarm: SwarmInfo;
  Warnings: string[] | null;
}
