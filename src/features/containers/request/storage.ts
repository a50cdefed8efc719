import { BerthError } from '../../../base/errors.ts';
import { flag } from '../../../flags/flag.ts';
import { pairsToMap } from '../../../values/pairs.ts';
import { formatMount, parseMount, parseVolume } from './parse/mount.ts';
import { host, setting } from './setting.ts';

function checkStorageOption(text: string): string {
  if (!text.includes('=')) throw new BerthError('invalid storage option: expected key=value');
  return text;
}

export const storageSettings = {
  volumes: setting(
    flag.list('-v, --volume', 'Mount a volume or a host path: [SOURCE:]PATH[:OPTIONS]', { complete: 'files' }),
    (specs, { Config, HostConfig }) => {
      for (const volume of [...new Set(specs)].map(parseVolume)) {
        if ('bind' in volume) HostConfig.Binds = [...(HostConfig.Binds ?? []), volume.bind];
        else Config.Volumes = { ...Config.Volumes, [volume.anonymous]: {} };
      }
    },
    ({ Config, HostConfig }) => [...(HostConfig.Binds ?? []), ...Object.keys(Config.Volumes ?? {})],
  ),
  mounts: host.list(
    'Mounts',
    flag.listOf(
      '--mount',
      'Mount a volume, a host path, a tmpfs or an image: type=bind,src=PATH,dst=PATH[,ro]',
      parseMount,
      {
        valueName: 'mount',
      },
    ),
    { show: formatMount },
  ),
  tmpfs: setting(
    flag.list('--tmpfs', 'Mount a tmpfs, a file system in memory: PATH[:OPTIONS]'),
    (specs, { HostConfig }) => {
      if (specs.length > 0) HostConfig.Tmpfs = pairsToMap(specs, ':');
    },
    ({ HostConfig }) =>
      Object.entries(HostConfig.Tmpfs ?? {}).map(([path, options]) => (options ? `${path}:${options}` : path)),
  ),
  volumesFrom: host.list(
    'VolumesFrom',
    flag.list('--volumes-from', 'Mount the volumes of another container: CONTAINER[:ro]', { complete: 'containers' }),
  ),
  volumeDriver: host.field(
    'VolumeDriver',
    flag.string('--volume-driver', 'Volume driver for the volumes created with the container', { complete: ['local'] }),
  ),
  readOnly: host.field(
    'ReadonlyRootfs',
    flag.boolean('--read-only', "Make the container's root file system read-only"),
  ),
  storageOptions: host.map(
    'StorageOpt',
    flag.listOf('--storage-opt', 'Option for the storage driver: key=value', checkStorageOption, {
      complete: ['size='],
    }),
  ),
};
