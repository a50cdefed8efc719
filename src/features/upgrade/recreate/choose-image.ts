import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { wantsContentTrust } from '../../../cli/trust.ts';
import * as images from '../../../engine/images.ts';
import { HeldText } from '../../../streams/progress.ts';
import { formatPlatform, isSamePlatform, type Platform, parsePlatform } from '../../../values/platform.ts';
import {
  formatReference,
  isImageId,
  parseReference,
  type Reference,
  withDefaultTag,
} from '../../../values/reference.ts';
import type { ContainerOrigin, PlatformImage, RecordReader } from '../../containers/records.ts';
import { imageNameOf } from '../../containers/request/chosen.ts';
import { authFor } from '../../registry/logins.ts';
import { pullImage } from '../../registry/pull.ts';
import { type ChosenImage, runningImage } from '../copy.ts';
import { isTransient } from '../swap/client.ts';
import { reasonToLeave } from './image-source.ts';
import type { RecreateOptions } from './options.ts';

export interface ImageChoice extends ChosenImage {
  /** Why it was not pulled, although a pull was asked for. */
  note?: string;
}

/** An image's name, and the platform that it should have. */
interface WantedImage {
  name: string;
  platform: Platform | undefined;
  /** The platform as the engine is told it, unless it is the engine's own. */
  platformText: string | undefined;
}

/** Finds the image for each new container, and pulls each name once, however many containers have it. */
export class ImageChooser {
  private readonly pulls = new Map<string, Promise<void>>();
  private readonly notes = new Map<string, Promise<string | undefined>>();
  private readonly remoteDigests = new Map<string, Promise<string>>();

  constructor(
    private readonly io: Io,
    private readonly records: RecordReader,
    private readonly options: RecreateOptions,
  ) {}

  async choose(origin: ContainerOrigin): Promise<ImageChoice> {
    const { records, options } = this;
    const wanted = this.wantedFor(origin);
    const { name, platformText: platform } = wanted;
    const local = await records.image(name, wanted.platform);
    const isId = isImageId(name) || local?.Id.replace('sha256:', '').startsWith(name.replace('sha256:', ''));
    const mustBeSigned = !isId && !name.includes('@') && wantsContentTrust(this.io, options.disableContentTrust);
    // The image that the container already runs needs no signature to stay.
    const mayUseLocal = !mustBeSigned || local?.Id === origin.container.Image;
    if (isId || (mayUseLocal && !this.needsPull(local, wanted)))
      return { name, platform, image: requireFit(local, wanted) };

    const reference = withDefaultTag(parseReference(name));
    const atStake = local ?? (options.image ? undefined : origin.image);
    if (options.isSelection && atStake && !reference.digest && (mayUseLocal || !local)) {
      const note = await once(this.notes, `${name} ${atStake.Id}`, () =>
        reasonToLeave(this.io, records, atStake, reference),
      );
      const own =
        note && (local ? { name, platform, image: requireFit(local, wanted) } : await runningImage(records, origin));
      if (own) return { ...own, note };
    }
    const image = await (mustBeSigned
      ? this.fetchSigned(reference, wanted, local)
      : this.fetch(reference, wanted, local));
    return { name, platform, image };
  }

  /** A container stays on its platform. With --image, one on the engine's own platform takes what that name holds. */
  private wantedFor({ container, platform: own, isForeign }: ContainerOrigin): WantedImage {
    const { options } = this;
    const asked = options.platform ? parsePlatform(options.platform) : isForeign ? own : undefined;
    return {
      name: options.image ?? imageNameOf(container),
      platform: asked ?? (options.image ? undefined : own),
      platformText: asked && formatPlatform(asked),
    };
  }

  private needsPull(local: PlatformImage | undefined, wanted: WantedImage): boolean {
    const { pull } = this.options;
    return pull === 'always' || (pull !== 'never' && !(local && fits(local, wanted)));
  }

  /** Resolves to the image that the name has afterwards. A dry run only asks the registry whether that would change. */
  private async fetch(
    reference: Reference,
    wanted: WantedImage,
    local: PlatformImage | undefined,
  ): Promise<PlatformImage | undefined> {
    const { io, records, options } = this;
    if (options.dryRun) {
      const name = formatReference(reference);
      const digest = await once(this.remoteDigests, name, async () => {
        const { Descriptor } = await images.distribution(records.engine, name, await authFor(io, reference.domain));
        return Descriptor.digest;
      });
      return local?.RepoDigests?.some((known) => known.endsWith(digest)) && fits(local, wanted) ? local : undefined;
    }
    await this.pullOnce(reference, wanted.platformText);
    return requireFit(await records.image(wanted.name, wanted.platform), wanted);
  }

  /** Moves the tag to the signed image. The container keeps the tag as its image's name, to follow later releases. */
  private async fetchSigned(
    reference: Reference,
    wanted: WantedImage,
    tagged: PlatformImage | undefined,
  ): Promise<PlatformImage | undefined> {
    const { io, records, options } = this;
    const { signedImage, pinnedName, tagSigned } = await import('../../registry/trust/signed.ts');
    const signed = await signedImage(io, reference);
    const pinned = { ...wanted, name: pinnedName(signed) };
    const local = await records.image(pinned.name, wanted.platform);
    if (!local && options.pull === 'never') throw new BerthError(`No such image: ${pinned.name}`);
    if (options.dryRun) return local;
    if (this.needsPull(local, wanted)) await this.pullOnce(signed, wanted.platformText);
    const image = requireFit(await records.image(pinned.name, wanted.platform), pinned);
    if (image.Id !== tagged?.Id) await tagSigned(io, records.engine, signed).finally(() => records.forgetImages());
    return image;
  }

  private pullOnce(reference: Reference, platform: string | undefined): Promise<void> {
    const { io, records, options } = this;
    // Off a terminal, as under cron, the progress of a pull that finds nothing new is only noise.
    const output = options.quiet || !io.stderr.isTerminal ? new HeldText() : io.stderr;
    return once(this.pulls, `${formatReference(reference)} ${platform}`, () =>
      pullImage(io, records.engine, reference, platform, output).finally(() => records.forgetImages()),
    );
  }
}

/** A registry's failure is kept too, so that a registry that is down is asked once for each name. */
function once<T>(known: Map<string, Promise<T>>, key: string, compute: () => Promise<T>): Promise<T> {
  const promise = known.get(key) ?? compute();
  known.set(key, promise);
  promise.catch((error: unknown) => isTransient(error) && known.delete(key));
  return promise;
}

/** An image for the engine's own architecture may be of any variant, unless one was asked for. */
function fits({ platform: found, Descriptor }: PlatformImage, { platform, platformText }: WantedImage): boolean {
  if (!platform || !found) return !platform || !Descriptor;
  return platformText ? isSamePlatform(found, platform) : found.architecture === platform.architecture;
}

function requireFit(image: PlatformImage | undefined, wanted: WantedImage): PlatformImage {
  if (!image) throw new BerthError(`No such image: ${wanted.name}`);
  if (!wanted.platform || fits(image, wanted)) return image;
  const found = image.platform ? formatPlatform(image.platform) : 'another platform';
  throw new BerthError(
    `${wanted.name} is for ${found}, and not for ${formatPlatform(wanted.platform)}; --platform chooses one`,
  );
}
