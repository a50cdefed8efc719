import { BerthError, Interrupted, messageOf, withPrefix } from '../../../base/errors.ts';
import { stringifyJson } from '../../../base/json.ts';
import type { Io } from '../../../cli/io.ts';
import { trustFlag, wantsContentTrust } from '../../../cli/trust.ts';
import { CLI_FAILURE, helpPointer } from '../../../cli/usage-errors.ts';
import { proxyVariables } from '../../../config/proxies.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { isNotFound, unlessMissing } from '../../../engine/errors.ts';
import type { CreateRequest } from '../../../engine/types/container.ts';
import { type FlagSet, type FlagValues, flag } from '../../../flags/flag.ts';
import { platformFlag } from '../../../flags/platform-flag.ts';
import { checkPullPolicy, dockerPullFlag } from '../../../flags/pull-flag.ts';
import { formatPlatform, optionalPlatform, type Platform } from '../../../values/platform.ts';
import {
  formatReference,
  isImageId,
  parseReference,
  type Reference,
  withDefaultTag,
} from '../../../values/reference.ts';
import type { SignedImage } from '../../registry/trust/signed.ts';
import { waitUntilReady, waitWhileUp } from '../health/wait.ts';
import { buildRequest, containerSettings, warningsFor } from '../request/request.ts';
import { withCidFile } from './cid-file.ts';

/** The flags that `run` and `create` share. */
export const createFlags = {
  ...containerSettings,
  name: flag.string('--name', 'Name of the container'),
  pull: dockerPullFlag,
  platform: platformFlag('Platform of the image to use', '1.32'),
  quiet: flag.boolean('-q, --quiet', 'Hide the progress of a pull'),
  useApiSocket: flag.boolean('--use-api-socket', "Give the container the engine's socket and your registry logins"),
  disableContentTrust: trustFlag,
  replace: flag.boolean(
    '--replace',
    'Replace the container that has this --name, and restore the old one if the new one fails',
    { own: true },
  ),
  dryRun: flag.boolean('--dry-run', 'Print the create request as JSON without sending it', { own: true }),
};

export type CreateOptions = FlagValues<typeof createFlags>;

/** A new container, which may be replacing an old one. */
export interface Launch {
  id: string;
  start(): Promise<void>;
  /** Resolves when the started container has shown that it works. */
  verify(timeout: number | undefined): Promise<unknown>;
  /** Accepts the new container, and removes the old one if there is one. */
  commit(): Promise<void>;
  /** Removes an uncommitted replacement and restores the old container. Resolves to the error to throw. */
  rollBack(error: unknown): Promise<unknown>;
}

/** What `run` or `create` will do after the container has been created. */
export interface LaunchPlan {
  startsNew: boolean;
  /** In milliseconds. */
  minUptime?: number;
}

/** The parameters of --replace. */
export interface Replacement extends LaunchPlan {
  name: string;
  request: CreateRequest;
  create(engine: Engine, name: string): Promise<string>;
  /** Resolves to an image that the engine has, for use if the old container's image is gone. */
  spareImage(): Promise<string>;
}

/** Implements --replace. If no container has the name, it creates nothing and resolves to undefined. */
export type Replacer = (io: Io, engine: Engine, wanted: Replacement) => Promise<Launch | undefined>;

interface WantedImage {
  reference: Reference;
  signed?: SignedImage;
}

export function isDryRun(flags: FlagValues<FlagSet>): boolean {
  return flags.dryRun === true;
}

/** Formats an error of `run` or `create` as docker does. Its exit code distinguishes it from the container's own. */
export function launchError(io: Io, verb: string, error: unknown, exitCode = CLI_FAILURE): unknown {
  if (!(error instanceof BerthError) || error instanceof Interrupted) return error;
  return new BerthError(`${io.name}: ${messageOf(error)}\n\n${helpPointer(`${io.name} ${verb}`)}`, {
    exitCode,
    cause: error,
  });
}

/** Converts the flags to a request. A dry run does not contact the engine, and assumes that it runs Linux. */
export async function prepareRequest(
  io: Io,
  options: CreateOptions,
  args: readonly string[],
  verb: string,
): Promise<CreateRequest> {
  const engine = options.dryRun ? await io.openEngine().catch(() => undefined) : await io.openEngine();
  try {
    checkPullPolicy(options.pull);
    if (options.replace && !options.name)
      throw new BerthError('--replace needs --name, which names the container to replace');
    const dependsOnOs = options.devices.length > 0 || options.useApiSocket;
    const os = (!options.dryRun && dependsOnOs && (await engine?.ping())?.os) || 'linux';
    if (options.useApiSocket && os === 'windows')
      throw new BerthError("flag --use-api-socket can't be used with a Windows Docker Engine");
    const request = buildRequest(options, args, {
      env: io.env,
      os,
      proxies: proxyVariables(io.config, engine?.endpoint.host),
    });
    const { rows = 0, columns = 0 } = io.stdout.size ?? {};
    request.HostConfig.ConsoleSize = [rows, columns];
    for (const warning of warningsFor(request)) io.stderr.warn(warning);
    return request;
  } catch (error) {
    throw launchError(io, verb, error);
  }
}

function specifiedPlatform(text: string | undefined): Platform | undefined {
  return withPrefix('error parsing specified platform', () => optionalPlatform(text));
}

export async function printRequest(io: Io, options: CreateOptions, request: CreateRequest): Promise<void> {
  pullableReference(request);
  specifiedPlatform(options.platform);
  if (options.useApiSocket) await (await import('./api-socket.ts')).shareApiSocket(io, await io.openEngine(), request);
  io.stdout.line(stringifyJson(containers.createBody(request), 4));
}

/** Undefined for an image that is given by its ID. */
function pullableReference({ Config }: CreateRequest): Reference | undefined {
  return isImageId(Config.Image) ? undefined : withDefaultTag(parseReference(Config.Image));
}

/**
 * Chooses the image that a pull would fetch. With content trust, this is the signed image, and the request is updated
 * to name it.
 */
async function chooseImage(io: Io, options: CreateOptions, request: CreateRequest): Promise<WantedImage | undefined> {
  const reference = pullableReference(request);
  if (!reference || reference.digest || !wantsContentTrust(io, options.disableContentTrust))
    return reference && { reference };
  const { signedImage, pinnedName } = await import('../../registry/trust/signed.ts');
  const signed = await signedImage(io, reference);
  request.Config.Image = pinnedName(signed);
  return { reference, signed };
}

export async function launch(
  io: Io,
  engine: Engine,
  options: CreateOptions,
  request: CreateRequest,
  replace: Replacer,
  plan: LaunchPlan,
): Promise<Launch> {
  const image = await chooseImage(io, options, request);
  const create = (creator: Engine, name: string | undefined): Promise<string> =>
    createContainer(io, creator, options, request, image, name);
  if (options.replace && options.name) {
    const spareImage = async (): Promise<string> => {
      const isHere = await unlessMissing(
        (await import('../../../engine/images.ts')).document(engine, request.Config.Image),
      );
      if (!isHere && image && options.pull !== 'never') await pull(io, engine, options, image);
      return request.Config.Image;
    };
    const replacement = await replace(io, engine, { ...plan, name: options.name, request, create, spareImage });
    if (replacement) return replacement;
  }
  const id = await create(engine, options.name);
  return {
    id,
    start: () => containers.start(engine, id),
    async verify(timeout) {
      const ready = await waitUntilReady(io, engine, id, 'healthy', timeout);
      if (plan.minUptime) await waitWhileUp(io, engine, { ...ready, RestartCount: 0 }, plan.minUptime);
    },
    commit: async () => {},
    rollBack: async (error) => error,
  };
}

/** Ctrl-C aborts a pull, even when `engine` is one whose other calls must run to completion. */
async function pull(io: Io, engine: Engine, options: CreateOptions, { reference, signed }: WantedImage): Promise<void> {
  const [{ pullImage }, { HeldText }] = await Promise.all([
    import('../../registry/pull.ts'),
    import('../../../streams/progress.ts'),
  ]);
  const platform = options.platform ?? io.env.DOCKER_DEFAULT_PLATFORM;
  const output = options.quiet ? new HeldText() : io.stderr;
  await pullImage(io, engine.with({ signal: io.signal }), signed ?? reference, platform, output);
  if (signed) await (await import('../../registry/trust/signed.ts')).tagSigned(io, engine, signed);
}

/** Creates the container, and pulls its image when the policy says so. Resolves to its ID. */
function createContainer(
  io: Io,
  engine: Engine,
  options: CreateOptions,
  request: CreateRequest,
  image: WantedImage | undefined,
  name: string | undefined,
): Promise<string> {
  return withCidFile(options.cidFile, async () => {
    const platform = specifiedPlatform(options.platform ?? io.env.DOCKER_DEFAULT_PLATFORM);
    const giveLogins =
      options.useApiSocket && (await (await import('./api-socket.ts')).shareApiSocket(io, engine, request));
    const create = (): ReturnType<typeof containers.create> =>
      containers.create(engine, request, { name, platform: platform && formatPlatform(platform) });

    if (options.pull === 'always' && image) await pull(io, engine, options, image);
    const { Id, Warnings } = await create().catch(async (error: unknown) => {
      // A missing network or log plugin is also a 404, but a pull would not help with those.
      const lacksImage =
        isNotFound(error) &&
        /no such image|image with reference|image .*not (found|known)|platform/i.test(error.reason);
      if (!lacksImage || !image || options.pull !== 'missing') throw error;
      if (!options.quiet) io.stderr.line(`Unable to find image '${formatReference(image.reference)}' locally`);
      await pull(io, engine, options, image);
      return create();
    });
    if (name) engine.rememberName(Id, options.name ?? name);
    for (const warning of Warnings ?? []) io.stderr.warn(warning);
    if (giveLogins) await giveLogins(Id);
    return Id;
  });
}
