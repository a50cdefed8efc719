import { join } from 'node:path';
import { limitConcurrency } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import type { Engine } from '../../../engine/engine.ts';
import * as images from '../../../engine/images.ts';
import type { ProgressTarget } from '../../../streams/progress.ts';
import { asNewName, formatReference, fullName, type Reference } from '../../../values/reference.ts';
import { pullImage } from '../pull.ts';
import { listWithNotary, trustDirectory } from './notary.ts';
import { signedTags } from './targets.ts';

/** A tag with the digest that was signed for it. */
export interface SignedImage extends Reference {
  tag: string;
  digest: string;
}

/** Two notary processes at once would overwrite each other's files. */
const oneAtATime = limitConcurrency(1);

function signedImages(io: Io, repository: Reference): Promise<SignedImage[]> {
  const metadata = join(trustDirectory(io), 'tuf', fullName(repository), 'metadata');
  return oneAtATime(async () =>
    signedTags(await listWithNotary(io, repository), metadata).map((signed) => ({ ...repository, ...signed })),
  );
}

export async function signedImage(io: Io, reference: Reference): Promise<SignedImage> {
  const signed = (await signedImages(io, reference)).find(({ tag }) => tag === reference.tag);
  if (!signed) throw new BerthError(`No valid trust data for ${reference.tag}`);
  return signed;
}

/** The image's name with its digest, which cannot refer to any other image. */
export function pinnedName(image: SignedImage): string {
  return formatReference({ ...image, tag: undefined });
}

/** Points the local tag at the signed image, which must already have been pulled. */
export async function tagSigned(io: Io, engine: Engine, image: SignedImage): Promise<void> {
  const tagged = { ...image, digest: undefined };
  io.stderr.line(`Tagging ${pinnedName(image)} as ${formatReference(tagged)}`);
  await images.tag(engine, pinnedName(image), asNewName(tagged));
}

/** Implements `pull` with content trust. A reference without a tag pulls every signed tag. */
export async function pullSigned(
  io: Io,
  engine: Engine,
  reference: Reference,
  platform: string | undefined,
  output: { headlines: ProgressTarget; progress: ProgressTarget },
): Promise<void> {
  const wanted = reference.tag ? [await signedImage(io, reference)] : await signedImages(io, reference);
  if (wanted.length === 0) throw new BerthError(`No trusted tags for ${fullName(reference)}`);
  for (const [at, image] of wanted.entries()) {
    output.headlines.write(`Pull (${at + 1} of ${wanted.length}): ${formatReference(image)}\n`);
    await pullImage(io, engine, image, platform, output.progress);
    await tagSigned(io, engine, image);
  }
}
