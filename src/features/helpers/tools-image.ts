import { BerthError, messageOf, withPrefix } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { wantsContentTrust } from '../../cli/trust.ts';
import type { Engine } from '../../engine/engine.ts';
import { isCutOff, unlessMissing } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import { formatReference, isImageId, parseReference, withDefaultTag } from '../../values/reference.ts';
import { pullImage } from '../registry/pull.ts';
import { type Helper, HelperSetupError } from './helper.ts';

/**
 * Of Docker's official busybox images, the musl ones are static, so their programs run among any container's files.
 * The version is fixed, because the relay of port-forward depends on details that have changed between versions.
 */
const DEFAULT_TOOLS_IMAGE = 'busybox:1.37.0-musl';

function toolsImageName(io: Io): string {
  return io.env.BERTH_TOOLS_IMAGE || DEFAULT_TOOLS_IMAGE;
}

export async function findToolsImage(io: Io, engine: Engine): Promise<images.Image> {
  const name = toolsImageName(io);
  return findOrPull(io, engine, name).catch((error: unknown) => {
    if (isCutOff(error)) throw error;
    throw new BerthError(
      `cannot get the tools image ${name}: ${messageOf(error)}\nSet BERTH_TOOLS_IMAGE to a static busybox image that the engine has or can pull.`,
    );
  });
}

export function unsuitableTools(io: Io, reason: string): BerthError {
  return new BerthError(
    `cannot use the tools image ${toolsImageName(io)}: ${reason}\nBERTH_TOOLS_IMAGE must name a static busybox image.`,
  );
}

/** Starts a helper that runs the tools image's programs, and blames that image if they fail. */
export function startWithTools(io: Io, helper: Helper): Promise<string> {
  return helper.start().catch((error: unknown) => {
    throw error instanceof HelperSetupError ? unsuitableTools(io, error.message) : error;
  });
}

/** Pulls the image if the engine lacks it. The progress goes to stderr. */
export async function findOrPull(io: Io, engine: Engine, name: string, platform?: string): Promise<images.Image> {
  const found = await unlessMissing(images.document(engine, name));
  if (found) return found.value;
  if (isImageId(name)) throw new BerthError(`No such image: ${name}`);
  const reference = withDefaultTag(withPrefix(name, () => parseReference(name)));
  io.stderr.line(`Unable to find image '${formatReference(reference)}' locally`);
  const trust = !reference.digest && wantsContentTrust(io) ? await import('../registry/trust/signed.ts') : undefined;
  const signed = await trust?.signedImage(io, reference);
  await pullImage(io, engine, signed ?? reference, platform, io.stderr);
  if (signed) await trust?.tagSigned(io, engine, signed);
  return (await images.document(engine, name)).value;
}
