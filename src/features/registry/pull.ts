import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as images from '../../engine/images.ts';
import { type ProgressTarget, showProgress } from '../../streams/progress.ts';
import { fullName, parseReference, type Reference, withDefaultTag } from '../../values/reference.ts';
import { authFor } from './logins.ts';

/** A reference with neither tag nor digest pulls every tag. */
export async function pullImage(
  io: Io,
  engine: Engine,
  reference: Reference,
  platform: string | undefined,
  output: ProgressTarget,
): Promise<void> {
  const query = {
    fromImage: fullName(reference),
    tag: reference.digest ?? reference.tag,
    platform: platform?.toLowerCase(),
  };
  await showProgress(await images.pull(engine, query, await authFor(io, reference.domain)), output);
}

/** Chooses the tag for `pull` and `push`: the given tag, otherwise "latest", or no tag with --all-tags. */
export function chooseTag(name: string, allTags: boolean, output: ProgressTarget): Reference {
  const reference = parseReference(name);
  const isBare = !reference.tag && !reference.digest;
  if (allTags && !isBare) throw new BerthError("tag can't be used with --all-tags/-a");
  if (allTags || !isBare) return reference;
  output.write('Using default tag: latest\n');
  return withDefaultTag(reference);
}
