import { withPrefix } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { EngineError } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import * as swarm from '../../engine/swarm.ts';
import type { ServiceSpec } from '../../engine/types/service-spec.ts';
import { IMAGE_LABEL } from '../../engine/types/stack.ts';
import type { Service } from '../../engine/types/swarm.ts';
import { formatReference, parseReference, tryParseReference, withDefaultTag } from '../../values/reference.ts';
import { authFor } from '../registry/logins.ts';
import { pinImage } from '../swarm/pin-image.ts';
import { changedFields, withDeployedOrder } from './changes.ts';
import type { StackService } from './format/service.ts';
import { noticesOf } from './load.ts';
import { checkDnsName } from './request/checks.ts';
import type { IdOf } from './request/data.ts';
import { serviceSpec } from './request/service.ts';
import type { Stack } from './request/stack.ts';
import { type EngineTraits, storedSpec } from './stored-spec.ts';

export const RESOLVE_IMAGE_CHOICES = ['always', 'changed', 'never'];

export interface ImageOptions {
  resolveImage: string;
  withRegistryAuth?: boolean;
}

export interface PlannedService {
  /** The service's name in the file. */
  key: string;
  spec: ServiceSpec;
  existing?: Service;
  /** The fields of the existing service that the deployment changes. */
  changes: string[];
  headers: Record<string, string>;
  /** To be printed if the engine accepts the service. */
  warnings: string[];
}

interface Subject {
  stack: Stack;
  key: string;
  service: StackService;
  /** The stack's services, as the engine has them. */
  deployed: readonly Service[];
  idOf: IdOf;
  traits: EngineTraits;
}

export async function planService(
  io: Io,
  engine: Engine,
  subject: Subject,
  options: ImageOptions,
): Promise<PlannedService> {
  const { stack, key, service, deployed, idOf, traits } = subject;
  const spec = serviceSpec(stack, key, service, idOf);
  const task = spec.TaskTemplate;
  const existing = deployed.find(({ Spec }) => Spec.Name === spec.Name);
  if (existing) checkMode(subject, spec, existing);
  else await checkName(engine, subject);
  await containers.requireMountOptions(engine, task.ContainerSpec?.Mounts);
  warnOfDroppedFields(io, subject, spec);
  if (!(await engine.supports('1.29'))) [spec.Networks, task.Networks] = [task.Networks, undefined];
  const planned = { key, existing, ...(await applyImagePolicy(io, engine, spec, existing, options)) };
  if (!existing) return { ...planned, spec, changes: [] };
  // Keep the deployed count of forced updates, because a different count would restart the tasks.
  task.ForceUpdate = existing.Spec.TaskTemplate.ForceUpdate;
  const ordered = withDeployedOrder(spec, existing.Spec, traits);
  const changes = changedFields(storedSpec(existing.Spec, traits), storedSpec(ordered, traits));
  return { ...planned, spec: ordered, changes };
}

function warnOfDroppedFields(io: Io, { stack, key, traits }: Subject, spec: ServiceSpec): void {
  const onNewestEngine = storedSpec(spec, { ...traits, supports: () => true });
  for (const field of changedFields(onNewestEngine, storedSpec(spec, traits)))
    noticesOf(io).hint(
      `${stack.placeOf(['services', key])}: this engine ignores all or part of the service's ${field}`,
    );
}

function checkMode({ stack, key }: Subject, { Name, Mode }: ServiceSpec, existing: Service): void {
  const [before] = Object.keys(existing.Spec.Mode ?? {});
  if (!before || before in Mode) return;
  const fault = `failed to update service ${Name}: service mode change is not allowed; remove the service first`;
  stack.refuse(['services', key, 'deploy', 'mode'], fault);
}

/** For a call that docker does not make, and that a proxy in front of the engine may therefore block. */
export function unlessRefused<T>(call: Promise<T>): Promise<T | undefined> {
  return call.catch((error: unknown) => (error instanceof EngineError ? undefined : Promise.reject(error)));
}

async function checkName(engine: Engine, { stack, key }: Subject): Promise<void> {
  const name = stack.nameOf(key);
  const failure = `failed to create service ${name}`;
  stack.at(['services', key], () => withPrefix(failure, () => checkDnsName(name)));
  const other = await unlessRefused(swarm.get(engine, 'services', name));
  if (other?.Spec?.Name === name)
    stack.refuse(
      ['services', key],
      `${failure}: name conflicts with an existing object, which is not part of the stack`,
    );
}

/**
 * An image that is not looked up keeps its pinned digest and platforms, unless the file now names a different image.
 */
async function applyImagePolicy(
  io: Io,
  engine: Engine,
  { TaskTemplate: task }: ServiceSpec,
  existing: Service | undefined,
  { resolveImage, withRegistryAuth }: ImageOptions,
): Promise<Pick<PlannedService, 'headers' | 'warnings'>> {
  const { ContainerSpec: container } = task;
  if (!container) return { headers: {}, warnings: [] };
  const auth = withRegistryAuth ? await authFor(io, parseReference(container.Image).domain) : undefined;
  const isSame = existing?.Spec.Labels?.[IMAGE_LABEL] === container.Image;
  const wantsLookUp = resolveImage === 'always' || (resolveImage === 'changed' && !isSame);
  const looksUp = wantsLookUp && (await engine.supports('1.30'));
  if (isSame && !looksUp) {
    const { ContainerSpec, Placement } = existing.Spec.TaskTemplate;
    container.Image = ContainerSpec?.Image ?? container.Image;
    task.Placement = { ...task.Placement, Platforms: Placement?.Platforms };
  }
  const reference = tryParseReference(container.Image);
  if (reference) container.Image = formatReference(withDefaultTag(reference));
  const warnings = looksUp && reference ? await pinImage(engine, task, container, auth ?? {}) : [];
  return { headers: auth ? images.authHeader(auth) : {}, warnings };
}
