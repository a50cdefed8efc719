import type { Engine } from '../../engine/engine.ts';
import { EngineError } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import type { RegistryAuth } from '../../engine/types/registry.ts';
import type { ContainerSpec, NodePlatform, TaskSpec } from '../../engine/types/service-spec.ts';

/** Pins the image to its digest, so that every node runs the same image. Resolves to a warning if the lookup fails. */
export async function pinImage(
  engine: Engine,
  task: TaskSpec,
  container: ContainerSpec,
  auth: RegistryAuth,
): Promise<string[]> {
  const { Image: image } = container;
  try {
    const { Descriptor, Platforms } = await images.distribution(engine, image, auth);
    if (!image.includes('@')) container.Image = `${image}@${Descriptor.digest}`;
    // Nodes report 32-bit ARM under other names, so that architecture is left unspecified.
    const platforms = (Platforms ?? []).map(
      ({ architecture, os }): NodePlatform => ({
        Architecture: architecture.toLowerCase() === 'arm' ? '' : architecture,
        OS: os,
      }),
    );
    if (platforms.length > 0) task.Placement = { ...task.Placement, Platforms: platforms };
    return [];
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    return [
      `image ${image} could not be accessed on a registry to record\nits digest. Each node will access ${image} independently,\npossibly leading to different nodes running different\nversions of the image.\n`,
    ];
  }
}
