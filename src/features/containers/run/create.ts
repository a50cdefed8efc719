import { BerthError, Interrupted, messageOf } from '../../../base/errors.ts';
import { stringifyJson } from '../../../base/json.ts';
import type { Io } from '../../../cli/io.ts';
import { refuseContentTrust, trustFlag } from '../../../cli/trust.ts';
import { CLI_FAILURE, helpPointer } from '../../../cli/usage-errors.ts';
import { proxyVariables } from '../../../config/proxies.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { isNotFound } from '../../../engine/errors.ts';
import type { CreateRequest } from '../../../engine/types/container.ts';
import { type FlagSet, type FlagValues, flag } from '../../../flags/flag.ts';
import { platformFlag } from '../../../flags/platform-flag.ts';
import { formatPlatform, optionalPlatform } from '../../../values/platform.ts';
import {
  formatReference,
  isImageId,
  parseReference,
  type Reference,
  withDefaultTag,
} from '../../../values/reference.ts';
import { buildRequest, containerSettings, warningsFor } from '../request/request.ts';
import { withCidFile } from './cid-file.ts';

const PULL_POLICIES = ['always', 'missing', 'never'];

/** The flags that `run` and `create` share. */
export const createFlags = {
  ...containerSettings,
  name: flag.string('--name', 'Name of the container'),
  pull: flag.string('--pull', 'When to pull the image: always, missing or never', {
    default: 'missing',
    complete: PULL_POLICIES,
  }),
  platform: platformFlag('Platform of the image to use', '1.32'),
  quiet: flag.boolean('-q, --quiet', 'Hide the progress of a pull'),
  useApiSocket: flag.boolean('--use-api-socket', "Give the container the engine's socket and your registry logins"),
  disableContentTrust: trustFlag,
  replace: flag.boolean(
    '--replace',
    'Replace the container that has this --name, and put it back if the new one fails',
    { own: true },
  ),
  dryRun: flag.boolean('--dry-run', 'Print the create request as JSON, and send nothing', { own: true }),
};

export type CreateOptions = FlagValues<typeof createFlags>;

export function isDryRun(flags: FlagValues<FlagSet>): boolean {
  return flags.dryRun === true;
}

/** An error of `run` or `create` as docker words it, with an exit code that tells it from the container's own. */
export function launchError(io: Io, verb: string, error: unknown, exitCode = CLI_FAILURE): unknown {
  if (!(error instanceof BerthError) || error instanceof Interrupted) return error;
  return new BerthError(`${io.name}: ${messageOf(error)}\n\n${helpPointer(`${io.name} ${verb}`)}`, {
    exitCode,
    cause: error,
  });
}

/** Turns the flags into a request. A dry run asks the engine nothing, and takes it to be a Linux one. */
export async function prepareRequest(
  io: Io,
  options: CreateOptions,
  args: readonly string[],
  verb: string,
): Promise<CreateRequest> {
  const engine = options.dryRun ? await io.openEngine().catch(() => undefined) : await io.openEngine();
  try {
    if (options.pull && !PULL_POLICIES.includes(options.pull)) {
      throw new BerthError(`invalid pull option: '${options.pull}': must be one of "always", "missing" or "never"`);
    }
    if (options.replace && !options.name) throw new BerthError('--replace needs --name, to know what to replace');
    const os = (!options.dryRun && options.devices.length > 0 && (await engine?.ping())?.os) || 'linux';
    const request = buildRequest(options, args, {
      env: io.env,
      os,
      proxies: proxyVariables(io.config, engine?.endpoint.host),
    });
    const { rows = 0, columns = 0 } = io.stdout.size ?? {};
    request.HostConfig.ConsoleSize = [rows, columns];
    for (const warning of warningsFor(request)) io.stderr.line(`WARNING: ${warning}`);
    return request;
  } catch (error) {
    throw launchError(io, verb, error);
  }
}

export async function printRequest(io: Io, options: CreateOptions, request: CreateRequest): Promise<void> {
  pullableReference(request);
  optionalPlatform(options.platform);
  if (options.useApiSocket) await (await import('./api-socket.ts')).shareApiSocket(io, await io.openEngine(), request);
  io.stdout.line(stringifyJson(containers.createBody(request), 4));
}

/** Undefined for an image that is given by its ID. */
function pullableReference({ Config }: CreateRequest): Reference | undefined {
  return isImageId(Config.Image) ? undefined : withDefaultTag(parseReference(Config.Image));
}

/** A new container, which may stand in an old one's place. */
export interface Launch {
  id: string;
  /** The new container is good: an old one is removed. */
  commit(): Promise<void>;
  /** Unless it was committed, a replacement is removed, and the old container put back as it was. */
  rollBack(): Promise<void>;
}

export async function launch(io: Io, engine: Engine, options: CreateOptions, request: CreateRequest): Promise<Launch> {
  const create = (name: string | undefined): Promise<string> => createContainer(io, engine, options, request, name);
  const replacement =
    options.replace &&
    (await (await import('../swap/replace.ts')).replaceContainer(io, engine, options.name ?? '', create));
  return replacement || { id: await create(options.name), commit: async () => {}, rollBack: async () => {} };
}

/** Creates the container, and pulls its image when the policy says so. Resolves to its ID. */
function createContainer(
  io: Io,
  engine: Engine,
  options: CreateOptions,
  request: CreateRequest,
  name: string | undefined,
): Promise<string> {
  return withCidFile(options.cidFile, async () => {
    const reference = pullableReference(request);
    if (reference && !reference.digest) refuseContentTrust(io, options.disableContentTrust);
    const wanted = options.platform ?? io.env.DOCKER_DEFAULT_PLATFORM;
    const platform = optionalPlatform(wanted);
    const giveLogins =
      options.useApiSocket && (await (await import('./api-socket.ts')).shareApiSocket(io, engine, request));
    const create = (): ReturnType<typeof containers.create> =>
      containers.create(engine, request, { name, platform: platform && formatPlatform(platform) });
    const pull = async (image: Reference): Promise<void> => {
      const [{ pullImage }, { HeldText }] = await Promise.all([
        import('../../registry/pull.ts'),
        import('../../../streams/progress.ts'),
      ]);
      await pullImage(io, engine, image, wanted, options.quiet ? new HeldText() : io.stderr);
    };

    if (options.pull === 'always' && reference) await pull(reference);
    const { Id, Warnings } = await create().catch(async (error: unknown) => {
      // A missing network or log plugin is a 404 as well, and no pull would help it.
      const lacksImage =
        isNotFound(error) && /no such image|image with reference|image .*not found|platform/i.test(error.reason);
      if (!lacksImage || !reference || options.pull !== 'missing') throw error;
      if (!options.quiet) io.stderr.line(`Unable to find image '${formatReference(reference)}' locally`);
      await pull(reference);
      return create();
    });
    for (const warning of Warnings ?? []) io.stderr.line(`WARNING: ${warning}`);
    if (giveLogins) await giveLogins(Id);
    return Id;
  });
}
