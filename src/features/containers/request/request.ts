import type { CreateRequest } from '../../../engine/types/container.ts';
import { type FlagValues, underTopic } from '../../../flags/flag.ts';
import { deviceSettings } from './devices.ts';
import { healthSettings } from './health.ts';
import { metadataSettings } from './metadata.ts';
import { finishNetworks, networkSettings } from './network.ts';
import { portSettings } from './ports.ts';
import { processSettings } from './process.ts';
import { resourceSettings } from './resources.ts';
import { securitySettings } from './security.ts';
import { applySettings, type RequestInputs } from './setting.ts';
import { storageSettings } from './storage.ts';

/** Every flag that describes a container. To add one, add an entry to the file for its topic. */
export const containerSettings = {
  ...underTopic('Command, streams and restarts', processSettings),
  ...underTopic('Environment, labels and logging', metadataSettings),
  ...underTopic('Networks', networkSettings),
  ...underTopic('Ports', portSettings),
  ...underTopic('Volumes and storage', storageSettings),
  ...underTopic('Resource limits', resourceSettings),
  ...underTopic('Devices', deviceSettings),
  ...underTopic('Security and namespaces', securitySettings),
  ...underTopic('Health checks', healthSettings),
};

export type ContainerValues = FlagValues<typeof containerSettings>;

export function buildRequest(
  values: ContainerValues,
  [image = '', ...command]: readonly string[],
  inputs: RequestInputs,
): CreateRequest {
  const request = emptyRequest();
  applySettings(containerSettings, values, request, inputs);
  request.Config.Image = image;
  if (command.length > 0) request.Config.Cmd = command;
  finishNetworks(request);
  return request;
}

/**
 * The request that docker sends with no flags. The engine preserves the difference between null and empty, and
 * `inspect` shows it.
 */
export function emptyRequest(): CreateRequest {
  return {
    Config: {
      Hostname: '',
      Domainname: '',
      User: '',
      AttachStdin: false,
      AttachStdout: false,
      AttachStderr: false,
      Tty: false,
      OpenStdin: false,
      StdinOnce: false,
      Env: null,
      Cmd: null,
      Image: '',
      Volumes: {},
      WorkingDir: '',
      Entrypoint: null,
      OnBuild: null,
      Labels: {},
    },
    HostConfig: {
      Binds: null,
      LogConfig: { Type: '', Config: {} },
      NetworkMode: 'default',
      PortBindings: {},
      RestartPolicy: { Name: 'no', MaximumRetryCount: 0 },
      AutoRemove: false,
      ConsoleSize: [0, 0],
      Dns: [],
      DnsOptions: [],
      DnsSearch: [],
      Links: null,
      Privileged: false,
      SecurityOpt: null,
      Memory: 0,
      BlkioWeightDevice: [],
      BlkioDeviceReadBps: [],
      BlkioDeviceWriteBps: [],
      BlkioDeviceReadIOps: [],
      BlkioDeviceWriteIOps: [],
      Devices: [],
      DeviceRequests: null,
      PidsLimit: 0,
      Ulimits: [],
      MaskedPaths: null,
      ReadonlyPaths: null,
    },
    NetworkingConfig: { EndpointsConfig: {} },
  };
}

/** Returns warnings about settings that are allowed but are probably mistakes. */
export function warningsFor({ HostConfig }: CreateRequest): string[] {
  const localhost = HostConfig.Dns?.find((address) => address.startsWith('127.') || address === '::1');
  return localhost ? [`Localhost DNS (${localhost}) may fail in containers.`] : [];
}

/** Applies the effect of `run -d` to a request. */
export function detach({ Config }: CreateRequest): void {
  for (const key of ['AttachStdin', 'AttachStdout', 'AttachStderr', 'StdinOnce'] as const) Config[key] = false;
}
