import * as containers from '../../engine/containers.ts';
import { unlessRefused } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import type { Container, HostConfig, Mount } from '../../engine/types/container.ts';
import { cleanTarget } from '../../values/mount-target.ts';
import { type HelperHost, hasProcesses, joinMode, usernsModeFor } from '../helpers/namespaces.ts';

/** The mounts and networks that the copy of a stopped container gets. It has no aliases, addresses or published ports. */
export interface Surroundings {
  host: Partial<HostConfig>;
  /** The networks after the first, which an older engine can only connect one by one. */
  moreNetworks: string[];
}

export async function surroundingsOf(host: HelperHost, container: Container): Promise<Surroundings> {
  const [NetworkMode = 'none', ...moreNetworks] = await networksOf(host, container);
  const { Dns, DnsOptions, DnsSearch, ExtraHosts } = container.HostConfig;
  return {
    host: {
      ...{ NetworkMode, Dns, DnsOptions, DnsSearch, ExtraHosts },
      UsernsMode: usernsModeFor(container),
      Mounts: mountsOf(container),
    },
    moreNetworks,
  };
}

/**
 * Each volume is mounted by its name. With VolumesFrom, the engine would delete the anonymous ones with the helper if
 * the container had been removed in the meantime.
 */
function mountsOf({ Mounts, HostConfig }: Container): Mount[] {
  return (Mounts ?? []).flatMap(({ Type, Name, Source, Destination: Target, RW }): Mount | [] => {
    const declared = HostConfig.Mounts?.find((mount) => cleanTarget(mount.Target ?? '') === cleanTarget(Target));
    const ReadOnly = RW === false;
    if (Type === 'bind') return { Type, Source, Target, ReadOnly };
    if (Type !== 'volume') return declared ?? [];
    const VolumeOptions = { NoCopy: true, Subpath: declared?.VolumeOptions?.Subpath };
    return { Type, Source: Name, Target, ReadOnly, VolumeOptions };
  });
}

/** Leaves out the networks that no longer exist or cannot be joined, which may be why the container does not start. */
async function networksOf(host: HelperHost, { HostConfig, NetworkSettings }: Container): Promise<string[]> {
  const { NetworkMode } = HostConfig;
  if (NetworkMode === 'host' || NetworkMode === 'none') return [NetworkMode];
  if (NetworkMode.startsWith('container:')) {
    const owner = await unlessRefused(containers.inspect(host.engine, NetworkMode.slice('container:'.length)));
    return owner && hasProcesses(owner) ? [joinMode(host, owner, 'net')] : [];
  }
  const existing = await networks.list(host.engine);
  const canJoin = (name: string): boolean =>
    existing.some(({ Name, Id, Scope, Attachable }) => [Name, Id].includes(name) && (Scope !== 'swarm' || Attachable));
  // Podman's list calls its default network "bridge", and its records call it "podman".
  const names = Object.keys(NetworkSettings.Networks ?? {});
  return names.map((name) => (host.isPodman && name === 'podman' ? 'bridge' : name)).filter(canJoin);
}
