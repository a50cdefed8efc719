import type { Io } from '../../../cli/io.ts';
import type { Engine } from '../../../engine/engine.ts';
import { isRefusal, unlessMissing } from '../../../engine/errors.ts';
import * as images from '../../../engine/images.ts';
import { shortId } from '../../../format/human.ts';
import { formatReference, tryParseReference, withDefaultTag } from '../../../values/reference.ts';

function canonical(name: string): string {
  const reference = tryParseReference(name);
  return reference ? formatReference(withDefaultTag(reference)) : name;
}

/**
 * --rmi. `replaced` has, for each old image's ID, the names by which the replaced containers knew it.
 * The removal is never forced, so the engine refuses it while a container uses the image.
 */
export async function removeOldImages(
  io: Io,
  engine: Engine,
  replaced: ReadonlyMap<string, readonly string[]>,
): Promise<void> {
  for (const [id, names] of replaced) {
    const image = (await unlessMissing(images.document(engine, id)))?.value;
    if (!image) continue;
    const stays = (reason: string): void => io.stderr.line(`The old image ${shortId(id)} stays: ${reason}`);
    const otherTag = image.RepoTags?.find((tag) => !names.map(canonical).includes(canonical(tag)));
    if (otherTag) {
      stays(`it has the tag ${otherTag}`);
      continue;
    }
    try {
      await images.remove(engine, id, { force: false, noprune: false, platforms: [] });
      io.stderr.line(`The old image ${shortId(id)} is removed.`);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      stays(error.reason);
    }
  }
}
