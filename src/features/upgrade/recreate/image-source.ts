import { BerthError, messageOf } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import * as images from '../../../engine/images.ts';
import * as system from '../../../engine/system.ts';
import { HeldText } from '../../../streams/progress.ts';
import { DOCKER_HUB, formatReference, fullName, type Reference, tryParseReference } from '../../../values/reference.ts';
import type { RecordReader } from '../../containers/records.ts';
import { authFor } from '../../registry/logins.ts';
import { pullImage } from '../../registry/pull.ts';
import { isTransient } from '../swap/client.ts';

const ABSENT = /manifest unknown|name unknown|not found|unknown to registry|does not exist/i;

/**
 * Resolves to undefined when an image is one of that repository's, and otherwise to why it is not taken for one.
 * The classic store gives an image a digest only when it is pulled or pushed. The containerd store and Podman give
 * every image one, so there the registry is asked whether it has that digest.
 */
export async function reasonToLeave(
  io: Io,
  records: RecordReader,
  image: images.Image,
  reference: Reference,
): Promise<string | undefined> {
  const { engine } = records;
  const name = formatReference(reference);
  const listed = (image.RepoDigests ?? []).flatMap((text) => {
    const known = tryParseReference(text);
    return (known && fullName(known) === fullName(reference) && known.digest) || [];
  });
  const isPodman = system.isPodman(await records.version());
  const digests = image.Descriptor ? [image.Descriptor.digest] : listed;
  if (digests.length === 0) return `${name} was built or loaded here, so it is not pulled`;
  if (!image.Descriptor && !isPodman) return undefined;

  const ask = async (pinned: Reference): Promise<unknown> =>
    // Podman cannot ask a registry, but a pull by digest moves no tag, and fetches nothing when the image is here.
    isPodman
      ? pullImage(io, engine, pinned, undefined, new HeldText())
      : images.distribution(engine, formatReference(pinned), await authFor(io, reference.domain));
  let failure: unknown;
  for (const digest of digests) {
    try {
      await ask({ ...reference, tag: undefined, digest });
      return undefined;
    } catch (error) {
      if (!(error instanceof BerthError) || isTransient(error) || io.signal.aborted) throw error;
      failure = error;
    }
  }
  const said = messageOf(failure);
  if (ABSENT.test(said))
    return `${name} is not pulled, because its registry does not have this image: it may have been built or loaded here`;
  // An image that is built here gets one of these two registries in its name without anybody choosing that.
  const isImplied = [DOCKER_HUB, 'localhost'].includes(reference.domain) && !/toomanyrequests/.test(said);
  if (!isImplied) throw failure;
  return `${name} is not pulled, because it may have been built or loaded here, and its registry did not say: ${said}`;
}
