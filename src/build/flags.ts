import type { Environment } from '../base/environment.ts';
import { stringifyJson } from '../base/json.ts';
import { cut } from '../base/text.ts';
import { trustFlag } from '../cli/trust.ts';
import type { Call } from '../engine/call.ts';
import { type FlagValues, flag } from '../flags/flag.ts';
import { platformFlag } from '../flags/platform-flag.ts';
import { networkSettings } from '../spec/container/network.ts';
import { resourceSettings } from '../spec/container/resources.ts';
import { mergeUlimits } from '../spec/parse/limits.ts';
import { checkLabel, checkVariable, completeVariable } from '../spec/parse/variables.ts';
import { pairsToMap } from '../values/pairs.ts';
import { parseReference } from '../values/reference.ts';

const { cpuPeriod, cpuQuota, cpuShares, cpusetCpus, cpusetMems, memory, memorySwap, shmSize, ulimits, cgroupParent } =
  resourceSettings;

function checkTag(text: string): string {
  parseReference(text);
  return text;
}

export const buildFlags = {
  ...{ cpuPeriod, cpuQuota, cpuShares, cpusetCpus, cpusetMems, memory, memorySwap, shmSize, ulimits, cgroupParent },
  extraHosts: networkSettings.extraHosts,
  buildArgs: flag.listOf('--build-arg', 'Value for an ARG: NAME=value, or NAME to pass ours on', checkVariable, {
    complete: 'environment',
  }),
  cacheFrom: flag.commaList('--cache-from', 'Images whose layers may be reused', { complete: 'images' }),
  compress: flag.boolean('--compress', 'Send the context gzipped'),
  disableContentTrust: trustFlag,
  file: flag.string('-f, --file', 'The Dockerfile, or - for stdin (default PATH/Dockerfile)', { complete: 'files' }),
  forceRm: flag.boolean('--force-rm', 'Remove the containers of the steps even when one fails'),
  rm: flag.boolean('--rm', 'Remove the containers of the steps when all went well', { default: true }),
  iidFile: flag.string('--iidfile', "Write the image's ID to this file", { complete: 'files' }),
  isolation: flag.string('--isolation', 'How Windows isolates the steps: process or hyperv'),
  labels: flag.listOf('--label', 'Put a label on the image: key=value', checkLabel),
  network: flag.string('--network', 'Network that RUN steps join', {
    default: 'default',
    since: '1.25',
    complete: 'networks',
  }),
  noCache: flag.boolean('--no-cache', 'Run every step anew'),
  platform: platformFlag('Platform to build for', '1.38'),
  pull: flag.boolean('--pull', 'Look for a newer base image first'),
  quiet: flag.boolean('-q, --quiet', "Print only the image's ID, unless the build fails"),
  securityOptions: flag.commaList('--security-opt', 'Confinement option for the steps'),
  squash: flag.boolean('--squash', 'Merge the new layers into one', { experimental: true, since: '1.25' }),
  tags: flag.listOf('-t, --tag', 'Name for the image: NAME[:TAG]', checkTag, { complete: 'images' }),
  target: flag.string('--target', 'Stage to stop after'),
};

/** The parameters of the engine's build call. --quiet is not one: the engine would then withhold the image's ID. */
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
