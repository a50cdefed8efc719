import type { Environment } from '../../../base/environment.ts';
import { BerthError } from '../../../base/errors.ts';
import { cut } from '../../../base/text.ts';
import type { CreateRequest } from '../../../engine/types/container.ts';
import { type FlagValues, flag } from '../../../flags/flag.ts';
import { mapToPairs, pairsToMap } from '../../../values/pairs.ts';
import { readDotenvFile } from './parse/dotenv.ts';
import {
  checkLabel,
  checkVariable,
  completeVariable,
  lastOfEachName,
  readEnvFiles,
  readLabelFiles,
} from './parse/variables.ts';
import { coveredElsewhere, host, setting } from './setting.ts';

/** `exec` also uses these flags. */
export const variableFlags = {
  envFiles: flag.list('--env-file', 'Read environment variables from a file of literal NAME=value lines', {
    complete: 'files',
  }),
  dotenvFiles: flag.list(
    '--dotenv-file',
    'Read environment variables from a .env file, which may have quotes, export and comments',
    {
      complete: 'files',
      own: true,
    },
  ),
  env: flag.listOf(
    '-e, --env',
    'Set an environment variable: NAME=value, or NAME to take it from this shell',
    checkVariable,
    {
      complete: 'environment',
    },
  ),
};

/** Returns the variables that these flags set, from the lowest precedence to the highest. */
export function readVariables(
  { envFiles, dotenvFiles, env }: FlagValues<typeof variableFlags>,
  ours: Environment,
): string[] {
  return [
    ...readEnvFiles(envFiles, ours),
    ...dotenvFiles.flatMap((path) => readDotenvFile(path, ours)),
    ...env.map((pair) => completeVariable(pair, ours)),
  ];
}

const LOG_DRIVERS = 'awslogs fluentd gelf journald json-file local splunk syslog'.split(' ');

function addVariables({ Config }: CreateRequest, pairs: readonly string[]): void {
  if (pairs.length > 0) Config.Env = [...(Config.Env ?? []), ...pairs];
}

function addLabels({ Config }: CreateRequest, pairs: readonly string[]): void {
  if (pairs.length > 0) Config.Labels = { ...Config.Labels, ...pairsToMap(pairs) };
}

/** Variables, labels, annotations and logging. Files are applied before flags, so that flags take precedence. */
export const metadataSettings = {
  envFiles: setting(
    variableFlags.envFiles,
    (paths, request, { env }) => addVariables(request, readEnvFiles(paths, env)),
    coveredElsewhere,
  ),
  dotenvFiles: setting(
    variableFlags.dotenvFiles,
    (paths, request, { env }) =>
      addVariables(request, lastOfEachName(paths.flatMap((path) => readDotenvFile(path, env)))),
    coveredElsewhere,
  ),
  env: setting(
    variableFlags.env,
    (pairs, request, { env, proxies }) =>
      addVariables(request, lastOfEachName([...proxies, ...pairs.map((pair) => completeVariable(pair, env))])),
    ({ Config }) => lastOfEachName(Config.Env ?? []),
  ),
  labelFiles: setting(
    flag.list('--label-file', 'Read labels from a file of key=value lines', { complete: 'files' }),
    (paths, request) => addLabels(request, readLabelFiles(paths)),
    coveredElsewhere,
  ),
  labels: setting(
    flag.listOf('-l, --label', 'Set a label on the container: key=value', checkLabel),
    (pairs, request) => addLabels(request, pairs),
    ({ Config }) => mapToPairs(Config.Labels).map((pair) => (cut(pair, '=')[1] ? pair : pair.slice(0, -1))),
  ),
  annotations: host.map(
    'Annotations',
    flag.list('--annotation', 'Set an annotation for the OCI runtime: key=value', { since: '1.43', valueName: 'map' }),
  ),
  logDriver: setting(
    flag.string('--log-driver', "Log driver that stores the container's output", {
      complete: LOG_DRIVERS,
      defaultText: "the engine's",
    }),
    (driver, { HostConfig }) => {
      HostConfig.LogConfig.Type = driver ?? '';
    },
    ({ HostConfig: { LogConfig } }) => (LogConfig.Type ? [LogConfig.Type] : []),
  ),
  logOptions: setting(
    flag.list('--log-opt', 'Option for the log driver: key=value', {
      complete: ['max-size=', 'max-file=', 'compress=', 'mode=', 'labels=', 'env=', 'tag='],
    }),
    (pairs, { HostConfig: { LogConfig } }) => {
      if (LogConfig.Type === 'none' && pairs.length > 0) throw new BerthError('invalid logging opts for driver none');
      LogConfig.Config = pairsToMap(pairs);
    },
    ({ HostConfig }) => mapToPairs(HostConfig.LogConfig.Config),
  ),
};
