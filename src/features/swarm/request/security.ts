import type { ContainerSpec } from '../../../engine/types/service-spec.ts';
import { flag } from '../../../flags/flag.ts';
import { normalizeCapabilities } from '../../containers/request/parse/limits.ts';
import { keyOf, pairs } from './collection.ts';
import { parseCredentialSpec } from './parse.ts';
import { container } from './parts.ts';
import { only, type ServiceSetting, together } from './setting.ts';

type Capabilities = Pick<ContainerSpec, 'CapabilityAdd' | 'CapabilityDrop'>;

function listOf(names: Iterable<string>): string[] {
  const all = [...names];
  return all.includes('ALL') ? ['ALL'] : all.filter((name) => name !== 'RESET').sort();
}

/** The capabilities of a new service. A capability that is both added and dropped is added. */
export function initialCapabilities(add: readonly string[], drop: readonly string[]): Capabilities {
  const CapabilityAdd = listOf(normalizeCapabilities(add));
  const CapabilityDrop = listOf(normalizeCapabilities(drop)).filter((name) => !CapabilityAdd.includes(name));
  return { CapabilityAdd, CapabilityDrop };
}

/**
 * A capability is added, dropped or neither, and each flag moves it one step. So adding a dropped one makes it neither.
 */
function changedCapabilities(add: readonly string[], drop: readonly string[], before: Capabilities): Capabilities {
  const [adding, dropping] = [normalizeCapabilities(add), normalizeCapabilities(drop)];
  const current = (names: string[] | undefined, given: string[]): Set<string> =>
    new Set(given.includes('RESET') ? [] : normalizeCapabilities(names ?? []));
  const [added, dropped] = [current(before.CapabilityAdd, adding), current(before.CapabilityDrop, dropping)];
  for (const name of dropping) if (!adding.includes(name) && !added.delete(name)) dropped.add(name);
  for (const name of adding) if (!dropped.delete(name)) added.add(name);
  return { CapabilityAdd: listOf(added), CapabilityDrop: listOf(dropped) };
}

function capabilities(decide: typeof changedCapabilities, resetHelp: (list: string) => string): ServiceSetting {
  const traits = { since: '1.41', complete: 'capabilities' } as const;
  return together(
    {
      add: flag.list('--cap-add', `Add a Linux capability to the containers${resetHelp('added')}`, traits),
      drop: flag.list('--cap-drop', `Drop a Linux capability from the containers${resetHelp('dropped')}`, traits),
    },
    ({ add, drop }, spec) => {
      const current = container.of(spec);
      spec.TaskTemplate.ContainerSpec = { ...current, ...decide(add, drop, current) };
    },
  );
}

/** A credential spec that is stored in a config also needs that config in the container's list of configs. */
const credentialSpec = together(
  {
    given: flag.of('credential-spec', parseCredentialSpec)(
      '--credential-spec',
      'Credential spec of a Windows managed service account: file://NAME, registry://NAME or config://NAME',
      { since: '1.29' },
    ),
  },
  ({ given }, spec, { idOf }) => {
    const current = container.of(spec);
    current.Configs = (current.Configs ?? []).filter(({ Runtime }) => !Runtime);
    const Config = given?.Config && idOf('config', given.Config);
    if (Config) current.Configs.push({ Runtime: {}, ConfigID: Config, ConfigName: given.Config ?? '' });
    if (given || current.Privileges)
      current.Privileges = { ...current.Privileges, CredentialSpec: given && { ...given, Config } };
  },
  ({ given }) => (given?.Config ? [['config', given.Config]] : []),
);

export const securitySettings: ServiceSetting[] = [
  only(
    'create',
    capabilities(initialCapabilities, () => ''),
  ),
  only(
    'update',
    capabilities(changedCapabilities, (list) => `; RESET clears the ${list} capabilities`),
  ),
  credentialSpec,
  ...pairs(container.field('Sysctls'), {
    names: '--sysctl',
    addHelp: 'Set a kernel parameter in each container: NAME=value',
    removeHelp: 'Remove a kernel parameter, by its name',
    traits: { since: '1.40' },
    parseRemoval: keyOf,
  }),
];
