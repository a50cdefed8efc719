import { flag } from '../../../flags/flag.ts';
import { formatDevice, formatGpus, isCdiName, parseCgroupRule, parseDevice, parseGpus } from './parse/devices.ts';
import { host, setting } from './setting.ts';

export const deviceSettings = {
  gpus: setting(
    flag.listOf('--gpus', 'GPUs for the container: all, a count, or device=ID', parseGpus, {
      since: '1.40',
      valueName: 'gpu-request',
      complete: ['all'],
    }),
    (requests, { HostConfig }) => {
      if (requests.length > 0) HostConfig.DeviceRequests = [...requests];
    },
    ({ HostConfig }) => (HostConfig.DeviceRequests ?? []).filter(({ Capabilities }) => Capabilities).map(formatGpus),
  ),
  devices: setting(
    flag.list('--device', 'Add a host device to the container: PATH[:CONTAINER_PATH][:rwm], or a CDI name', {
      complete: 'files',
    }),
    (specs, { HostConfig }, { os }) => {
      const DeviceIDs = specs.filter(isCdiName);
      HostConfig.Devices = specs
        .filter((spec) => !isCdiName(spec))
        .map((spec) =>
          os === 'windows' ? { PathOnHost: spec, PathInContainer: '', CgroupPermissions: '' } : parseDevice(spec),
        );
      if (DeviceIDs.length === 0) return;
      HostConfig.DeviceRequests = [
        ...(HostConfig.DeviceRequests ?? []),
        { Driver: 'cdi', Count: 0, DeviceIDs, Capabilities: null, Options: null },
      ];
    },
    ({ HostConfig: { Devices, DeviceRequests } }) => [
      ...(Devices ?? []).map(formatDevice),
      ...(DeviceRequests ?? []).flatMap(
        ({ Driver, Capabilities, DeviceIDs }) => (Driver === 'cdi' && !Capabilities && DeviceIDs) || [],
      ),
    ],
  ),
  cgroupRules: host.list(
    'DeviceCgroupRules',
    flag.listOf('--device-cgroup-rule', 'Allow access to devices by number, such as "c 1:3 rw"', parseCgroupRule),
  ),
};
