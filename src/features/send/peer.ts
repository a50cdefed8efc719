import { isVersionAtLeast } from '../../base/version.ts';
import type { Engine } from '../../engine/engine.ts';
import * as system from '../../engine/system.ts';
import type { Platform } from '../../values/platform.ts';

/**
 * The classic store and Podman identify an image by its config, and a layer by its uncompressed content. The containerd
 * store identifies an image by its manifest or index, and a layer by its bytes as they were stored.
 */
export type ImageStore = 'classic' | 'containerd' | 'podman';

/** The source or the target of a send. */
export interface Peer {
  engine: Engine;
  store: ImageStore;
  platform: Platform;
  /** Whether `save` writes an OCI layout. Docker has done so since Engine 25. */
  savesOciLayout: boolean;
  /** Docker has loaded zstd archives since Engine 23. */
  readsZstd: boolean;
}

export async function describePeer(engine: Engine): Promise<Peer> {
  const version = await system.version(engine);
  const platform = { os: version.Os, architecture: version.Arch };
  if (system.isPodman(version)) return { engine, store: 'podman', platform, savesOciLayout: false, readsZstd: true };
  const info = await system.info(engine);
  const store = system.usesContainerdStore(info) ? 'containerd' : 'classic';
  // Go's "arm" covers several variants. The kernel's name for the machine, such as armv6l, tells them apart.
  const variant = version.Arch === 'arm' ? /^arm(v[5-7])/.exec(String(info.Architecture))?.[1] : undefined;
  return {
    engine,
    store,
    platform: { ...platform, variant },
    savesOciLayout: store === 'containerd' || isVersionAtLeast(version.ApiVersion, '1.44'),
    readsZstd: isVersionAtLeast(version.ApiVersion, '1.42'),
  };
}
