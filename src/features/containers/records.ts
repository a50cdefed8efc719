import { PromiseCache } from '../../base/concurrency.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import * as system from '../../engine/system.ts';
import type { Container, ContainerConfig, PodmanContainer } from '../../engine/types/container.ts';
import type { Info, ServerVersion } from '../../engine/types/system.ts';
import { formatPlatform, hasUsualVariant, type Platform } from '../../values/platform.ts';
import { chosenConfig, imageNameOf } from './request/chosen.ts';
import { asDockerRecord } from './request/podman-record.ts';

export interface PlatformImage extends images.Image {
  /** Identifies the content for one platform. It stays the same when only another platform of the tag changes. */
  release: string;
  platform: Platform | undefined;
}

/** Everything that the engine reports about how a container was created. */
export interface ContainerOrigin {
  /** The container's inspect record, converted to Docker's form. */
  container: Container;
  /** Undefined when the image is gone. */
  image: PlatformImage | undefined;
  platform: Platform | undefined;
  /** The platform is not the engine's own, so it must be requested explicitly. */
  isForeign: boolean;
  /** The container's Config with only the settings that the user chose. Undefined if those cannot be determined. */
  chosen: ContainerConfig | undefined;
  podman: PodmanContainer | undefined;
}

/** Reads what is needed to recreate containers. It caches the data that many containers share. */
export class RecordReader {
  private readonly infos = new PromiseCache<Info>();
  private readonly versions = new PromiseCache<ServerVersion>();
  private readonly images = new PromiseCache<PlatformImage | undefined>();

  constructor(readonly engine: Engine) {}

  info(): Promise<Info> {
    return this.infos.get('', () => system.info(this.engine));
  }

  version(): Promise<ServerVersion> {
    return this.versions.get('', () => system.version(this.engine));
  }

  /**
   * Returns an image with the defaults for this platform. If the image lacks it, the result has another platform or
   * none.
   */
  image(name: string, platform?: Platform): Promise<PlatformImage | undefined> {
    return this.images.get(`${name} ${platform && formatPlatform(platform)}`, async () => {
      const { engine } = this;
      const whole = (await unlessMissing(images.document(engine, name)))?.value;
      if (!whole) return undefined;
      const hasPlatforms = whole.Descriptor && platform && (await engine.supports('1.49'));
      const own = (hasPlatforms && (await unlessMissing(images.document(engine, name, platform)))?.value) || whole;
      const { Os: os, Architecture: architecture, Variant: variant } = own;
      const found = os && architecture ? { os, architecture, variant } : undefined;
      return { ...whole, Config: own.Config, release: own.Descriptor?.digest ?? whole.Id, platform: found };
    });
  }

  /** Call this after a pull, which may have moved tags to other images. */
  forgetImages(): void {
    this.images.clear();
  }

  async originOf(record: Container): Promise<ContainerOrigin> {
    const version = await this.version();
    const image = await this.imageOf(record);
    const podman = system.isPodman(version) ? await containers.inspectOnPodman(this.engine, record.Id) : undefined;
    const container = podman ? asDockerRecord(record, image?.Config ?? {}, podman) : record;
    const platform = record.ImageManifestDescriptor?.platform ?? image?.platform;
    const isForeign = platform !== undefined && (platform.architecture !== version.Arch || !hasUsualVariant(platform));
    const chosen = chosenConfig(container, image && (image.Config ?? {}));
    return { container, image, platform, isForeign, chosen, podman };
  }

  /** The containerd store drops an index when its tag moves, although the new index may contain the same manifest. */
  private async imageOf(container: Container): Promise<PlatformImage | undefined> {
    const { platform, digest } = container.ImageManifestDescriptor ?? {};
    const own = await this.image(container.Image, platform);
    if (own || !digest) return own;
    const named = await this.image(imageNameOf(container), platform);
    return named?.release === digest ? named : undefined;
  }
}
