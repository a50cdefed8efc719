import { flag } from '../../../flags/flag.ts';
import { pairsToMap } from '../../../values/pairs.ts';
import { formatMount, parseMount, parseVolume } from './parse/mount.ts';
import { checkedBy, host, setting } from './setting.ts';

export const storageSettings = {
  volumes: setting(
    flag.list('-v, --volume', 'Mount a volume or a host path: [SOURCE:]PATH[:OPTIONS]', { complete: 'files' }),
    (specs, { Config, HostConfig }) => {
      const volumes = [...new Set(specs)].map(parseVolume);
      const binds = volumes.flatMap((volume) => ('bind' in volume ? [volume.bind] : []));
      const anonymous = volumes.flatMap((volume) => ('anonymous' in volume ? [volume.anonymous] : []));
      if (binds.length > 0) HostConfig.Binds = [...(HostConfig.Binds ?? []), ...binds];
      if (anonymous.length > 0)
        Config.Volumes = { ...Config.Volumes, ...Object.fromEntries(anonymous.map((path) => [path, {}])) };
    },
    ({ Config, HostConfig }) => [...(HostConfig.Binds ?? []), ...Object.keys(Config.Volumes ?? {})],
  ),
  mounts: host.list(
    'Mounts',
    flag.listOf(
      '--mount',
      'Mount a volume, a host path, a tmpfs or an image: type=bind,src=PATH,dst=PATH[,ro]. The option bind-create-src, which docker 28 lacks, creates a missing source',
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
  storageOptions: checkedBy(
    host.map(
      'StorageOpt',
      flag.list('--storage-opt', 'Option for the storage driver: key=value', { complete: ['size='] }),
    ),
    (pairs) => pairs.some((pair) => !pair.includes('=')) && 'invalid storage option',
  ),
};
