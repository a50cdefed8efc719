import type { Container, CreateRequest, Mount, MountPoint } from '../../../engine/types/container.ts';
import { cleanTarget } from '../../../values/mount-target.ts';

export function volumeMounts({ Mounts }: Pick<Container, 'Mounts'>): (MountPoint & { Name: string })[] {
  return (Mounts ?? []).flatMap(({ Name, ...mount }) => (mount.Type === 'volume' && Name ? [{ ...mount, Name }] : []));
}

/** The engine names an anonymous volume as it does a container's ID. */
export function isGeneratedName(name: string | undefined): boolean {
  return /^[\da-f]{64}$/.test(name ?? '');
}

/** The path in the container of "[SOURCE:]PATH[:OPTIONS]". A letter with a colon and a backslash is a Windows drive. */
export function targetOfVolume(spec: string): string {
  const [first = '', second] = spec.match(/(?:[a-z]:\\)?[^:]+/gi) ?? [];
  return cleanTarget(second ?? first);
}

/** The paths for which the request says what is mounted there, as opposed to leaving the engine to create a volume. */
export function namedSources({ HostConfig: { Binds, Mounts = [], Tmpfs } }: CreateRequest): Set<string> {
  return new Set([
    ...(Binds ?? []).map(targetOfVolume),
    ...Mounts.filter((mount) => !isAnonymous(mount)).map(({ Target = '' }) => cleanTarget(Target)),
    ...Object.keys(Tmpfs ?? {}).map(cleanTarget),
  ]);
}

/** The paths at which the request asks for a new anonymous volume. */
export function anonymousTargets({ Config, HostConfig: { Mounts = [] } }: CreateRequest): string[] {
  return [...Object.keys(Config.Volumes ?? {}), ...Mounts.filter(isAnonymous).map(({ Target = '' }) => Target)].map(
    cleanTarget,
  );
}

function isAnonymous({ Type, Source }: Mount): boolean {
  return Type === 'volume' && !Source;
}

/** Has the request mount these very volumes and host paths, wherever it names no other source. */
export function keepMounts(request: CreateRequest, mounted: readonly MountPoint[]): void {
  const { HostConfig } = request;
  const named = namedSources(request);
  for (const { Type, Name, Source: hostPath, Destination, RW } of mounted) {
    if (named.has(cleanTarget(Destination)) || (Type !== 'volume' && Type !== 'bind')) continue;
    const mounts = HostConfig.Mounts ?? [];
    const Source = Type === 'volume' ? Name : hostPath;
    const declared = mounts.find(({ Target = '' }) => cleanTarget(Target) === cleanTarget(Destination));
    HostConfig.Mounts = declared
      ? mounts.map((mount) => (mount === declared ? { ...mount, Source } : mount))
      : [...mounts, { Type, Source, Target: Destination, ReadOnly: RW === false || undefined }];
  }
}
