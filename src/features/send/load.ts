import { BerthError } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import { isRefusal, unlessRefused } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import type { Platform } from '../../values/platform.ts';
import { isComplete } from './inventory.ts';

/** The engine answered a load with a successful status, but has no usable image. */
class LoadError extends BerthError {}

/** Whether the engine got a request and did not accept it. Any other failure says nothing about the request. */
export function isRejection(error: unknown): boolean {
  return isRefusal(error) || error instanceof LoadError;
}

/** Resolves to the text that the engine printed. */
export async function loadArchive(engine: Engine, archive: AsyncIterable<Buffer>): Promise<string> {
  let text = '';
  for await (const { stream = '', error, errorDetail } of await images.load(engine, archive, { quiet: true })) {
    if (error || errorDetail) throw new LoadError(errorDetail?.message || error || 'the engine reported a failure');
    text += stream;
  }
  return text;
}

/** Loads an archive that has no names in it, checks that the image is whole, and resolves to its ID. */
export async function loadImage(engine: Engine, archive: AsyncIterable<Buffer>, platform: Platform): Promise<string> {
  const text = await loadArchive(engine, archive);
  const id = /^Loaded image(?: ID|\(s\))?: (sha256:[\da-f]{64})/m.exec(text)?.[1];
  if (!id) throw new LoadError(`the target did not report the ID of a loaded image: ${text.trim() || 'no reply'}`);
  const record = await images.inspectWithManifests(engine, id);
  // The containerd store reports this failure as ordinary output.
  const unpackFailure = /^Error unpacking image.*/m.exec(text)?.[0];
  if (!unpackFailure && isComplete(record, platform)) return id;
  if (!record.RepoTags?.length)
    await unlessRefused(images.remove(engine, id, { force: false, noprune: true, platforms: [] }));
  throw new LoadError(unpackFailure ?? 'the target lacks some of its layers after loading it');
}
