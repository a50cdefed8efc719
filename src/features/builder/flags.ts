import type { Environment } from '../../base/environment.ts';
import { stringifyJson } from '../../base/json.ts';
import { cut } from '../../base/text.ts';
import { trustFlag } from '../../cli/trust.ts';
import type { Call } from '../../engine/call.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { platformFlag } from '../../flags/platform-flag.ts';
import { pairsToMap } from '../../values/pairs.ts';
import { parseReference } from '../../values/reference.ts';
import { networkSettings } from '../containers/request/network.ts';
import { mergeUlimits } from '../containers/request/parse/limits.ts';
import { checkLabel, checkVariable, completeVariable } from '../containers/request/parse/variables.ts';
import { resourceSettings } from '../containers/request/resources.ts';

const { cpuPeriod, cpuQuota, cpuShares, cpusetCpus, cpusetMems, memory, memorySwap, shmSize, ulimits, cgroupParent } =
  resourceSettings;

function checkTag(text: string): string {
  parseReference(text);
  return text;
}

export const buildFlags = {
  ...{ cpuPeriod, cpuQuota, cpuShares, cpusetCpus, cpusetMems, memory, memorySwap, shmSize, ulimits, cgroupParent },
  extraHosts: networkSettings.extraHosts,
  buildArgs: flag.listOf(
    '--build-arg',
    'Set a Dockerfile ARG: NAME=value, or NAME to take it from the environment',
    checkVariable,
    {
      complete: 'environment',
    },
  ),
  cacheFrom: flag.commaList('--cache-from', 'Images whose layers may be reused', { complete: 'images' }),
  compress: flag.boolean('--compress', 'Compress the build context with gzip'),
  disableContentTrust: trustFlag,
  file: flag.string('-f, --file', 'Path of the Dockerfile, or - for stdin', {
    complete: 'files',
    defaultText: 'PATH/Dockerfile',
  }),
  forceRm: flag.boolean('--force-rm', 'Remove intermediate containers even when the build fails'),
  rm: flag.boolean('--rm', 'Remove intermediate containers when the build succeeds', { default: true }),
  iidFile: flag.string('--iidfile', "Write the image's ID to this file", { complete: 'files' }),
  isolation: flag.string('--isolation', 'Isolation of build containers on Windows: process or hyperv'),
  labels: flag.listOf('--label', 'Set a label on the image: key=value', checkLabel),
  listContext: flag.boolean('--list-context', 'List the files that would be sent, with their sizes, without building', {
    own: true,
  }),
  network: flag.string('--network', 'Network that RUN steps use', {
    default: 'default',
    since: '1.25',
    complete: 'networks',
  }),
  noCache: flag.boolean('--no-cache', 'Run every step again, without the build cache'),
  platform: platformFlag('Platform to build for', '1.38'),
  pull: flag.boolean('--pull', 'Pull newer versions of the base images first'),
  quiet: flag.boolean('-q, --quiet', "Print only the image's ID, unless the build fails"),
  securityOptions: flag.commaList('--security-opt', 'Security option for build containers'),
  squash: flag.boolean('--squash', 'Merge the new layers into one', { experimental: true, since: '1.25' }),
  tags: flag.listOf('-t, --tag', 'Name and tag for the image: NAME[:TAG]', checkTag, { complete: 'images' }),
  target: flag.string('--target', 'Build stage to stop after'),
};

/** The parameters of the engine's build call. */
export function buildQuery(
  flags: FlagValues<typeof buildFlags>,
  dockerfile: string | undefined,
  env: Environment,
  proxies: readonly string[],
): Call['query'] {
  const buildArgs = [...proxies, ...flags.buildArgs].map((pair) => cut(completeVariable(pair, env), '='));
  return {
    dockerfile,
    t: flags.tags,
    q: flags.quiet,
    nocache: flags.noCache,
    pull: flags.pull,
    rm: flags.rm ? 1 : 0,
    forcerm: flags.forceRm,
    squash: flags.squash,
    target: flags.target,
    platform: (flags.platform ?? env.DOCKER_DEFAULT_PLATFORM)?.toLowerCase(),
    networkmode: flags.network === 'default' ? undefined : flags.network,
    extrahosts: flags.extraHosts,
    securityopt: flags.securityOptions,
    isolation: flags.isolation,
    cgroupparent: flags.cgroupParent,
    cpuperiod: flags.cpuPeriod,
    cpuquota: flags.cpuQuota,
    cpushares: flags.cpuShares,
    cpusetcpus: flags.cpusetCpus,
    cpusetmems: flags.cpusetMems,
    memory: flags.memory,
    memswap: flags.memorySwap,
    shmsize: flags.shmSize,
    ulimits: stringifyJson(mergeUlimits(flags.ulimits)),
    buildargs: JSON.stringify(Object.fromEntries(buildArgs.map(([name, value]) => [name, value ?? null]))),
    labels: JSON.stringify(pairsToMap(flags.labels)),
    cachefrom: JSON.stringify(flags.cacheFrom),
    version: '1',
  };
}
