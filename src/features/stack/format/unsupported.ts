import { compareText } from '../../../base/text.ts';
import { entriesOf, follow, LocatedError, type YamlNode } from '../yaml/node.ts';
import type { Notices } from './shape.ts';

// This file lists the service keys that Compose supports but a swarm does not.

const CPU_ADVICE = "A swarm limits a task's CPU time with deploy.resources.limits.cpus.";
const MEMORY_ADVICE = "A swarm limits a task's memory with deploy.resources.limits.memory.";

const FORBIDDEN = new Map([
  ['extends', 'A stack cannot inherit from another service. Use a YAML anchor, or merge several files with -c.'],
  ['volume_driver', "Each volume has its own driver. Give it as `driver` in the volume's entry under `volumes`."],
  ['volumes_from', "A task cannot use another container's mounts. Mount the same named volume in both services."],
  ...['cpu_quota', 'cpu_shares', 'cpuset'].map((key) => [key, CPU_ADVICE] as const),
  ...['mem_limit', 'memswap_limit'].map((key) => [key, MEMORY_ADVICE] as const),
]);

const DEPRECATED = new Map([
  ['container_name', 'The swarm names each container after its service and task.'],
  ['expose', 'All ports are already open to the services that share a network. Use `ports` to publish one.'],
]);

const UNSUPPORTED =
  `build cgroup_parent cgroupns_mode devices domainname external_links ipc links mac_address network_mode
  pid privileged restart security_opt shm_size userns_mode`.split(/\s+/);

/** docker accepts these keys silently, but does not send them to the engine. */
const WITHOUT_EFFECT = ['depends_on', 'oom_score_adj', 'tmpfs'];

/** Returns the keys that at least one service uses, sorted, each with one place where it is used. */
function used(files: readonly YamlNode[], keys: Iterable<string>): [string, YamlNode][] {
  const services = files.flatMap((file) => [...entriesOf(entriesOf(file).get('services')).values()]);
  return [...keys].sort(compareText).flatMap((key): [string, YamlNode][] => {
    const service = services.find((candidate) => entriesOf(candidate).has(key));
    return service ? [[key, follow(service, [key])]] : [];
  });
}

function explained(found: readonly [string, YamlNode][], advice: ReadonlyMap<string, string>): string {
  return found.map(([key]) => `${key}: ${advice.get(key)}`).join('\n\n');
}

export function refuseForbiddenKeys(file: YamlNode, headline: string): void {
  const found = used([file], FORBIDDEN.keys());
  if (found[0]) throw new LocatedError(found[0][1], `${headline}:\n\n${explained(found, FORBIDDEN)}\n`);
}

/** Returns the paragraphs that describe the keys which a deployment ignores. */
export function describeIgnoredKeys(files: readonly YamlNode[], notices: Notices): string[] {
  for (const [key, { file, line }] of used(files, WITHOUT_EFFECT))
    notices.hint(`${file}:${line}: ${key} has no effect in a stack`);
  const unsupported = used(files, UNSUPPORTED).map(([key]) => key);
  const deprecated = explained(used(files, DEPRECATED.keys()), DEPRECATED);
  return [
    ...(unsupported.length > 0 ? [`Ignoring unsupported options: ${unsupported.join(', ')}`] : []),
    ...(deprecated ? [`Ignoring deprecated options:\n\n${deprecated}`] : []),
  ];
}
