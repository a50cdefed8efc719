import { BerthError } from '../../../base/errors.ts';
import type { GenericResource } from '../../../engine/types/service-spec.ts';
import { flag } from '../../../flags/flag.ts';
import { mergeUlimits, parseCpus, parseUlimit } from '../../containers/request/parse/limits.ts';
import { resourceSettings as runSettings } from '../../containers/request/resources.ts';
import { asIs, collection, keyOf, merged } from './collection.ts';
import { checkGenericResource, parseGenericResources } from './generic-resources.ts';
import { container, task } from './parts.ts';
import { type ServiceSetting, scalar } from './setting.ts';

const cpus = flag.of('decimal', parseCpus);
const resources = task.part('Resources', { Limits: {}, Reservations: {} });
const limits = resources.part('Limits', {});
const reservations = resources.part('Reservations', {});

const kindOf = ({ DiscreteResourceSpec }: GenericResource): string => DiscreteResourceSpec?.Kind ?? '';

const genericResources = collection(reservations.field('GenericResources'), {
  names: '--generic-resource',
  addHelp: 'Reserve for each task a resource that nodes advertise, such as GPUs: NAME=COUNT',
  removeHelp: 'Stop reserving a resource that nodes advertise, by its name',
  traits: { since: '1.32' },
  parse: checkGenericResource,
  parseRemoval: asIs,
  change(current = [], { added, removed }) {
    const given = parseGenericResources(added);
    const unknown = removed.find((kind) => ![...current, ...given].map(kindOf).includes(kind));
    if (unknown !== undefined) throw new BerthError(`could not find generic-resource \`${unknown}\` to remove it`);
    const kept = current.filter((resource) => !removed.includes(kindOf(resource)));
    return merged(kept, given, kindOf);
  },
});

const ulimits = collection(container.field('Ulimits'), {
  names: '--ulimit',
  addHelp: 'Set a ulimit for the processes in each container: NAME=SOFT[:HARD]',
  removeHelp: 'Remove a ulimit, by its name',
  traits: { since: '1.41', valueName: 'ulimit' },
  parse: parseUlimit,
  parseRemoval: keyOf,
  change: (current = [], { added, removed }) =>
    mergeUlimits([...current.filter(({ Name }) => !removed.includes(Name)), ...added]),
});

const unlimited = { defaultText: 'no limit' };

export const resourceSettings: ServiceSetting[] = [
  scalar(
    limits.field('NanoCPUs'),
    cpus('--limit-cpu', 'Maximum number of CPUs that a task may use, such as 1.5', unlimited),
  ),
  scalar(limits.field('MemoryBytes'), flag.bytes('--limit-memory', 'Maximum memory that a task may use', unlimited)),
  scalar(
    limits.field('Pids'),
    flag.int64('--limit-pids', 'Maximum number of processes that a task may have, or 0 for no limit', {
      since: '1.41',
      defaultText: '0',
    }),
  ),
  scalar(reservations.field('NanoCPUs'), cpus('--reserve-cpu', 'CPUs that a node must have free to run a task')),
  scalar(
    reservations.field('MemoryBytes'),
    flag.bytes('--reserve-memory', 'Memory that a node must have free to run a task'),
  ),
  scalar(container.field('OomScoreAdj'), { ...runSettings.oomScoreAdjustment, since: '1.46' }),
  ...genericResources,
  ...ulimits,
];
