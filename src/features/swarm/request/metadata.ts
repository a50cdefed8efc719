import { flag } from '../../../flags/flag.ts';
import { pairsToMap } from '../../../values/pairs.ts';
import { metadataSettings as runSettings, variableFlags } from '../../containers/request/metadata.ts';
import {
  checkLabel,
  checkVariable,
  completeVariable,
  lastOfEachName,
  readPairsFile,
} from '../../containers/request/parse/variables.ts';
import { keyOf, pairs } from './collection.ts';
import { container, service } from './parts.ts';
import { only, type ServiceSetting, scalar, together } from './setting.ts';

const { env, envFiles } = variableFlags;

/** A variable that is given twice takes the position of its last occurrence. */
const initialVariables = together({ env, envFiles }, (given, spec, inputs) => {
  const all = [
    ...given.envFiles.flatMap((path) => readPairsFile(path, inputs.env)),
    ...given.env.map((pair) => completeVariable(pair, inputs.env)),
  ];
  const lastPlaces = new Map(all.map((pair, at) => [keyOf(pair), at]));
  container.of(spec).Env = all.filter((pair, at) => lastPlaces.get(keyOf(pair)) === at);
});

/** A variable keeps its position, so that setting it to its current value restarts nothing. */
const changedVariables = together(
  {
    added: { ...env, long: 'env-add', short: undefined },
    removed: flag.list('--env-rm', 'Remove an environment variable, by its name'),
  },
  ({ added, removed }, spec, inputs) => {
    const kept = (container.of(spec).Env ?? []).filter((pair) => !removed.includes(keyOf(pair)));
    container.of(spec).Env = lastOfEachName([...kept, ...added.map((pair) => completeVariable(pair, inputs.env))]);
  },
);

/** Naming a driver clears its options. An empty name changes nothing. */
const logging = together(
  {
    name: runSettings.logDriver,
    options: flag.listOf('--log-opt', runSettings.logOptions.help, checkVariable, {
      complete: runSettings.logOptions.complete,
    }),
  },
  ({ name, options }, { TaskTemplate }, inputs) => {
    if (name) TaskTemplate.LogDriver = { Name: name };
    if (options.length === 0) return;
    const given = pairsToMap(options.map((pair) => completeVariable(pair, inputs.env)));
    TaskTemplate.LogDriver = { ...TaskTemplate.LogDriver, Options: { ...TaskTemplate.LogDriver?.Options, ...given } };
  },
);

export const metadataSettings: ServiceSetting[] = [
  only(
    'create',
    scalar(service.field('Name'), flag.string('--name', 'Name of the service', { defaultText: 'a random name' })),
  ),
  only('create', initialVariables),
  only('update', changedVariables),
  ...pairs(service.field('Labels'), {
    names: '-l, --label',
    addHelp: 'Set a label on the service: key=value',
    removeHelp: 'Remove a label from the service, by its key',
    parse: checkLabel,
  }),
  ...pairs(container.field('Labels'), {
    names: '--container-label',
    addHelp: "Set a label on the service's containers: key=value",
    removeHelp: "Remove a label from the service's containers, by its key",
    parse: checkLabel,
  }),
  logging,
];
