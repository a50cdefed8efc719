import type { ContainerSpec } from '../../../engine/types/swarm.ts';
import { type FlagValues, flag } from '../../../flags/flag.ts';
import { normalizeCapabilities } from '../../containers/request/parse/limits.ts';

export const capabilityFlags = {
  capAdd: flag.list('--cap-add', 'Grant a Linux capability; RESET forgets those granted', {
    since: '1.41',
    complete: 'capabilities',
  }),
  capDrop: flag.list('--cap-drop', 'Take away a Linux capability; RESET forgets those taken', {
    since: '1.41',
    complete: 'capabilities',
  }),
};

/** A capability is added, dropped or neither, and each flag moves it one step: adding a dropped one makes it neither. */
export function applyCapabilities(
  { capAdd, capDrop }: FlagValues<typeof capabilityFlags>,
  container: ContainerSpec,
): void {
  if (capAdd.length + capDrop.length === 0) return;
  const [adding, dropping] = [normalizeCapabilities(capAdd), normalizeCapabilities(capDrop)];
  const current = (names: string[] | undefined, given: string[]): Set<string> =>
    new Set(given.includes('RESET') ? [] : normalizeCapabilities(names ?? []));
  const [added, dropped] = [current(container.CapabilityAdd, adding), current(container.CapabilityDrop, dropping)];
  // When one command names it both ways, adding wins.
  for (const name of dropping) if (!adding.includes(name) && !added.delete(name)) dropped.add(name);
  for (const name of adding) if (!dropped.delete(name)) added.add(name);
  const listOf = (names: Set<string>): string[] =>
    names.has('ALL') ? ['ALL'] : [...names].filter((name) => name !== 'RESET').sort();
  container.CapabilityAdd = listOf(added);
  container.CapabilityDrop = listOf(dropped);
}
