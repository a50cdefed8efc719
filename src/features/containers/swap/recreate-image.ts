import { BerthError, messageOf } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { wantsContentTrust } from '../../../cli/trust.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing } from '../../../engine/errors.ts';
import * as images from '../../../engine/images.ts';
import * as system from '../../../engine/system.ts';
import type { Config, Container } from '../../../engine/types/container.ts';
import { HeldText } from '../../../streams/progress.ts';
import { formatPlatform, parsePlatform } from '../../../values/platform.ts';
import {
  formatReference,
  isImageId,
  parseReference,
  type Reference,
  withDefaultTag,
} from '../../../values/reference.ts';
import { authFor } from '../../registry/logins.ts';
import { pullImage } from '../../registry/pull.ts';

export interface ImageRecord {
  Id: string;
  Config: Partial<Config> | null;
  RepoDigests?: string[] | null;
  Os?: string;
  Architecture?: string;
  Variant?: string;
}

export interface ImageWishes {
  image?: string;
  pull?: 'always' | 'missing' | 'never';
  platform?: string;
  quiet: boolean;
  dryRun: boolean;
  disableContentTrust?: boolean;
  /** The containers were not named, so an image that was built here and is in no registry is no failure. */
  isSelection: boolean;
}

export interface ChosenImage {
  name: string;
  /** Undefined in a dry run, for an image that would have to be pulled. */
  id: string | undefined;
  platform: string | undefined;
}

export async function inspectImage(engine: Engine, name: string): Promise<ImageRecord | undefined> {
  return (await unlessMissing(images.document(engine, name)))?.value;
}

/** Finds the image for each new container, and pulls each name once, however many containers have it. */
export class ImageChooser {
  private readonly pulls = new Map<string, Promise<void>>();

  constructor(
    private readonly io: Io,
    private readonly engine: Engine,
    private readonly wishes: ImageWishes,
  ) {}

  async choose(container: Container, oldImage: ImageRecord | undefined): Promise<ChosenImage> {
    const { engine, wishes } = this;
    const name = wishes.image ?? container.Config.Image;
    const platform = wishes.platform
      ? formatPlatform(parsePlatform(wishes.platform))
      : await this.foreignPlatform(container, oldImage);
    const local = await inspectImage(engine, name);
    const isId = isImageId(name) || local?.Id.replace('sha256:', '').startsWith(name.replace('sha256:', ''));
    const mustBeSigned = !isId && !name.includes('@') && wantsContentTrust(this.io, wishes.disableContentTrust);
    // The image that the container already runs needs no signature to stay.
    const mayUseLocal = !mustBeSigned || local?.Id === container.Image;
    if (isId || (mayUseLocal && !this.needsPull(local, platform))) {
      if (!local) throw new BerthError(`No such image: ${name}`);
      return { name, id: local.Id, platform };
    }
    try {
      const id = await (mustBeSigned ? this.fetchSigned(name, platform, local) : this.fetch(name, platform, local));
      return { name, platform, id };
    } catch (error) {
      const isHomeMade = local && !local.RepoDigests?.length;
      if (!wishes.isSelection || !isHomeMade || !mayUseLocal || engine.signal.aborted) throw error;
      this.io.stderr.line(`${name} was built or loaded here, and could not be pulled: ${messageOf(error)}`);
      return { name, id: local.Id, platform };
    }
  }

  private needsPull(local: ImageRecord | undefined, platform: string | undefined): boolean {
    const { wishes } = this;
    const fits = local && (!wishes.platform || platform?.startsWith(`${local.Os}/${local.Architecture}`));
    return wishes.pull === 'always' || (wishes.pull !== 'never' && !fits);
  }

  /** Resolves to the ID that the name has afterwards. A dry run only asks the registry whether that would change. */
  private async fetch(
    name: string,
    platform: string | undefined,
    local: ImageRecord | undefined,
  ): Promise<string | undefined> {
    const { io, engine, wishes } = this;
    const reference = withDefaultTag(parseReference(name));
    if (wishes.dryRun) {
      const { Descriptor } = await images.distribution(
        engine,
        formatReference(reference),
        await authFor(io, reference.domain),
      );
      return local?.RepoDigests?.some((known) => known.endsWith(Descriptor.digest)) ? local.Id : undefined;
    }
    await this.pullOnce(reference, platform);
    return (await images.document(engine, name)).value.Id;
  }

  /** Moves the tag to the signed image. The container keeps the tag as its image's name, to follow later releases. */
  private async fetchSigned(
    name: string,
    platform: string | undefined,
    tagged: ImageRecord | undefined,
  ): Promise<string | undefined> {
    const { io, engine, wishes } = this;
    const { signedImage, pinnedName, tagSigned } = await import('../../registry/trust/signed.ts');
    const signed = await signedImage(io, withDefaultTag(parseReference(name)));
    const local = await inspectImage(engine, pinnedName(signed));
    if (!local && wishes.pull === 'never') throw new BerthError(`No such image: ${pinnedName(signed)}`);
    if (wishes.dryRun) return local?.Id;
    if (this.needsPull(local, platform)) await this.pullOnce(signed, platform);
    const { Id } = (await images.document(engine, pinnedName(signed))).value;
    if (Id !== tagged?.Id) await tagSigned(io, engine, signed);
    return Id;
  }

  private async pullOnce(reference: Reference, platform: string | undefined): Promise<void> {
    const { io, engine, wishes } = this;
    const key = `${formatReference(reference)} ${platform}`;
    // Off a terminal, as under cron, the progress of a pull that finds nothing new is only noise.
    const output = wishes.quiet || !io.stderr.isTerminal ? new HeldText() : io.stderr;
    if (!this.pulls.has(key)) this.pulls.set(key, pullImage(io, engine, reference, platform, output));
    await this.pulls.get(key);
  }

  /** A container that runs under emulation stays on its platform. */
  private async foreignPlatform(container: Container, image: ImageRecord | undefined): Promise<string | undefined> {
    const { os, architecture, variant } = container.ImageManifestDescriptor?.platform ?? {
      os: image?.Os,
      architecture: image?.Architecture,
      variant: image?.Variant,
    };
    const isForeign = os && architecture && architecture !== (await system.version(this.engine)).Arch;
    return isForeign ? formatPlatform({ os, architecture, variant }) : undefined;
  }
}
