import { anyGiven, type FlagValues, flag } from '../../../flags/flag.ts';
import { pairsToMap } from '../../../values/pairs.ts';

const since = '1.42';

/** Giving any of these makes a volume a cluster volume. */
export const clusterVolumeFlags = {
  availability: flag.string('--availability', 'Whether tasks may use a cluster volume: active, pause or drain', {
    since,
    defaultText: '"active"',
    complete: ['active', 'drain', 'pause'],
  }),
  group: flag.string('--group', 'Group that a cluster volume belongs to', { since }),
  scope: flag.string('--scope', 'How many nodes may use a cluster volume at once: single or multi', {
    since,
    defaultText: '"single"',
    complete: ['multi', 'single'],
  }),
  sharing: flag.string('--sharing', 'How tasks share a cluster volume: none, readonly, onewriter or all', {
    since,
    defaultText: '"none"',
    complete: ['all', 'none', 'onewriter', 'readonly'],
  }),
  type: flag.choice('--type', 'How a cluster volume is presented: block or mount', ['block', 'mount'], {
    since,
    defaultText: '"block"',
  }),
  secrets: flag.list('--secret', "Swarm secret for a cluster volume's plugin: key=secret", { since, valueName: 'map' }),
  limitBytes: flag.bytes('--limit-bytes', 'Largest size of a cluster volume', { since }),
  requiredBytes: flag.bytes('--required-bytes', 'Smallest size of a cluster volume', { since }),
  requiredTopology: flag.list(
    '--topology-required',
    'Topology that must have access to a cluster volume: key=value,…',
    { since },
  ),
  preferredTopology: flag.list(
    '--topology-preferred',
    'Topology that should have access to a cluster volume: key=value,…',
    { since },
  ),
};

export function clusterVolumeSpec(flags: FlagValues<typeof clusterVolumeFlags>): object | undefined {
  if (!anyGiven(clusterVolumeFlags, flags)) return undefined;
  const topologies = (places: readonly string[]): object[] =>
    places.map((place) => ({ Segments: pairsToMap(place.split(',')) }));
  return {
    Group: flags.group,
    Availability: flags.availability ?? 'active',
    AccessMode: {
      Scope: flags.scope ?? 'single',
      Sharing: flags.sharing ?? 'none',
      [flags.type === 'mount' ? 'MountVolume' : 'BlockVolume']: {},
    },
    CapacityRange: { RequiredBytes: flags.requiredBytes ?? 0, LimitBytes: flags.limitBytes ?? 0 },
    Secrets: Object.entries(pairsToMap(flags.secrets))
      .sort()
      .map(([Key, Secret]) => ({ Key, Secret })),
    AccessibilityRequirements: {
      Requisite: topologies(flags.requiredTopology),
      Preferred: topologies(flags.preferredTopology),
    },
  };
}
