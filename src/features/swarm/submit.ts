import { prefixed, withPrefix } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { wantsContentTrust } from '../../cli/trust.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import * as images from '../../engine/images.ts';
import * as swarm from '../../engine/swarm.ts';
import type { ServiceSpec, TaskSpec } from '../../engine/types/service-spec.ts';
import type { Service } from '../../engine/types/swarm.ts';
import { flag } from '../../flags/flag.ts';
import {
  formatReference,
  isImageId,
  parseReference,
  tryParseReference,
  withDefaultTag,
} from '../../values/reference.ts';
import { authFor } from '../registry/logins.ts';
import { pinImage } from './pin-image.ts';

export const submitFlags = {
  noResolveImage: flag.optionalBoolean(
    '--no-resolve-image',
    "Do not ask the registry for the image's digest and platforms",
    { since: '1.30' },
  ),
  withRegistryAuth: flag.optionalBoolean(
    '--with-registry-auth',
    'Send your registry credentials to the nodes, so that they can pull the image',
  ),
};

export interface SubmitOptions {
  /** The image differs from the service's current one. Only a new image is pinned to its digest. */
  hasNewImage: boolean;
  noResolveImage?: boolean;
  withRegistryAuth?: boolean;
}

interface Submission {
  headers: Record<string, string>;
  /** To be printed if the engine accepts the service. */
  warnings: string[];
}

/** Resolves to the ID of the new service. */
export async function createService(
  io: Io,
  engine: Engine,
  spec: ServiceSpec,
  options: Omit<SubmitOptions, 'hasNewImage'>,
): Promise<string> {
  const { headers, warnings } = await prepare(io, engine, spec.TaskTemplate, { ...options, hasNewImage: true });
  const { ID, Warnings } = await swarm.create(engine, 'services', spec, { headers });
  printWarnings(io, [...(Warnings ?? []), ...warnings]);
  return ID;
}

/** Sends a changed specification. If no credentials are sent with it, nodes keep the ones that they have. */
export async function updateService(io: Io, engine: Engine, service: Service, options: SubmitOptions): Promise<void> {
  const { headers, warnings } = await prepare(io, engine, service.Spec.TaskTemplate, options);
  const query = { registryAuthFrom: !options.withRegistryAuth && 'spec' };
  printWarnings(io, [...(await swarm.update(engine, 'services', service, { headers, query })), ...warnings]);
}

/** Sends a service whose task template has not changed, such as one that is being scaled. */
export async function resubmitService(io: Io, engine: Engine, service: Service): Promise<void> {
  printWarnings(io, await swarm.update(engine, 'services', service));
}

export async function rollBackService(io: Io, engine: Engine, name: string): Promise<void> {
  const service = await swarm.get(engine, 'services', name);
  printWarnings(io, await swarm.update(engine, 'services', service, { query: { rollback: 'previous' } }));
}

function printWarnings({ stderr }: Io, warnings: readonly string[]): void {
  for (const warning of warnings) stderr.line(warning);
}

/** Adds the default tag and the digest to the image. An invalid name is left for the engine to reject. */
async function prepare(io: Io, engine: Engine, task: TaskSpec, options: SubmitOptions): Promise<Submission> {
  const { ContainerSpec: container } = task;
  if (!container) return { headers: {}, warnings: [] };
  await containers.requireMountOptions(engine, container.Mounts);
  if (options.hasNewImage && wantsContentTrust(io)) container.Image = await withSignedDigest(io, container.Image);
  const reference = tryParseReference(container.Image);
  if (reference) container.Image = formatReference(withDefaultTag(reference));
  const auth = options.withRegistryAuth ? await authFor(io, parseReference(container.Image).domain) : undefined;
  const pins = reference && options.hasNewImage && !options.noResolveImage && (await engine.supports('1.30'));
  const warnings = pins ? await pinImage(engine, task, container, auth ?? {}) : [];
  return { headers: auth ? images.authHeader(auth) : {}, warnings };
}

async function withSignedDigest(io: Io, image: string): Promise<string> {
  if (isImageId(image)) return image;
  const reference = withPrefix(`invalid reference ${image}`, () => withDefaultTag(parseReference(image)));
  if (reference.digest) return image;
  const { signedImage } = await import('../registry/trust/signed.ts');
  const signed = await signedImage(io, reference).catch((error: unknown) => {
    throw prefixed('failed to resolve image digest using content trust', error);
  });
  return formatReference(signed);
}
