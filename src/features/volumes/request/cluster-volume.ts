import { compareText } from '../../../base/text.ts';
import type { ClusterVolumeSpec, Topology } from '../../../engine/volumes.ts';
import { anyGiven, type FlagValues, flag } from '../../../flags/flag.ts';
import { pairsToMap } from '../../../values/pairs.ts';

const since = '1.42';

/** Giving any of these makes a volume a cluster volume. */
const decidingFlags = {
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
  type: flag.string('--type', 'How a cluster volume is presented: block or mount', {
    since,
    defaultText: '"block"',
    complete: ['block', 'mount'],
  }),
  limitBytes: flag.bytes('--limit-bytes', 'Largest size of a cluster volume', { since }),
  requiredBytes: flag.bytes('--required-bytes', 'Smallest size of a cluster volume', { since }),
};

/** As in docker, these flags describe a cluster volume, but do not make a volume a cluster volume. */
const detailFlags = {
  secrets: flag.list('--secret', "Swarm secret for a cluster volume's plugin: key=secret", { since, valueName: 'map' }),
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

export const clusterVolumeFlags = { ...decidingFlags, ...detailFlags };

type Values = FlagValues<typeof clusterVolumeFlags>;

export function hasUnusedDetails(flags: Values): boolean {
  return anyGiven(detailFlags, flags) && !anyGiven(decidingFlags, flags);
}

export function clusterVolumeSpec(flags: Values): ClusterVolumeSpec | undefined {
  if (!anyGiven(decidingFlags, flags)) return undefined;
  const type = flags.type?.toLowerCase() ?? 'block';
  const topologies = (places: readonly string[]): Topology[] =>
    places.map((place) => ({ Segments: pairsToMap(place.split(',')) }));
  return {
    Group: flags.group,
    Availability: flags.availability ?? 'active',
    AccessMode: {
      Scope: flags.scope ?? 'single',
      Sharing: flags.sharing ?? 'none',
      MountVolume: type === 'mount' ? {} : undefined,
      BlockVolume: type === 'block' ? {} : undefined,
    },
    CapacityRange: { RequiredBytes: flags.requiredBytes ?? 0, LimitBytes: flags.limitBytes ?? 0 },
    Secrets: Object.entries(pairsToMap(flags.secrets))
      .sort(([a], [b]) => compareText(a, b))
      .map(([Key, Secret]) => ({ Key, Secret })),
    AccessibilityRequirements: {
      Requisite: topologies(flags.requiredTopology),
      Preferred: topologies(flags.preferredTopology),
    },
  };
}
