import { BerthError } from '../../../base/errors.ts';
import type { Mount } from '../../../engine/types/container.ts';
import type { ServiceMount } from '../format/mounts.ts';
import { declaration, plainMap, type Stack } from './stack.ts';

const OPTION_KEYS = ['tmpfs', 'bind', 'volume'] as const;

/** Records whether each type of mount has a source, and which key holds its options. */
const TYPES = new Map<string, { source?: 'needed' | 'refused'; options?: (typeof OPTION_KEYS)[number] }>([
  ['volume', { options: 'volume' }],
  ['bind', { source: 'needed', options: 'bind' }],
  ['npipe', { source: 'needed', options: 'bind' }],
  ['tmpfs', { source: 'refused', options: 'tmpfs' }],
  ['image', { source: 'needed' }],
  ['cluster', { source: 'needed' }],
]);

function checkMount(given: ServiceMount, type: string): void {
  const rules = TYPES.get(type);
  if (!rules) throw new BerthError('volume type must be volume, bind, tmpfs, npipe, or cluster');
  if (rules.source === 'needed' && !given.source)
    throw new BerthError(`invalid ${type} source, source cannot be empty`);
  if (rules.source === 'refused' && given.source) throw new BerthError(`invalid ${type} source, source must be empty`);
  const foreign = OPTION_KEYS.find((key) => given[key] && key !== rules.options);
  if (foreign) throw new BerthError(`${foreign} options are incompatible with type ${type}`);
}

export function mountOf(stack: Stack, given: ServiceMount): Mount & { ClusterOptions?: Record<string, never> } {
  const { source, bind, tmpfs } = given;
  const type = given.type || 'volume';
  checkMount(given, type);
  const mount: Mount = {
    Type: given.type ?? '',
    Source: source,
    Target: given.target,
    ReadOnly: given.read_only,
    Consistency: given.consistency,
    BindOptions: bind && { Propagation: bind.propagation },
    TmpfsOptions: tmpfs && { SizeBytes: tmpfs.size },
  };
  if (!source || (type !== 'volume' && type !== 'cluster')) return mount;
  if (type === 'cluster' && source.startsWith('group:')) return { ...mount, ClusterOptions: {} };

  const volume = declaration('volume', stack.content.volumes, source);
  mount.Source = stack.nameOf(source, volume);
  if (type === 'cluster') return { ...mount, ClusterOptions: {} };
  mount.VolumeOptions = { NoCopy: given.volume?.nocopy, Subpath: given.volume?.subpath };
  if (volume.external) return mount;
  mount.VolumeOptions.Labels = stack.labelled(volume.labels);
  if (volume.driver || volume.driver_opts)
    mount.VolumeOptions.DriverConfig = { Name: volume.driver, Options: plainMap(volume.driver_opts) };
  return mount;
}
