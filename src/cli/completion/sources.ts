import { constants } from 'node:os';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import * as images from '../../engine/images.ts';
import * as networks from '../../engine/networks.ts';
import * as plugins from '../../engine/plugins.ts';
import * as stacks from '../../engine/stacks.ts';
import * as swarm from '../../engine/swarm.ts';
import { LIVE_STATES, STOPPED_STATES } from '../../engine/types/container.ts';
import * as volumes from '../../engine/volumes.ts';
import type { CompletionSource } from '../../flags/completion.ts';
import type { FlagSet, FlagValues } from '../../flags/flag.ts';
import type { Io } from '../io.ts';

/** An unresponsive engine must not stall the shell for more than a second, including start-up. */
export const COMPLETION_TIMEOUT_MS = 650;

const CAPABILITIES = `AUDIT_CONTROL AUDIT_READ AUDIT_WRITE BLOCK_SUSPEND BPF CHECKPOINT_RESTORE CHOWN DAC_OVERRIDE DAC_READ_SEARCH FOWNER FSETID IPC_LOCK
  IPC_OWNER KILL LEASE LINUX_IMMUTABLE MAC_ADMIN MAC_OVERRIDE MKNOD NET_ADMIN NET_BIND_SERVICE NET_BROADCAST NET_RAW PERFMON SETFCAP SETGID SETPCAP SETUID
  SYS_ADMIN SYS_BOOT SYS_CHROOT SYS_MODULE SYS_NICE SYS_PACCT SYS_PTRACE SYS_RAWIO SYS_RESOURCE SYS_TIME SYS_TTY_CONFIG SYSLOG WAKE_ALARM`;

const PLATFORMS = `linux/386 linux/amd64 linux/arm linux/arm/v5 linux/arm/v6 linux/arm/v7 linux/arm64 linux/arm64/v8 linux/ppc64le linux/riscv64
  linux/s390x wasip1/wasm windows/amd64`;

const INSPECTED = [
  'configs',
  'containers',
  'images',
  'networks',
  'nodes',
  'plugins',
  'secrets',
  'services',
  'volumes',
] as const;

type Source = (io: Io, flags: FlagValues<FlagSet>) => Promise<readonly string[]> | readonly string[];

function fromEngine(ask: (engine: Engine, flags: FlagValues<FlagSet>) => Promise<readonly string[]>): Source {
  return async (io, flags) =>
    ask((await io.openEngine()).with({ signal: AbortSignal.timeout(COMPLETION_TIMEOUT_MS) }), flags);
}

function containersIn(states: (flags: FlagValues<FlagSet>) => readonly string[] | undefined): Source {
  return fromEngine(async (engine, flags) => {
    const all = await containers.list(engine, { all: true });
    return all.filter(({ State }) => states(flags)?.includes(State) ?? true).map(containers.nameOf);
  });
}

function swarmNames(collection: 'services' | 'secrets' | 'configs'): Source {
  return fromEngine(async (engine) => (await swarm.list(engine, collection)).map(({ Spec, ID }) => Spec.Name ?? ID));
}

function pluginsWhere(isWanted: (plugin: plugins.EnginePlugin) => boolean): Source {
  return fromEngine(async (engine) => (await plugins.list(engine)).filter(isWanted).map(({ Name }) => Name));
}

const removableContainers = containersIn(({ force }) => (force ? undefined : STOPPED_STATES));

const links = fromEngine(async (engine) => {
  const names = (await containers.list(engine, { all: true })).flatMap(({ Names }) => Names ?? []);
  return names.map((name) => name.replace(/^\//, '')).filter((name) => name.includes('/'));
});

async function imageNames(engine: Engine): Promise<string[]> {
  return (await images.list(engine)).flatMap(({ RepoTags }) => RepoTags ?? []).filter((tag) => tag !== '<none>:<none>');
}

async function imagesAndRepositories(engine: Engine): Promise<string[]> {
  const names = await imageNames(engine);
  const repositories = names.map((name) => name.slice(0, name.lastIndexOf(':'))).sort();
  return [...names, ...new Set(repositories.filter((repository, at) => repository === repositories[at + 1]))];
}

const tasks = fromEngine(async (engine) => (await swarm.list(engine, 'tasks')).map(({ ID }) => ID));

function objects(io: Io, flags: FlagValues<FlagSet>): ReturnType<Source> {
  if (flags.type === 'task') return tasks(io, flags);
  const kind = INSPECTED.find((plural) => plural === `${flags.type ?? 'container'}s`);
  return kind ? sources[kind](io, flags) : [];
}

export const sources: Record<Exclude<CompletionSource, 'files' | 'directories'>, Source> = {
  containers: containersIn(() => undefined),
  'running-containers': containersIn(() => LIVE_STATES),
  'paused-containers': containersIn(() => ['paused']),
  'stopped-containers': containersIn(() => STOPPED_STATES),
  'removable-containers': (io, flags) => (flags.link ? links : removableContainers)(io, flags),
  images: fromEngine(imageNames),
  repositories: fromEngine(imagesAndRepositories),
  plugins: pluginsWhere(() => true),
  'enabled-plugins': pluginsWhere(({ Enabled }) => Enabled),
  'disabled-plugins': pluginsWhere(({ Enabled }) => !Enabled),
  objects,
  networks: fromEngine(async (engine) => (await networks.list(engine)).map(({ Name }) => Name)),
  volumes: fromEngine(async (engine) => (await volumes.list(engine)).map(({ Name }) => Name)),
  nodes: fromEngine(async (engine) =>
    (await swarm.list(engine, 'nodes')).map(({ Description, ID }) => Description?.Hostname ?? ID),
  ),
  services: swarmNames('services'),
  stacks: fromEngine(async (engine) => (await stacks.list(engine)).map(({ name }) => name)),
  secrets: swarmNames('secrets'),
  configs: swarmNames('configs'),
  contexts: async (io) => ['default', ...(await io.openContextStore()).list().map(({ Name }) => Name)],
  signals: () => Object.keys(constants.signals).map((name) => name.slice('SIG'.length)),
  capabilities: () => ['ALL', ...CAPABILITIES.split(/\s+/).map((name) => `CAP_${name}`)],
  platforms: () => PLATFORMS.split(/\s+/),
  environment: ({ env }) => Object.keys(env),
};
