import { splitWords } from '../../../base/shell.ts';
import { compareText, cut } from '../../../base/text.ts';
import { readPairsFile } from '../../containers/request/parse/variables.ts';
import { variable } from '../interpolate.ts';
import { follow, warningAt, withLocation, type YamlNode } from '../yaml/node.ts';
import {
  driverOptions,
  keyedBy,
  labels,
  list,
  logOptions,
  mapping,
  named,
  optionalText,
  record,
  textOrTexts,
  texts,
  uniqueList,
  uniqueTexts,
  variables,
} from './collections.ts';
import { deploy } from './deploy.ts';
import { fromDirectory, mounts } from './mounts.ts';
import { ports } from './ports.ts';
import { boolean, count, duration, integer, literalBoolean, looseText, nothing, text, UINT32 } from './scalars.ts';
import {
  converted,
  dropped,
  either,
  explicit,
  type ReadContext,
  refined,
  type Shape,
  since,
  type ValueOf,
  withoutEffect,
  withShortForm,
} from './shape.ts';

const commandLine: Shape<string[]> = {
  ...withShortForm(converted(text, splitWords), texts),
  merge: (base, override) => (override.length > 0 ? override : base),
};

function withAddresses(items: string[], node: YamlNode, { notices }: ReadContext): string[] {
  for (const name of items.filter((item) => !item.includes(':')))
    notices.hint(warningAt(node, `gives no address for ${name}, so that entry is left out`));
  return items.filter((item) => item.includes(':'));
}

/** A list of "name:address" entries. An entry that has no address is omitted. */
const hosts: Shape<string[]> = {
  ...texts,
  ...converted(
    either(
      converted(mapping(optionalText), (entries) =>
        [...entries].map(([name, address]) => (address === null ? name : `${name}:${address}`)).sort(compareText),
      ),
      converted(uniqueTexts, (items) => items.map((item) => item.replace('=', ':'))),
    ),
    (items, node, reading) =>
      withAddresses(items, node, reading).map((item) => item.replace(/^([^:]*):\[(.+)\]$/s, '$1:$2')),
  ),
};

const build = withShortForm(
  converted(text, (context) => ({ context })),
  record(
    {
      context: text,
      dockerfile: text,
      args: variables,
      labels: since(3, labels),
      cache_from: since(2, uniqueTexts),
      extra_hosts: since(9, hosts),
      network: since(4, text),
      target: since(4, text),
      shm_size: since(5, dropped(looseText)),
    },
    { openSince: 11 },
  ),
);

const grant = withShortForm(
  converted(text, (source) => ({ source })),
  record(
    { source: text, target: text, uid: text, gid: text, mode: explicit(integer({ ...UINT32, truncates: true })) },
    { openSince: 0 },
  ),
);

/** A secret or a config that a service gets as a file. */
export type Grant = ValueOf<typeof grant>;

const grants = keyedBy(({ source }: Grant) => source ?? '', list(grant));

const healthcheck = record({
  test: withShortForm(
    converted(text, (script) => ['CMD-SHELL', script]),
    texts,
  ),
  timeout: explicit(duration),
  interval: explicit(duration),
  retries: count({ truncates: true }),
  start_period: since(4, explicit(duration)),
  start_interval: since(12, explicit(duration)),
  disable: boolean,
});

const logSettings = explicit(record({ driver: text, options: logOptions }));

const logging: typeof logSettings = {
  ...logSettings,
  merge(base, override) {
    if (base.driver && override.driver && base.driver !== override.driver) return override;
    // docker merges a later file's options only if the earlier file also has options.
    return logSettings.merge(base, base.options ? override : { driver: override.driver });
  },
};

const endpoint = record({
  aliases: uniqueTexts,
  driver_opts: since(13, driverOptions),
  ipv4_address: withoutEffect(text),
  ipv6_address: withoutEffect(text),
});

const attachment: Shape<ValueOf<typeof endpoint> | null> = {
  ...either<ValueOf<typeof endpoint> | null>(endpoint, nothing),
  merge: (base, override) =>
    base && override
      ? { ...endpoint.merge(base, override), aliases: override.aliases, driver_opts: base.driver_opts }
      : (base ?? override),
  print: (value) => value && endpoint.print(value),
  isBlank: () => false,
};

const networks = withShortForm(
  converted(uniqueTexts, (names) => new Map(names.map((name) => [name, null]))),
  named(attachment),
);

const limit = integer();
const softAndHard = record({ soft: limit, hard: limit }, { required: ['soft', 'hard'] });

/** A single number sets both limits. */
const ulimit: Shape<ValueOf<typeof limit | typeof softAndHard>> = {
  ...either<ValueOf<typeof limit | typeof softAndHard>>(limit, softAndHard),
  merge: (_, override) => override,
  print: (value) => (typeof value === 'object' ? softAndHard.print(value) : value ? limit.print(value) : new Map()),
  isBlank: () => false,
};

const keys = record(
  {
    build,
    cap_add: uniqueTexts,
    cap_drop: uniqueTexts,
    cgroupns_mode: since(9, text),
    cgroup_parent: text,
    command: commandLine,
    configs: since(3, grants),
    container_name: text,
    credential_spec: since(3, record({ config: since(8, text), file: text, registry: text })),
    depends_on: uniqueTexts,
    deploy,
    devices: uniqueTexts,
    dns: textOrTexts,
    dns_search: textOrTexts,
    domainname: text,
    entrypoint: commandLine,
    environment: variables,
    env_file: textOrTexts,
    expose: uniqueList({ ...text, ...looseText }),
    external_links: uniqueTexts,
    extra_hosts: hosts,
    hostname: text,
    healthcheck: explicit(healthcheck),
    image: text,
    init: since(7, explicit(literalBoolean)),
    ipc: text,
    isolation: since(5, text),
    labels,
    links: uniqueTexts,
    logging,
    mac_address: text,
    network_mode: text,
    networks,
    pid: { ...optionalText, ...either<string | null>(text, nothing) },
    ports,
    privileged: boolean,
    read_only: boolean,
    restart: text,
    secrets: since(1, grants),
    security_opt: uniqueTexts,
    shm_size: text,
    stdin_open: boolean,
    stop_grace_period: explicit(duration),
    stop_signal: text,
    sysctls: labels,
    tmpfs: textOrTexts,
    tty: boolean,
    ulimits: mapping(ulimit),
    user: text,
    oom_score_adj: since(13, dropped(integer())),
    userns_mode: text,
    volumes: mounts,
    working_dir: text,
  },
  { extensionsSince: 7 },
);

export type StackService = ValueOf<typeof keys>;

/**
 * `environment` overrides `env_file`. A variable that is empty or has no value takes its value from our environment.
 */
function withWholeEnvironment(given: StackService, node: YamlNode, reading: ReadContext): StackService {
  const fromFiles = (given.env_file ?? []).flatMap((file, at) =>
    withLocation(follow(node, ['env_file', at]), () => readPairsFile(fromDirectory(file, reading), reading.env)),
  );
  const all = [...fromFiles.map((pair) => cut(pair, '=')), ...(given.environment ?? [])];
  const environment = new Map(
    all.map(([name, value]) => [name, value || (variable(reading.env, name) ?? value ?? null)]),
  );
  return { ...given, environment };
}

export const service = refined(keys, withWholeEnvironment);
